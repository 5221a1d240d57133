"""Check a cake share as a function of the separation, along its whole length.

The curve must run from s = 0 to the largest s that fits, and list only true corners. The share at
each corner is checked like any other. `proofs.curves` then verifies the lines between them.
"""

from itertools import pairwise

from exactcake.checker.certificates import Stops
from exactcake.checker.checks.shares import StatedShare, check_share
from exactcake.checker.claims import CurveClaim
from exactcake.checker.lemmas.line import ContinuousLine
from exactcake.checker.proofs.curves import verify_stops
from exactcake.checker.report import Audit, Rejected
from exactcake.display.notation import brief
from exactcake.model.cumulative import Cumulative
from exactcake.model.setting import Setting, ShareKind
from exactcake.results.curves import Curve


def check_curve(audit: Audit, who: str, v: Cumulative, curve: Curve) -> None:
    """At every separation that fits, the agent's share of a cake is what the curve says."""
    corners = [s for s, _ in curve.points]
    largest = v.length / max(1, curve.parts - 1)
    if not corners or corners[0] != 0 or corners[-1] != largest:
        raise Rejected(f"{who}: s does not run from 0 to the largest that fits")
    if any(a >= b for a, b in pairwise(corners)):
        raise Rejected(f"{who}: s does not rise from corner to corner")
    if any(a == b for a, b in pairwise(curve.slopes)):
        raise Rejected(f"{who}: a listed point is not a corner")
    for s, value in curve.points:
        share = StatedShare(f"{who} at s = {brief(s)}", ShareKind(curve.parts), value, None)
        check_share(audit, ContinuousLine([v], Setting(v.span, s)), 0, share)
    with audit.proving(f"{who}: the curve", CurveClaim(v, curve.parts), Stops) as stops:
        verify_stops(v, curve, stops)
    audit.checked.append("the share at every separation along the curve")
