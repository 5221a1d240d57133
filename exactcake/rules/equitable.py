"""Rule equitable: all agents get the same value, in a given order (Theorem 5.5)."""

from exactcake.explicit.chain.equitable import equitable
from exactcake.model.geometry import by_agent
from exactcake.model.instance import Instance
from exactcake.questions.options import permutation
from exactcake.results.allocation import Allocation
from exactcake.rules.guarantees import opening_notes
from exactcake.rules.rule import Detail, Form, Guarantee, Option, Options, Outcome, Rule


class Equitable(Rule):
    name = "equitable"
    summary = "All agents get the same value, in a given order."
    options = (Option("order", "A,B", "the agents from left to right", is_list=True),)
    details = (Detail("order", Form.NAMES),)

    def solve(self, instance: Instance, options: Options) -> Outcome:
        order = permutation(instance, options.get("order", instance.names), "order")
        agents = instance.cumulatives
        value, pieces = equitable([agents[i] for i in order], instance.setting.cut_open())
        details = {"order": tuple(instance.names[i] for i in order)}
        return Outcome(by_agent(order, pieces), [Guarantee(value)] * len(order), details)

    def notes(self, allocation: Allocation) -> list[str]:
        return ["The guarantee is the common value for this order.", *opening_notes(allocation)]
