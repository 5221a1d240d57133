"""Rule leximin: the largest smallest value, then the next. docs/efficiency.rst has the method."""

from collections.abc import Mapping, Sequence

from exactcake.display.notation import decimal
from exactcake.model.cumulative import Cumulative
from exactcake.model.demand import Demand
from exactcake.model.geometry import Partition
from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation
from exactcake.rules.efficient import COMMON_DETAILS, Efficient, own_values, price_notes
from exactcake.rules.rule import Detail, DetailType
from exactcake.solvers.leximin import leximin
from exactcake.solvers.line.choice import line_of
from exactcake.solvers.optimum import Solved


class Leximin(Efficient):
    """Sorted values are compared from the least up."""

    name = "leximin"
    summary = "The worst-off agent gets as much as fairness allows, then the next, and so on."
    details = (
        Detail("sorted_values", DetailType.NUMBERS),
        Detail("unconstrained_values", DetailType.NUMBERS),
        *COMMON_DETAILS,
    )

    def best(
        self, instance: Instance, floors: list[Demand], order: tuple[int, ...] | None
    ) -> Solved[Partition | None]:
        return Solved(leximin(line_of(instance), floors, order))

    def best_envy_free(
        self, instance: Instance, order: tuple[int, ...] | None
    ) -> Solved[Partition | None]:
        from exactcake.solvers.welfare.envy_free import envy_free_leximin

        return envy_free_leximin(instance.cumulatives, instance.setting, order)

    def measures(
        self, agents: Sequence[Cumulative], pieces: Partition, unconstrained: Partition
    ) -> Mapping[str, object]:
        reached = tuple(sorted(own_values(agents, pieces)))
        possible = tuple(sorted(own_values(agents, unconstrained)))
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
