"""Rule balanced: the guarantees of rule mms, with the smallest ratio to them made largest."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model import limits
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, count
from exactcake.results.allocation import Allocation
from exactcake.rules.guarantees import maximin_guarantees, maximin_notes
from exactcake.rules.placing import (
    BEST_OPENING,
    OPENING,
    OPENING_DETAIL,
    opened,
    opening_notes,
)
from exactcake.rules.rule import Detail, DetailType, Options, Outcome, Rule
from exactcake.solvers.knife import knife
from exactcake.solvers.orders.balanced import balanced, balanced_anywhere, best_order

_ALL_ORDERS = "all"
_KNIFE_ORDER = "theorem-3.1"


class Balanced(Rule):
    """All orders are tried, up to a limit on the agents. Beyond it, the moving knife's is kept."""

    name = "balanced"
    summary = "Everyone gets the same multiple of her maximin share, or more, as high as can be."
    options = (OPENING,)
    details = (
        OPENING_DETAIL,
        Detail("openings", DetailType.TEXT, ("all",)),
        Detail("ratio", DetailType.NUMBER),
        Detail("orders", DetailType.TEXT, (_ALL_ORDERS, _KNIFE_ORDER)),
    )

    def solve(self, instance: Instance, options: Options) -> Outcome:
        opening = options.get("opening")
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
        where = "over all orders" if allocation.orders == _ALL_ORDERS else "in Theorem 3.1's order"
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


def _weights(shares: list[mpq]) -> list[mpq]:
    """What the values are measured against. If all shares are 0, the values count as they are."""
    return shares if any(shares) else [ONE] * len(shares)
