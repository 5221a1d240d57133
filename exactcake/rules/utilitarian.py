"""Rule utilitarian: the largest sum of values. docs/efficiency.rst has the method."""

from collections.abc import Mapping
from typing import ClassVar

from gmpy2 import mpq

from exactcake.checker.claims.welfare import Welfare
from exactcake.display.notation import decimal
from exactcake.model.geometry import Partition
from exactcake.model.rational import ZERO
from exactcake.model.slots import GridDemand, Slots
from exactcake.results.allocation import Allocation
from exactcake.rules.efficient import COMMON_DETAILS, EfficientOffGrid, Problem, price_notes
from exactcake.rules.rule import Detail, DetailType
from exactcake.solvers.grid.goals import Sum
from exactcake.solvers.grid.optima import best_on_grid
from exactcake.solvers.grid.serving import Runs
from exactcake.solvers.optimum import Solved


class Utilitarian(EfficientOffGrid):
    """The `objective` is the sum of the values."""

    name = "utilitarian"
    summary = "The sum of the values is as large as fairness allows."
    details = (
        Detail("objective", DetailType.NUMBER),
        Detail("unconstrained", DetailType.NUMBER),
        *COMMON_DETAILS,
    )
    shared: ClassVar[bool] = False
    """Whether a piece counts with everyone's value for it, not just its owner's."""

    def best(self, problem: Problem) -> Solved[Partition | None]:
        from exactcake.solvers.welfare.totals import best_total

        welfare = Welfare(
            problem.setting, problem.agents, problem.floors, self.shared, problem.order
        )
        optimum, tables = best_total(welfare)
        return Solved(None if optimum is None else optimum.pieces, {welfare: tables})

    def best_envy_free(self, problem: Problem) -> Solved[Partition | None]:
        from exactcake.solvers.welfare.envy_free import envy_free_total

        return envy_free_total(problem.agents, problem.setting, problem.order, self.shared)

    def best_on_grid(
        self, slots: Slots, floors: list[GridDemand], order: tuple[int, ...] | None
    ) -> Runs | None:
        return best_on_grid(slots, floors, order, Sum, self.shared)

    def objective(self, problem: Problem, pieces: Partition) -> mpq:
        """The figure that the rule reports for these pieces."""
        return sum(problem.values(pieces), ZERO)

    def measures(
        self, problem: Problem, pieces: Partition, unconstrained: Partition
    ) -> Mapping[str, object]:
        reached = self.objective(problem, pieces)
        possible = self.objective(problem, unconstrained)
        return {"objective": reached, "unconstrained": possible, "price": abs(possible - reached)}

    def verdict(self, allocation: Allocation, among: str) -> list[str]:
        return [
            f"The sum of the values is {decimal(allocation.objective)}, the most of {among}.",
            *price_notes(allocation, allocation.unconstrained),
        ]
