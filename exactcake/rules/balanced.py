"""Rule balanced: the guarantees of rule mms, with the smallest ratio to them made largest."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model import limits
from exactcake.model.errors import InputError
from exactcake.model.geometry import Partition
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, count
from exactcake.model.slots import GridDemand, Slots
from exactcake.results.allocation import Allocation
from exactcake.rules.guarantees import (
    floors_on_grid,
    maximin_guarantees,
    maximin_notes,
    served_on_grid,
)
from exactcake.rules.placing import (
    BEST_OPENING,
    OPENING,
    OPENING_DETAIL,
    opened,
    opening_notes,
)
from exactcake.rules.rule import Detail, DetailType, Options, Outcome, Rule
from exactcake.solvers.grid.max_min import max_min
from exactcake.solvers.grid.tidying import handed_out, placed
from exactcake.solvers.knife import knife
from exactcake.solvers.orders.balanced import balanced, balanced_anywhere, best_order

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
    takes_grid = True

    def solve(self, instance: Instance, options: Options) -> Outcome:
        opening = options.get("opening")
        if instance.setting.has_grid:
            if opening not in (None, BEST_OPENING):
                raise InputError("opening: on a grid all the openings are tried, so leave it out")
            return _on_a_grid(instance)
        if opening == BEST_OPENING:
            return _at_the_best_opening(instance)
        agents, cake, opening = opened(instance, opening)
        guarantees = maximin_guarantees(instance)
        shares = [guarantee.value for guarantee in guarantees]
        weights = _weights(shares)
        served = knife(agents, shares, cake)
        order: Sequence[int] = sorted(range(len(agents)), key=served.__getitem__)
        orders = _KNIFE_ORDER
        if len(agents) <= limits.BALANCED_AGENTS:
            order = best_order(agents, weights, cake, order)
            orders = _ALL_ORDERS
        ratio, pieces = balanced(agents, weights, cake, order)
        details = {"ratio": ratio if any(shares) else None, "orders": orders, "opening": opening}
        return Outcome(pieces, guarantees, details)

    def notes(self, allocation: Allocation) -> list[str]:
        where = _WHERE[allocation.orders or _KNIFE_ORDER]
        if allocation.ratio is None:
            note = f"All guarantees are 0, so the smallest value is maximised instead, {where}."
        else:
            ratio = brief(allocation.ratio)
            note = f"The smallest ratio of value to guarantee is {ratio}, the best {where}."
        return [*maximin_notes(allocation), note, *opening_notes(allocation)]


def _at_the_best_opening(instance: Instance) -> Outcome:
    count(len(instance.names), "the number of agents for the best opening", limits.BALANCED_AGENTS)
    guarantees = maximin_guarantees(instance)
    shares = [guarantee.value for guarantee in guarantees]
    weights = _weights(shares)
    ratio, pieces, opening = balanced_anywhere(instance.cumulatives, weights, instance.setting)
    details = {
        "ratio": ratio if any(shares) else None,
        "orders": _ALL_ORDERS,
        "opening": opening,
        "openings": "all",
    }
    return Outcome(pieces, guarantees, details)


def _on_a_grid(instance: Instance) -> Outcome:
    guarantees = maximin_guarantees(instance)
    shares = [guarantee.value for guarantee in guarantees]
    floors = floors_on_grid(instance, guarantees)
    runs = served_on_grid(instance, floors)
    slots = instance.slots
    weights = _weights(shares)
    if len(shares) <= limits.BALANCED_AGENTS:
        best = max_min(slots, floors, weights, None)
        assert best is not None
        ratio = best.ratio
        pieces = handed_out(slots, best.runs)
        orders = _ALL_ORDERS
    else:
        ratio, pieces = _best_in_its_order(slots, floors, weights, placed(slots, runs))
        orders = _OWN_ORDER
    return Outcome(pieces, guarantees, {"ratio": ratio if any(shares) else None, "orders": orders})


def _best_in_its_order(
    slots: Slots, floors: list[GridDemand], weights: list[mpq], pieces: Partition
) -> tuple[mpq, Partition]:
    """Improve pieces in their own order. Empty ones may then swap places, so try that order too.

    The ratio never falls, and a grid allows only finitely many ratios, so the loop ends.
    """
    ratio = None
    while True:
        order = sorted(range(len(pieces)), key=pieces.__getitem__)
        best = max_min(slots, floors, weights, order)
        assert best is not None
        if best.ratio == ratio:
            return best.ratio, pieces
        ratio = best.ratio
        pieces = handed_out(slots, best.runs)


def _weights(shares: list[mpq]) -> list[mpq]:
    """What the values are measured against. If all shares are 0, the values count as they are."""
    return shares if any(shares) else [ONE] * len(shares)
