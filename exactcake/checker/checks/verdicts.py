"""The properties of where a plan's pieces lie. Those of what they are worth are in `fairness`.

A definition returns a *witness*, a sentence that says how the plan fails, or None if it does not.
"""

from collections.abc import Callable, Iterable, Iterator

from gmpy2 import mpq

from exactcake.checker.checks.allowed import not_allowed
from exactcake.checker.checks.fairness import definition_of, witness_against
from exactcake.checker.checks.plans import Owned, Plan
from exactcake.model.closed import bookings, closed_at
from exactcake.model.demand import Demand
from exactcake.model.geometry import Piece
from exactcake.model.progress import ticking
from exactcake.results.assessment import PROPERTIES

_MOST_SHOWN = 3


def witnesses(
    plan: Plan, share: Callable[[int, int], mpq], required: Iterable[str] = ()
) -> dict[str, str | None]:
    """The witness against each usual property but Pareto optimality, and each `required` one.

    ``share(i, k)`` is agent i's 1-out-of-k share.
    """
    against = {name: fault(plan) for name, fault in GEOMETRIC.items()}
    worths = plan.worths(share)
    for name in dict.fromkeys([*PROPERTIES, *required]):
        if definition := definition_of(name):
            against[name] = witness_against(definition, worths)
    return against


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


def lacks_share(plan: Plan, parts: int) -> int | None:
    """1-out-of-K: everyone has her 1-out-of-`parts` share. Return the first agent who has less."""
    for agent, value in ticking(enumerate(plan.values), f"1-out-of-{parts} shares"):
        if plan.line.can_repeat(Demand(agent, value, strict=True), parts):
            return agent
    return None


GEOMETRIC: dict[str, Callable[[Plan], str | None]] = {
    "separated": not_separated,
    "allowed": lambda plan: not_all_allowed(plan) or _pin_left_empty(plan),
    "exactly-separated": not_exactly_separated,
    "connected": not_connected,
}
