"""Rule least-waste: the agents' values for what nobody gets add up to as little as can be.

That is the utilitarian rule, with every piece scored by everyone's value for it.
"""

from gmpy2 import mpq

from exactcake.display.notation import decimal
from exactcake.model.geometry import Partition
from exactcake.model.rational import ZERO
from exactcake.results.allocation import Allocation
from exactcake.rules.efficient import Problem, price_notes
from exactcake.rules.utilitarian import Utilitarian


class LeastWaste(Utilitarian):
    """The `objective` is the waste, so here less is better."""

    name = "least-waste"
    summary = "The gaps go where they are worth least, as far as fairness allows."
    shared = True

    def objective(self, problem: Problem, pieces: Partition) -> mpq:
        agents = problem.instance.cumulatives
        used = sum((v.value(piece) for v in agents for piece in pieces), ZERO)
        return len(agents) - used

    def verdict(self, allocation: Allocation, among: str) -> list[str]:
        waste = decimal(allocation.objective)
        return [
            f"The agents' values for what nobody gets add up to {waste}, the least of {among}.",
            *price_notes(allocation, allocation.unconstrained),
        ]
