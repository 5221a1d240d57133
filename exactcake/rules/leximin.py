"""Rule leximin: the largest smallest value, then the next. docs/efficiency.rst has the method."""

from collections.abc import Mapping

from exactcake.display.notation import decimal
from exactcake.model.geometry import Partition
from exactcake.model.rational import ONE
from exactcake.model.slots import GridDemand, Slots
from exactcake.results.allocation import Allocation
from exactcake.rules.efficient import COMMON_DETAILS, EfficientOffGrid, Problem, price_notes
from exactcake.rules.rule import Detail, DetailType
from exactcake.solvers.grid.goals import SortedWorths
from exactcake.solvers.grid.max_min import max_min
from exactcake.solvers.grid.optima import best_on_grid
from exactcake.solvers.grid.serving import Runs
from exactcake.solvers.optimum import Solved


class Leximin(EfficientOffGrid):
    """Sorted values are compared from the least up."""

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

    def best_on_grid(
        self, slots: Slots, floors: list[GridDemand], order: tuple[int, ...] | None
    ) -> Runs | None:
        # The least value is quick to find, and as a floor for everyone it narrows the tables.
        least = max_min(slots, floors, [ONE] * len(floors), order)
        if least is None:
            return None
        raised = [
            GridDemand(agent, max(worth, agent.at_least(least.ratio).worth))
            for agent, worth in floors
        ]
        return best_on_grid(slots, raised, order, SortedWorths)

    def measures(
        self, problem: Problem, pieces: Partition, unconstrained: Partition
    ) -> Mapping[str, object]:
        reached = tuple(sorted(problem.values(pieces)))
        possible = tuple(sorted(problem.values(unconstrained)))
        price = min(possible) - min(reached)
        return {"sorted_values": reached, "unconstrained_values": possible, "price": price}

    def verdict(self, allocation: Allocation, among: str) -> list[str]:
        reached = allocation.sorted_values
        possible = allocation.unconstrained_values
        notes = [
            f"The smallest value is {decimal(min(reached))}, the most of {among}; so is each "
            "next one, given those below it.",
            *price_notes(allocation, min(possible)),
        ]
        differing = [k for k, (ours, theirs) in enumerate(zip(reached, possible)) if ours != theirs]
        if differing and differing[0] > 0:  # A difference in the smallest value is the price.
            k = differing[0]
            notes.append(
                f"Value number {k + 1} from below could be {decimal(possible[k])}, "
                f"not {decimal(reached[k])}."
            )
        return notes
