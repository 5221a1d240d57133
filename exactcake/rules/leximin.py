"""Rule leximin: the largest smallest value, then the next. docs/efficiency.rst has the method."""

from collections.abc import Mapping

from exactcake.display.notation import decimal
from exactcake.model.geometry import Partition
from exactcake.results.allocation import Allocation
from exactcake.rules.efficient import COMMON_DETAILS, Efficient, Problem, price_notes
from exactcake.rules.rule import Detail, DetailType
from exactcake.solvers.optimum import Solved


class Leximin(Efficient):
    name = "leximin"
    summary = "The worst-off agent gets as much as fairness allows, then the next, and so on."
    details = (
        Detail("sorted_values", DetailType.NUMBERS),
        Detail("unconstrained_values", DetailType.NUMBERS),
        *COMMON_DETAILS,
    )

    def best(self, problem: Problem) -> Solved[Partition | None]:
        from exactcake.solvers.welfare.leximin import leximin

        return Solved(leximin(problem.agents, problem.floors, problem.setting, problem.order))

    def best_envy_free(self, problem: Problem) -> Solved[Partition | None]:
        from exactcake.solvers.welfare.envy_free import envy_free_leximin

        return envy_free_leximin(problem.agents, problem.setting, problem.order)

    def measures(self, problem: Problem, fair: Partition, free: Partition) -> Mapping[str, object]:
        reached, possible = (
            tuple(sorted(v.value(piece) for v, piece in zip(problem.agents, pieces)))
            for pieces in (fair, free)
        )
        price = min(possible) - min(reached)
        return {"sorted_values": reached, "unconstrained_values": possible, "price": price}

    def verdict(self, allocation: Allocation, among: str) -> list[str]:
        reached, possible = allocation.sorted_values, allocation.unconstrained_values
        notes = [
            f"The smallest value is {decimal(min(reached))}, the most of {among}; so is each "
            "next one, given those below it.",
            *price_notes(allocation, min(possible)),
        ]
        for place, (ours, theirs) in enumerate(zip(reached, possible), 1):
            if ours != theirs:
                later = (
                    f"Value number {place} from below could be {decimal(theirs)}, not "
                    f"{decimal(ours)}."
                )
                return notes if place == 1 else [*notes, later]
        return notes
