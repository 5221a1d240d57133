"""Check that a share is reached and cannot be beaten."""

from itertools import pairwise

from gmpy2 import mpq

from exactcake.checker.passes import demand, in_order
from exactcake.checker.pie import pie_beatable
from exactcake.checker.pieces import check_layout, fills
from exactcake.checker.report import Audit
from exactcake.model.curves import Curve
from exactcake.model.geometry import Partition, Shape, fits
from exactcake.model.notation import brief
from exactcake.model.valuation import Valuation


def beatable(v: Valuation, parts: int, s: mpq, shape: Shape, value: mpq) -> bool:
    """Whether the 1-out-of-`parts` share is more than the non-negative `value`."""
    if shape == "pie":
        return pie_beatable(v, parts, s, value)
    return in_order([demand(v, value, strict=True)] * parts, s, v.span)


def check_share(
    audit: Audit,
    who: str,
    v: Valuation,
    value: mpq,
    partition: Partition | None,
    parts: int,
    s: mpq,
    shape: Shape,
    lowest: int = 1,
) -> None:
    """Check a share. Without a partition, a greedy pass over the cake has to reach it."""
    name = f"{who}: the {lowest}-out-of-{parts} share"
    if not audit.require(0 <= value <= 1 and 1 <= lowest <= parts, f"{name} is out of range"):
        return
    if partition is None and not fits(v.span, parts, s, shape):
        audit.require(value == 0, f"{name} is 0, since {parts} pieces do not fit")
        return
    if partition is not None:
        proved = _check_partition(audit, name, v, value, partition, parts, s, shape, lowest)
    elif audit.require(shape == "cake" and lowest == 1, f"{name} comes with no partition"):
        reached, proved = in_order([demand(v, value, strict=False)] * parts, s, v.span), False
        audit.require(reached, f"{name} is less than the stated {brief(value)}")
    else:
        return
    # A partition whose every piece beats value / lowest would beat the value.
    beaten = not proved and beatable(v, parts, s, shape, value / lowest)
    audit.require(not beaten, f"{name} is more than the stated {brief(value)}")
    if lowest == 1:
        audit.checked.append("each 1-out-of-k share is reached and cannot be beaten")
    else:
        audit.checked.append(
            "each l-out-of-k share is reached, and is at least l 1-out-of-k shares"
        )
        audit.unchecked.append("that an l-out-of-k share with l > 1 cannot be beaten")


def _check_partition(
    audit: Audit,
    name: str,
    v: Valuation,
    value: mpq,
    partition: Partition,
    parts: int,
    s: mpq,
    shape: Shape,
    lowest: int,
) -> bool:
    """Check that the partition gives the value. Return whether it also shows that to be the best.

    By Lemma 5.6, some piece of an exactly separated partition of a cake is worth the 1-out-of-k
    share. So if the pieces are all equal, no strict pass is needed.
    """
    if not (
        audit.require(len(partition) == parts, f"{name} comes with {len(partition)} pieces")
        and check_layout(audit, name, partition, v.span, s, shape, exact=False)
    ):
        return False
    level = v._lap_level if shape == "pie" else v._level
    worths = sorted([level(end) - level(start) for start, end in partition])
    short = value - sum(worths[:lowest], mpq(0)) / v.total
    if short:
        side = "more" if short > 0 else "less"
        audit.reasons.append(f"{name} is {brief(abs(short))} {side} than its partition gives")
    return shape == "cake" and worths[0] == worths[-1] and fills(partition, v.span, s)


def check_curve(audit: Audit, who: str, v: Valuation, curve: Curve) -> None:
    """Check the share at every corner of a curve, and half way between neighbouring corners."""
    stops = [s for s, _ in curve.points]
    ends = [0, v.length / max(1, curve.parts - 1)]
    in_range = stops[:1] + stops[-1:] == ends and all(a < b for a, b in pairwise(stops))
    if not audit.require(in_range, f"{who}: s does not rise from 0 to the largest that fits"):
        return
    bends = all(a != b for a, b in pairwise(curve.slopes))
    audit.require(bends, f"{who}: a listed point is not a corner")
    middles = [((s0 + s1) / 2, (c0 + c1) / 2) for (s0, c0), (s1, c1) in pairwise(curve.points)]
    points = Audit()
    for s, share in (*curve.points, *middles):
        check_share(points, f"{who} at s = {brief(s)}", v, share, None, curve.parts, s, "cake")
    audit.reasons += points.reasons
    audit.checked.append("the share at every corner and half way between neighbouring corners")
    audit.unchecked.append("that the curve is straight everywhere else")
