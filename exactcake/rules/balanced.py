"""Rule balanced: the guarantees of rule mms, with the smallest ratio to them made largest."""

from exactcake.display.notation import brief
from exactcake.model import limits
from exactcake.model.demand import Demand, raised
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE
from exactcake.results.allocation import Allocation
from exactcake.rules.guarantees import (
    floors_of,
    maximin_guarantees,
    maximin_notes,
    unmet_guarantees,
)
from exactcake.rules.placing import (
    BEST_OPENING,
    OPENING,
    OPENING_DETAIL,
    ORDER_DETAIL,
    opening_notes,
    stated_opening,
    with_room,
)
from exactcake.rules.rule import Detail, DetailType, Options, Outcome, Rule
from exactcake.rules.scope import ALL_ORDERS, BOUND, ORDERS, crowd_details, scope_note
from exactcake.solvers.crowd.search import is_crowd, search_orders
from exactcake.solvers.knife import knife
from exactcake.solvers.leximin import leximin
from exactcake.solvers.line.choice import line_of
from exactcake.solvers.max_min import max_min
from exactcake.solvers.optimum import NO_CERTIFICATES

# Up to so many agents, sharing out what is left over all orders takes no time to speak of.
_FEW_AGENTS = 8


class Balanced(Rule):
    """Max-min finds the ratio. Leximin then shares out whatever that ratio leaves."""

    name = "balanced"
    summary = "Everyone gets the same multiple of her maximin share, or more, as high as can be."
    options = (OPENING,)
    details = (
        OPENING_DETAIL,
        Detail("openings", DetailType.TEXT, ("all",)),
        Detail("ratio", DetailType.NUMBER),
        ORDERS,
        ORDER_DETAIL,
        BOUND,
    )

    def solve(self, instance: Instance, options: Options) -> Outcome:
        line = line_of(instance)
        n = len(instance.names)
        chosen = options.get("opening")
        opening = None
        if line.usual_opening is not None and chosen != BEST_OPENING:
            opening = line.position(with_room(line, chosen).opening)
        guarantees = maximin_guarantees(line)
        shares = [guarantee.value for guarantee in guarantees]
        # If all the guarantees are 0, the values count as they are.
        weights = shares if any(shares) else [ONE] * n
        nothing = list(map(Demand, range(n)))

        details: dict[str, object] = {"orders": ALL_ORDERS}
        certificates = NO_CERTIFICATES
        if is_crowd(line, nothing, weights, limits.BALANCED_AGENTS):
            crowd = search_orders(line, nothing, weights, opening, floors_of(guarantees))
            if crowd is None:
                raise unmet_guarantees()
            best = crowd.best
            details = crowd_details(instance, crowd)
            certificates = crowd.certificates
        else:
            by_knife = knife(line, floors_of(guarantees), opening)
            found = max_min(
                line, nothing, weights, None, opening, by_knife.order if by_knife else None
            )
            if found is None or (any(shares) and found.ratio < 1):
                raise unmet_guarantees()
            best = found

        # Someone whose guarantee is 0 may need another order to get anything.
        floors = raised(nothing, weights, best.ratio)
        keeps_order = "order" in details or (n > _FEW_AGENTS and all(shares))
        served = leximin(
            line, floors, [ONE] * n, best.served.order if keeps_order else None, opening
        )
        assert served is not None
        pieces = line.tidied(floors, served, in_order="order" in details)

        details["ratio"] = best.ratio if any(shares) else None
        if "order" in details:
            details["order"] = tuple(instance.names[i] for i in served.order)
        if opening is not None:
            details["opening"] = stated_opening(line.setting, opening, chosen)
        elif line.usual_opening is not None:
            details |= {"opening": line.position(served.opening), "openings": "all"}
        return Outcome(pieces, guarantees, details, certificates)

    def notes(self, allocation: Allocation) -> list[str]:
        if allocation.ratio is None:
            least = min(portion.value for portion in allocation)
            note = f"All guarantees are 0, so the smallest value counts. It is {brief(least)}, "
        else:
            least = allocation.ratio
            note = f"The smallest ratio of value to guarantee is {brief(least)}, "
        note += scope_note(allocation, least)
        return [*maximin_notes(allocation), note, *opening_notes(allocation)]
