"""Rule utilitarian: the largest sum of values. docs/efficiency.rst has the method."""

from collections.abc import Mapping
from typing import ClassVar

from gmpy2 import mpq

from exactcake.checker.claims.welfare import Welfare
from exactcake.display.notation import decimal
from exactcake.model.demand import Demand
from exactcake.model.geometry import Partition
from exactcake.model.rational import ZERO
from exactcake.results.allocation import Allocation
from exactcake.rules.efficient import COMMON_DETAILS, Efficient, Problem, price_notes
from exactcake.rules.rule import Detail, DetailType
from exactcake.solvers.grid.goals import Sum
from exactcake.solvers.grid.optima import best_on_grid
from exactcake.solvers.optimum import Solved


class Utilitarian(Efficient):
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

    def best(self, problem: Problem, floors: list[Demand]) -> Solved[Partition | None]:
        instance, order, _ = problem
        if instance.setting.has_grid:
            return Solved(best_on_grid(instance, floors, order, Sum, self.shared))
        from exactcake.solvers.welfare.totals import best_total

        values = tuple(floor.value for floor in floors)
        welfare = Welfare(instance.setting, tuple(instance.cumulatives), values, self.shared, order)
        optimum, tables = best_total(welfare)
        return Solved(None if optimum is None else optimum.pieces, {welfare: tables})

    def best_envy_free(self, problem: Problem) -> Solved[Partition | None]:
        from exactcake.solvers.welfare.envy_free import envy_free_total

        instance, order, _ = problem
        return envy_free_total(instance.cumulatives, instance.setting, order, self.shared)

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
