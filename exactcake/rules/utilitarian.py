"""Rule utilitarian: the largest sum of values. docs/efficiency.rst has the method."""

from collections.abc import Mapping
from typing import ClassVar

from gmpy2 import mpq

from exactcake.display.notation import decimal
from exactcake.explicit.proving import keep
from exactcake.model.geometry import Partition
from exactcake.model.rational import ZERO
from exactcake.proofs.welfare import Welfare
from exactcake.results.allocation import Allocation
from exactcake.rules.efficient import COMMON_DETAILS, Efficient, Problem, price_notes
from exactcake.rules.rule import Detail, Form


class Utilitarian(Efficient):
    name = "utilitarian"
    summary = "The sum of the values is as large as fairness allows."
    details = (
        Detail("objective", Form.NUMBER),
        Detail("unconstrained", Form.NUMBER),
        *COMMON_DETAILS,
    )
    shared: ClassVar[bool] = False
    """Whether a piece counts with everyone's value for it, not just its owner's."""

    def best(self, problem: Problem) -> Partition | None:
        from exactcake.explicit.welfare.totals import best_total

        welfare = Welfare(
            problem.setting, problem.agents, problem.floors, self.shared, problem.order
        )
        optimum, tables = best_total(welfare)
        keep(welfare, tables)
        return optimum and optimum.pieces

    def best_envy_free(self, problem: Problem) -> Partition | None:
        from exactcake.explicit.welfare.envy_free import envy_free_total

        return envy_free_total(problem.agents, problem.setting, problem.order, self.shared)

    def objective(self, problem: Problem, pieces: Partition) -> mpq:
        return sum((v.value(piece) for v, piece in zip(problem.agents, pieces)), ZERO)

    def measures(self, problem: Problem, fair: Partition, free: Partition) -> Mapping[str, object]:
        reached, possible = self.objective(problem, fair), self.objective(problem, free)
        return {"objective": reached, "unconstrained": possible, "price": abs(possible - reached)}

    def verdict(self, allocation: Allocation, among: str) -> list[str]:
        return [
            f"The sum of the values is {decimal(allocation.objective)}, the most of {among}.",
            *price_notes(allocation, allocation.unconstrained),
        ]
