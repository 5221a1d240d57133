"""Rule equitable: all agents get the same value, in a given order (Theorem 5.5)."""

from exactcake.model.geometry import by_agent
from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation
from exactcake.rules.options import permutation
from exactcake.rules.placing import (
    OPENING,
    OPENING_DETAIL,
    ORDER,
    ORDER_DETAIL,
    opened,
    opening_notes,
)
from exactcake.rules.rule import Guarantee, Options, Outcome, Rule
from exactcake.solvers.chain.equitable import equitable


class Equitable(Rule):
    """One order has only one common value, and a greedy search finds it."""

    name = "equitable"
    summary = "All agents get the same value, in a given order."
    options = (ORDER, OPENING)
    details = (ORDER_DETAIL, OPENING_DETAIL)

    def solve(self, instance: Instance, options: Options) -> Outcome:
        order = permutation(instance, options.get("order", instance.names), "order")
        agents, cake, opening = opened(instance, options.get("opening"))
        value, pieces = equitable([agents[i] for i in order], cake)
        details = {"order": tuple(instance.names[i] for i in order), "opening": opening}
        return Outcome(by_agent(order, pieces), [Guarantee(value)] * len(order), details)

    def notes(self, allocation: Allocation) -> list[str]:
        return ["The guarantee is the common value for this order.", *opening_notes(allocation)]
