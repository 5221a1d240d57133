"""Rule leximin: the largest smallest value, then the next. docs/efficiency.rst has the method."""

from collections.abc import Mapping
from operator import truediv
from typing import Any

from exactcake.display.notation import brief, decimal
from exactcake.model.demand import Demand
from exactcake.model.geometry import Partition
from exactcake.results.allocation import Allocation
from exactcake.rules.efficient import COMMON_DETAILS, Efficient, Problem, price_notes
from exactcake.rules.guarantees import serve_floors, unmet_guarantees
from exactcake.rules.rule import Detail, DetailType, Option
from exactcake.rules.scope import ALL_ORDERS, BOUND, ORDERS, OWN_ORDER, crowd_details, scope_note
from exactcake.solvers.crowd.search import is_crowd, search_orders
from exactcake.solvers.leximin import leximin
from exactcake.solvers.line.base import Line
from exactcake.solvers.line.choice import line_of
from exactcake.solvers.optimum import Solved


class Leximin(Efficient):
    """Sorted values are compared from the least up."""

    name = "leximin"
    summary = "The worst-off agent gets as much as fairness allows, then the next, and so on."
    options = (
        *Efficient.options,
        Option("entitlements", "NAME=W,...", "values count per entitlement", is_list=True),
    )
    details = (
        Detail("sorted_values", DetailType.NUMBERS),
        Detail("unconstrained_values", DetailType.NUMBERS),
        Detail("entitlements", DetailType.NUMBERS),
        ORDERS,
        BOUND,
        *COMMON_DETAILS,
    )

    def search(self, line: Line, problem: Problem, floors: list[Demand]) -> Solved[dict[str, Any]]:
        if problem.order is not None:
            return Solved({"orders": OWN_ORDER})
        if not is_crowd(line, floors, problem.weights, line.most_agents):
            serve_floors(line, floors)
            return Solved({"orders": ALL_ORDERS})
        crowd = search_orders(line, floors, problem.weights, None, floors)
        if crowd is None:
            raise unmet_guarantees()
        return Solved(crowd_details(problem.instance, crowd), crowd.certificates)

    def best(self, problem: Problem, floors: list[Demand]) -> Solved[Partition | None]:
        line = line_of(problem.instance)
        served = leximin(line, floors, problem.weights, problem.order)
        return Solved(served and line.tidied(floors, served, in_order=problem.order is not None))

    def best_envy_free(self, problem: Problem) -> Solved[Partition | None]:
        from exactcake.solvers.welfare.envy_free import envy_free_leximin

        instance, order, _ = problem
        return envy_free_leximin(instance.cumulatives, instance.setting, order)

    def measures(
        self, problem: Problem, pieces: Partition, unconstrained: Partition
    ) -> Mapping[str, object]:
        reached = tuple(sorted(map(truediv, problem.values(pieces), problem.weights)))
        possible = tuple(sorted(map(truediv, problem.values(unconstrained), problem.weights)))
        price = min(possible) - min(reached)
        return {"sorted_values": reached, "unconstrained_values": possible, "price": price}

    def verdict(self, allocation: Allocation, among: str) -> list[str]:
        reached = allocation.sorted_values
        possible = allocation.unconstrained_values
        what = "value over entitlement" if "entitlements" in allocation.details else "value"
        least = decimal(reached[0])
        notes = [
            f"The smallest {what} is {least}, the most of {among}; so is each next one, given "
            "those below it."
        ]
        if "bound" in allocation.details:
            notes = [
                f"The smallest {what} is {least}, {scope_note(allocation, reached[0])}",
                f"Each next one, given those below it, is the most of {among}.",
            ]
        elif allocation.orders == OWN_ORDER:
            notes.append("Another order may do better.")
        if "entitlements" in allocation.details:
            pairs = zip(allocation, allocation.details["entitlements"])
            listed = ", ".join(f"{portion.agent} {brief(w)}" for portion, w in pairs if w != 1)
            notes.append(f"Entitlements other than 1: {listed or 'none'}.")
        notes += price_notes(allocation, possible[0])
        differing = [k for k, (ours, theirs) in enumerate(zip(reached, possible)) if ours != theirs]
        if differing and differing[0] > 0:  # A difference in the smallest value is the price.
            k = differing[0]
            notes.append(
                f"Value number {k + 1} from below could be {decimal(possible[k])}, "
                f"not {decimal(reached[k])}."
            )
        return notes
