"""Rule balanced: the guarantees of rule mms, with the smallest ratio to them made largest."""

from exactcake.display.notation import brief
from exactcake.model import limits
from exactcake.model.demand import Demand
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, count
from exactcake.results.allocation import Allocation
from exactcake.rules.guarantees import floors_of, maximin_guarantees, maximin_notes, serve_floors
from exactcake.rules.placing import (
    BEST_OPENING,
    OPENING,
    OPENING_DETAIL,
    opening_notes,
    stated_opening,
    with_room,
)
from exactcake.rules.rule import Detail, DetailType, Options, Outcome, Rule
from exactcake.solvers.knife import knife
from exactcake.solvers.line.choice import line_of
from exactcake.solvers.max_min import max_min

_ALL_ORDERS = "all"
_KNIFE_ORDER = "theorem-3.1"
_OWN_ORDER = "this"
_WHERE = {
    _ALL_ORDERS: "over all orders",
    _KNIFE_ORDER: "in Theorem 3.1's order",
    _OWN_ORDER: "in this order",
}


class Balanced(Rule):
    """All orders are tried, up to a limit on the agents. Beyond it, the moving knife's is kept."""

    name = "balanced"
    summary = "Everyone gets the same multiple of her maximin share, or more, as high as can be."
    options = (OPENING,)
    details = (
        OPENING_DETAIL,
        Detail("openings", DetailType.TEXT, ("all",)),
        Detail("ratio", DetailType.NUMBER),
        Detail("orders", DetailType.TEXT, tuple(_WHERE)),
    )

    def solve(self, instance: Instance, options: Options) -> Outcome:
        line = line_of(instance)
        n = len(instance.names)
        chosen = options.get("opening")
        guarantees = maximin_guarantees(line)
        floors = floors_of(guarantees)
        # If all the guarantees are 0, the values count as they are.
        has_ratio = any(floor.value for floor in floors)
        weights = [floor.value if has_ratio else ONE for floor in floors]
        details: dict[str, object] = {"orders": _ALL_ORDERS}

        if line.usual_opening is None:
            opening = None
            guess = serve_floors(line, floors).order
        elif chosen == BEST_OPENING:
            count(n, "the number of agents for the best opening", limits.BALANCED_AGENTS)
            opening = None
            guess = range(n)
        else:
            room = with_room(line, chosen)
            opening = line.position(room.opening)
            guess = (knife(line, floors, opening) or room).order
            details["opening"] = stated_opening(line.setting, opening, chosen)

        order = guess if n > limits.BALANCED_AGENTS else None
        nothing = list(map(Demand, range(n)))
        best = max_min(line, nothing, weights, order, opening, guess)
        assert best is not None
        pieces = line.tidied(nothing, line.with_rest(nothing, best.served), order is not None)
        if order is not None:
            details["orders"] = _OWN_ORDER
        if chosen == BEST_OPENING and line.usual_opening is not None:
            details |= {"opening": line.position(best.served.opening), "openings": "all"}
        return Outcome(pieces, guarantees, {"ratio": best.ratio if has_ratio else None, **details})

    def notes(self, allocation: Allocation) -> list[str]:
        where = _WHERE[allocation.orders or _KNIFE_ORDER]
        if allocation.ratio is None:
            note = f"All guarantees are 0, so the smallest value is maximised instead, {where}."
        else:
            ratio = brief(allocation.ratio)
            note = f"The smallest ratio of value to guarantee is {ratio}, the best {where}."
        return [*maximin_notes(allocation), note, *opening_notes(allocation)]
