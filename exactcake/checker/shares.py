"""Check that a share is reached and cannot be beaten."""

from gmpy2 import mpq

from exactcake.checker.passes import demand, in_order
from exactcake.checker.pieces import check_layout
from exactcake.checker.report import Audit
from exactcake.model.geometry import Partition, Shape, fits
from exactcake.model.notation import brief
from exactcake.model.valuation import Valuation


def beatable(v: Valuation, parts: int, s: mpq, shape: Shape, value: mpq) -> bool:
    """Whether the 1-out-of-`parts` share is more than the non-negative `value`."""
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
    if partition is None:
        reached = in_order([demand(v, value, strict=False)] * parts, s, v.span)
        audit.require(reached, f"{name} is less than the stated {brief(value)}")
    elif audit.require(
        len(partition) == parts, f"{name} comes with {len(partition)} pieces"
    ) and check_layout(audit, who, partition, v.span, s, shape, exact=False):
        worths = sorted(v._lap_level(end) - v._level(start) for start, end in partition)
        short = value - sum(worths[:lowest], mpq(0)) / v.total
        audit.require(short <= 0, f"{name}'s partition falls {brief(short)} short of it")
    beaten = beatable(v, parts, s, shape, value)
    audit.require(not beaten, f"{name} is more than the stated {brief(value)}")
    audit.checked.append("each share is reached and cannot be beaten")
