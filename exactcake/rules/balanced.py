"""Rule balanced: the guarantees of rule mms, with the smallest ratio to them made largest."""

from collections.abc import Sequence

from exactcake.display.notation import brief
from exactcake.explicit.knife import knife
from exactcake.explicit.orders.balanced import balanced, balanced_anywhere, best_order
from exactcake.model import limits
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, count
from exactcake.results.allocation import Allocation
from exactcake.rules.guarantees import maximin_guarantees, maximin_notes
from exactcake.rules.placing import (
    OPENING,
    OPENING_DETAIL,
    opened,
    opening_notes,
    require_pie,
)
from exactcake.rules.rule import Detail, Form, Options, Outcome, Rule

_ALL_ORDERS, _KNIFE_ORDER = "all", "theorem-3.1"


class Balanced(Rule):
    name = "balanced"
    summary = "Everyone gets the same multiple of her maximin share, or more, as high as can be."
    options = (OPENING,)
    details = (
        OPENING_DETAIL,
        Detail("openings", Form.TEXT, ("all",)),
        Detail("ratio", Form.NUMBER),
        Detail("orders", Form.TEXT, (_ALL_ORDERS, _KNIFE_ORDER)),
    )

    def solve(self, instance: Instance, options: Options) -> Outcome:
        anywhere = options.get("opening") == "best"
        if anywhere:
            require_pie(instance)
            count(
                len(instance.names),
                "the number of agents for the best opening",
                limits.BALANCED_AGENTS,
            )
        agents, cake, opening = opened(instance, {} if anywhere else options)
        guarantees = maximin_guarantees(instance)
        shares = [guarantee.value for guarantee in guarantees]
        weights, orders = shares if any(shares) else [ONE] * len(shares), _ALL_ORDERS
        if anywhere:
            ratio, pieces, opening = balanced_anywhere(agents, weights, instance.setting)
        else:
            served = knife(agents, shares, cake)
            order: Sequence[int] = sorted(range(len(agents)), key=served.__getitem__)
            if len(agents) <= limits.BALANCED_AGENTS:
                order = best_order(agents, weights, cake, order)
            else:
                orders = _KNIFE_ORDER
            ratio, pieces = balanced(agents, weights, cake, order)
        details = {"ratio": ratio if any(shares) else None, "orders": orders, "opening": opening}
        return Outcome(pieces, guarantees, details | {"openings": "all" if anywhere else None})

    def notes(self, allocation: Allocation) -> list[str]:
        where = "over all orders" if allocation.orders == _ALL_ORDERS else "in Theorem 3.1's order"
        if allocation.ratio is None:
            note = f"All guarantees are 0, so the smallest value is maximised instead, {where}."
        else:
            ratio = brief(allocation.ratio)
            note = f"The smallest ratio of value to guarantee is {ratio}, the best {where}."
        return [*maximin_notes(allocation), note, *opening_notes(allocation)]
