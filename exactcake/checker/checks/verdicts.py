"""The properties of a plan that can be read off it. These functions are their definitions.

Each returns a *witness*, a sentence that says how the plan fails, or None if the property holds.
"""

from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from exactcake.checker.checks.allowed import not_allowed
from exactcake.checker.checks.plans import Owned, Plan
from exactcake.display.notation import brief
from exactcake.model.closed import bookings, closed_at
from exactcake.model.demand import Demand
from exactcake.model.geometry import Piece
from exactcake.model.progress import ticking

_MOST_SHOWN = 3


def witnesses(plan: Plan, shares: Sequence[mpq]) -> dict[str, str | None]:
    """The witness against each property but Pareto optimality, given the 1-out-of-n shares."""
    return {
        "separated": not_separated(plan),
        "allowed": not_all_allowed(plan) or _pin_left_empty(plan),
        "exactly-separated": not_exactly_separated(plan),
        "connected": not_connected(plan),
        "mms-fair": _not_mms_fair(plan, shares),
        "proportional": _not_proportional(plan),
        "envy-free": _not_envy_free(plan),
        "equitable": _not_equitable(plan),
    }


def not_separated(plan: Plan) -> str | None:
    """Separated: all pieces lie on the cake, and any two lie at least s apart."""
    return _first_few([*_pieces_outside(plan), *_short_gaps(plan)])


def not_all_allowed(plan: Plan) -> str | None:
    """Allowed: every piece meets the instance's constraints. Those that are joined count as one."""
    faults = [
        (owned, not_allowed(plan.instance, owned.owner, owned.piece)) for owned in plan.in_order
    ]
    return _first_few([f"{plan.describe(owned)} {fault}" for owned, fault in faults if fault])


def _pin_left_empty(plan: Plan) -> str | None:
    """An agent who is pinned must also have a piece."""
    pins = plan.setting.constraints.pin
    return _first_few(
        [f"{pin.name} is pinned, but has no piece" for pin in pins if not plan.bundles[pin.agent]]
    )


def _first_few(faults: list[str]) -> str | None:
    if len(faults) > _MOST_SHOWN:
        faults[_MOST_SHOWN:] = [f"and {len(faults) - _MOST_SHOWN} more"]
    return "; ".join(faults) or None


def _pieces_outside(plan: Plan) -> Iterator[str]:
    setting = plan.setting
    for owner, pieces in enumerate(plan.given):
        for piece in pieces:
            furthest = piece.start if setting.is_pie else piece.end  # A piece may wrap round a pie.
            if piece.start < setting.start or furthest > setting.end:
                yield f"{plan.describe(Owned(piece, owner))} leaves the {setting.shape}"


def _short_gaps(plan: Plan) -> Iterator[str]:
    s = plan.setting.separation
    write = plan.instance.axis.length
    for length, left, right in sorted(gap for gap in plan.gaps if gap.length < s):
        pair = f"{plan.describe(left)} and {plan.describe(right)}"
        if left == right:
            pair = f"the two ends of {plan.describe(left)}"
        if length < 0:
            yield f"{pair} overlap"
        else:
            yield f"{pair} are {write(length)} apart, not {write(s)}"


def not_exactly_separated(plan: Plan) -> str | None:
    """Exactly separated: nothing is left out but gaps of exactly s (section 5)."""
    setting = plan.setting
    axis = plan.instance.axis
    if not_separated(plan):
        return "it is not separated"
    if not plan.in_order:
        return "there are no pieces"
    for length, left, right in plan.gaps:
        _, opens = closed_at(setting, left.piece.end)
        closes, _ = closed_at(setting, left.piece.end + length)
        if closes - opens > setting.separation:  # Closed time that a piece touches is not left out.
            pair = f"{plan.describe(left)} to {plan.describe(right)}"
            return f"the gap from {pair} is {axis.length(length)}"
    if setting.is_pie:
        return None
    before_the_first = setting.start, plan.in_order[0].piece.start
    after_the_last = plan.in_order[-1].piece.end, setting.end
    for low, high in (before_the_first, after_the_last):
        if bookings(setting, Piece(low, high)):
            return f"nobody has the end [{axis.brief(low)}, {axis.brief(high)}]"
    return None


def not_connected(plan: Plan) -> str | None:
    """Connected: nobody has more than one piece. `plans` says which of her pieces count as one."""
    for name, bundle in zip(plan.names, plan.bundles):
        if len(bundle) > 1:
            return f"{name} has {len(bundle)} pieces"
    return None


def _not_mms_fair(plan: Plan, shares: Sequence[mpq]) -> str | None:
    """MMS-fair: each agent has at least her share, for as many parts as agents have no pin."""
    for name, value, share in zip(plan.names, plan.values, shares):
        if value < share:
            short = f"{brief(share - value)} short of her share {brief(share)}"
            return f"{name} has {brief(value)}, which is {short}"
    return None


def lacks_share(plan: Plan, parts: int) -> int | None:
    """1-out-of-K: everyone has her 1-out-of-`parts` share. Return the first agent who has less."""
    for agent, value in ticking(enumerate(plan.values), f"1-out-of-{parts} shares"):
        if plan.line.can_repeat(Demand(agent, value, strict=True), parts):
            return agent
    return None


def _not_proportional(plan: Plan) -> str | None:
    """Proportional: each of n agents has at least 1/n of the whole."""
    n = len(plan.names)
    least, name = min(zip(plan.values, plan.names))
    if n * least < 1:
        return f"{name} has {brief(least)}, less than 1/{n}"
    return None


def _not_envy_free(plan: Plan) -> str | None:
    """Envy-free: nobody values another's pieces above her own."""
    amount, agent, other = max(plan.envies)
    if amount > 0:
        return f"{plan.names[agent]} envies {plan.names[other]} by {brief(amount)}"
    return None


def _not_equitable(plan: Plan) -> str | None:
    """Equitable: all agents have the same value, each by her own valuation."""
    least, poorest = min(zip(plan.values, plan.names))
    most, richest = max(zip(plan.values, plan.names))
    if least < most:
        return f"{richest} has {brief(most - least)} more than {poorest}"
    return None
