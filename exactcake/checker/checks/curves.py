"""Check a cake share as a function of the separation, along its whole length.

The proof cuts the curve into stretches. On each, both greedy passes are run for the two ends at
once, in the segments that they use half way. If neither end leaves those segments, the passes are
linear in between. That settles the inside of every stretch, and the share is continuous.
"""

from bisect import bisect_left, bisect_right
from itertools import pairwise
from typing import TypeAlias

from gmpy2 import mpq

from exactcake.checker.certificates import Stops
from exactcake.checker.checks.shares import ShareClaim, check_share
from exactcake.checker.claims import CurveClaim
from exactcake.checker.report import Audit
from exactcake.display.notation import brief
from exactcake.model.cumulative import Cumulative
from exactcake.model.progress import ticking
from exactcake.model.setting import Setting, ShareKind
from exactcake.results.curves import Curve

Ends: TypeAlias = tuple[mpq, mpq]
"""A quantity at the two ends of a stretch."""


def check_curve(audit: Audit, who: str, v: Cumulative, curve: Curve) -> None:
    corners = [s for s, _ in curve.points]
    ends = [0, v.length / max(1, curve.parts - 1)]
    in_range = corners[:1] + corners[-1:] == ends and all(a < b for a, b in pairwise(corners))
    if not audit.require(in_range, f"{who}: s does not rise from 0 to the largest that fits"):
        return
    bends = all(a != b for a, b in pairwise(curve.slopes))
    audit.require(bends, f"{who}: a listed point is not a corner")
    at_corners = Audit()
    for s, share in curve.points:
        claim = ShareClaim(f"{who} at s = {brief(s)}", ShareKind(curve.parts), share, None)
        check_share(at_corners, v, Setting(v.span, s), claim)
    audit.reasons += at_corners.reasons

    def fault(proof: Stops) -> str | None:
        stops = list(proof.stops)
        if (
            stops != sorted(set(stops))
            or stops[:1] + stops[-1:] != ends
            or set(corners) - set(stops)
        ):
            return "its stretches do not run from corner to corner"
        for a, b in ticking(pairwise(stops), "checking a curve's stretches"):
            if not _holds(v, curve.parts, (a, b), (curve(a), curve(b))):
                return f"it does not hold between s = {brief(a)} and s = {brief(b)}"
        return None

    audit.prove(f"{who}: the curve", CurveClaim(v, curve.parts), Stops, fault)
    audit.checked.append("the share at every separation along the curve")


def _holds(v: Cumulative, parts: int, s: Ends, share: Ends) -> bool:
    if max(share) == 0:  # it is 0 at a corner, and never rises
        return True
    reached = _room(v, parts, s, share, longest=False)
    beaten = _room(v, parts, s, share, longest=True)
    return reached is not None and beaten is not None and min(reached) >= 0 >= max(beaten)


def _room(v: Cumulative, parts: int, s: Ends, share: Ends, longest: bool) -> Ends | None:
    """The worth left over after the last piece; None if the pass is not linear.

    It is negative if the cake runs out. Names ending in 0 and 1 are for the stretch's two ends.
    """
    points, levels, densities = v.points, v.levels, v.densities
    (s0, s1), (worth0, worth1) = s, (r * v.total for r in share)
    x0 = x1 = v.start
    for piece in range(1, parts + 1):
        if min(x0, x1) >= v.end:
            return -worth0, -worth1
        i = v.segment((x0 + x1) / 2)
        if not points[i] <= min(x0, x1) <= max(x0, x1) <= points[i + 1]:
            return None
        y0 = levels[i] + (x0 - points[i]) * densities[i] + worth0
        y1 = levels[i] + (x1 - points[i]) * densities[i] + worth1
        if piece == parts:
            break
        if min(y0, y1) >= v.total:
            return -worth0, -worth1
        j = (bisect_right if longest else bisect_left)(levels, (y0 + y1) / 2, 1, v.segments) - 1
        if not levels[j] <= min(y0, y1) <= max(y0, y1) <= levels[j + 1]:
            return None
        x0 = points[j] + (y0 - levels[j]) / densities[j] + s0
        x1 = points[j] + (y1 - levels[j]) / densities[j] + s1
    return v.total - y0, v.total - y1
