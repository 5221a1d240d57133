"""Rule balanced: the guarantees of rule mms, with the smallest ratio to them made largest."""

from exactcake.display.notation import brief
from exactcake.explicit.knife import knife
from exactcake.explicit.orders.balanced import balanced, best_order
from exactcake.model import limits
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE
from exactcake.results.allocation import Allocation
from exactcake.rules.guarantees import maximin_guarantees, maximin_notes, opening_notes
from exactcake.rules.rule import Detail, Form, Options, Outcome, Rule

_ALL_ORDERS, _KNIFE_ORDER = "all", "theorem-3.1"


class Balanced(Rule):
    name = "balanced"
    summary = "Everyone gets the same multiple of her maximin share, or more, as high as can be."
    details = (
        Detail("ratio", Form.NUMBER),
        Detail("orders", Form.TEXT, (_ALL_ORDERS, _KNIFE_ORDER)),
    )

    def solve(self, instance: Instance, options: Options) -> Outcome:
        agents, cake = instance.cumulatives, instance.setting.cut_open()
        guarantees = maximin_guarantees(instance)
        scaled = any(guarantee.value for guarantee in guarantees)
        weights = [guarantee.value if scaled else ONE for guarantee in guarantees]
        served = knife(agents, [guarantee.value for guarantee in guarantees], instance.setting)
        order, orders = sorted(range(len(agents)), key=served.__getitem__), _KNIFE_ORDER
        if len(agents) <= limits.BALANCED_AGENTS:
            order, orders = list(best_order(agents, weights, cake, order)), _ALL_ORDERS
        ratio, pieces = balanced(agents, weights, cake, order)
        return Outcome(pieces, guarantees, {"ratio": ratio if scaled else None, "orders": orders})

    def notes(self, allocation: Allocation) -> list[str]:
        where = "over all orders" if allocation.orders == _ALL_ORDERS else "in Theorem 3.1's order"
        if allocation.ratio is None:
            note = f"All guarantees are 0, so the smallest value is maximised instead, {where}."
        else:
            ratio = brief(allocation.ratio)
            note = f"The smallest ratio of value to guarantee is {ratio}, the best {where}."
        return [*maximin_notes(allocation), note, *opening_notes(allocation)]
