"""Check a cake share as a function of the separation."""

from itertools import pairwise

from exactcake.checker.report import Audit
from exactcake.checker.shares import ShareClaim, check_share
from exactcake.display.notation import brief
from exactcake.model.cumulative import Cumulative
from exactcake.model.setting import Setting, ShareKind
from exactcake.results.curves import Curve


def check_curve(audit: Audit, who: str, v: Cumulative, curve: Curve) -> None:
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
        claim = ShareClaim(f"{who} at s = {brief(s)}", ShareKind(curve.parts), share, None)
        check_share(points, v, Setting(v.span, s), claim)
    audit.reasons += points.reasons
    audit.checked.append("the share at every corner and half way between neighbouring corners")
    audit.unchecked.append("that the curve is straight everywhere else")
