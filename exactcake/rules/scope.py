"""How much a rule has proved of its least value or ratio: over all orders, or only in its own."""

from gmpy2 import mpq

from exactcake.display.notation import brief, decimal
from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation
from exactcake.rules.rule import Detail, DetailType
from exactcake.solvers.crowd.search import Crowd

ALL_ORDERS = "all"
OWN_ORDER = "this"
# Files from earlier releases may name the order of the moving knife instead.
ORDERS = Detail("orders", DetailType.TEXT, (ALL_ORDERS, OWN_ORDER, "theorem-3.1"))
BOUND = Detail("bound", DetailType.NUMBER)


def crowd_details(instance: Instance, crowd: Crowd) -> dict[str, object]:
    """The details of a result whose order comes from a search."""
    return {
        "order": tuple(instance.names[i] for i in crowd.best.served.order),
        "orders": ALL_ORDERS if crowd.bound == crowd.best.ratio else OWN_ORDER,
        "bound": crowd.bound,
    }


def scope_note(allocation: Allocation, least: mpq) -> str:
    """Finish a sentence that states the least value or ratio."""
    if allocation.orders == ALL_ORDERS:
        return "the best over all orders."
    bound = allocation.details.get("bound")
    if bound is None:
        return "the best in this order; another order may do better."
    gain = f", which is {decimal(100 * (bound / least - 1), 2)}% more" if least else ""
    return f"the best that was found; no order can give more than {brief(bound)}{gain}."
