"""Rule nash: the largest product of the values, on a grid. Without one, cuts can be irrational."""

from collections.abc import Mapping
from math import prod

from gmpy2 import mpq

from exactcake.display.notation import decimal
from exactcake.model.demand import Demand
from exactcake.model.geometry import Partition
from exactcake.model.rational import ONE
from exactcake.results.allocation import Allocation
from exactcake.rules.efficient import COMMON_DETAILS, Efficient, Problem, price_notes
from exactcake.rules.rule import Detail, DetailType
from exactcake.solvers.grid.goals import Product
from exactcake.solvers.grid.optima import best_on_grid
from exactcake.solvers.optimum import Solved


class Nash(Efficient):
    """If the product must be 0, most agents get something, and their product is largest."""

    name = "nash"
    summary = "The product of the values is as large as fairness allows."
    details = (
        Detail("objective", DetailType.NUMBER),
        Detail("unconstrained", DetailType.NUMBER),
        *COMMON_DETAILS,
    )

    def best(self, problem: Problem, floors: list[Demand]) -> Solved[Partition | None]:
        instance, order, _ = problem
        return Solved(best_on_grid(instance, floors, order, Product))

    def measures(
        self, problem: Problem, pieces: Partition, unconstrained: Partition
    ) -> Mapping[str, object]:
        reached = prod(problem.values(pieces), start=ONE)
        possible = prod(problem.values(unconstrained), start=ONE)
        return {"objective": reached, "unconstrained": possible, "price": possible - reached}

    def verdict(self, allocation: Allocation, among: str) -> list[str]:
        positive: list[mpq] = [portion.value for portion in allocation if portion.value]
        product = decimal(prod(positive, start=ONE))
        note = f"The product of the values is {product}, the most of {among}."
        if not positive:
            return [f"Nobody gets anything of value, in {among}."]
        if len(positive) < len(allocation):
            note = (
                f"In {among}, at most {len(positive)} of the agents get anything of value. "
                f"With so many, the product of their values is {product}, the most that it can be."
            )
        return [note, *price_notes(allocation, allocation.unconstrained)]
