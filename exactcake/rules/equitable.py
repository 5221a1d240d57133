"""Rule equitable: all agents get the same value, in a given order (Theorem 5.5)."""

from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation
from exactcake.rules.options import permutation
from exactcake.rules.placing import (
    OPENING,
    OPENING_DETAIL,
    ORDER,
    ORDER_DETAIL,
    chosen_opening,
    opening_notes,
    stated_opening,
    with_room,
)
from exactcake.rules.rule import Guarantee, Options, Outcome, Rule
from exactcake.solvers.equitable import equitable
from exactcake.solvers.line.choice import line_of


class Equitable(Rule):
    """One order has only one common value, and a greedy search finds it."""

    name = "equitable"
    summary = "All agents get the same value, in a given order."
    options = (ORDER, OPENING)
    details = (ORDER_DETAIL, OPENING_DETAIL)

    def solve(self, instance: Instance, options: Options) -> Outcome:
        order = permutation(instance, options.get("order", instance.names), "order")
        line = line_of(instance)
        chosen = chosen_opening(options)
        # Closed time treats all agents alike, so their order does not matter for the room.
        served = with_room(line, chosen)._replace(order=order)
        value, pieces = equitable(line, served)
        details = {
            "order": tuple(instance.names[i] for i in order),
            "opening": stated_opening(line.setting, line.position(served.opening), chosen),
        }
        return Outcome(pieces, [Guarantee(value)] * len(order), details)

    def notes(self, allocation: Allocation) -> list[str]:
        return ["The guarantee is the common value for this order.", *opening_notes(allocation)]
