"""What the efficient rules share: an optimum under some fairness, beside the one under none."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence

from gmpy2 import mpq

from exactcake.display.notation import decimal
from exactcake.display.table import Table
from exactcake.model.closed import trimmed
from exactcake.model.cumulative import Cumulative
from exactcake.model.demand import Demand
from exactcake.model.errors import InputError, option, quoted
from exactcake.model.geometry import Partition
from exactcake.model.instance import Instance
from exactcake.model.rational import ZERO
from exactcake.model.support import (
    ENVY_FREE_OPTIMUM,
    require_support,
)
from exactcake.results.allocation import Allocation
from exactcake.rules.envy_free import MATRIX, matrix_of, matrix_tables, no_envy_free_allocation
from exactcake.rules.guarantees import floors_of, maximin_guarantees, maximin_notes, serve_floors
from exactcake.rules.options import permutation
from exactcake.rules.placing import ORDER, ORDER_DETAIL
from exactcake.rules.rule import Detail, DetailType, Guarantee, Option, Options, Outcome, Rule
from exactcake.solvers.line.choice import line_of
from exactcake.solvers.optimum import NO_CERTIFICATES, Solved
from exactcake.solvers.orders import serve
from exactcake.solvers.prover import require_few_agents

_FAIRNESS = {
    "mms": "that meet the guarantees",
    "envy-free": "that are exactly separated and envy-free",
    "none": "",
}
COMMON_DETAILS = (
    Detail("fair", DetailType.TEXT, tuple(_FAIRNESS)),
    Detail("price", DetailType.NUMBER),
    Detail("unconstrained_pieces", DetailType.MATRIX),
    ORDER_DETAIL,
    MATRIX,
)


class Efficient(Rule):
    """A rule that optimises something. A subclass says what, and calls its solvers."""

    options = (Option("fair", "KIND", "mms (the default), envy-free or none"), ORDER)

    @abstractmethod
    def best(
        self, instance: Instance, floors: list[Demand], order: tuple[int, ...] | None
    ) -> Solved[Partition | None]:
        """Each agent's piece in the best allocation that meets the floors, in `order` if given."""

    def best_envy_free(
        self, instance: Instance, order: tuple[int, ...] | None
    ) -> Solved[Partition | None]:
        """The same among envy-free allocations, which meet the maximin guarantees anyway."""
        raise InputError(f"the rule {self.name} has no envy-free optimum")

    @abstractmethod
    def measures(
        self, agents: Sequence[Cumulative], pieces: Partition, unconstrained: Partition
    ) -> Mapping[str, object]:
        """The details that say how good the two allocations are, and the `price` between them."""

    @abstractmethod
    def verdict(self, allocation: Allocation, among: str) -> list[str]:
        """The notes on those details."""

    def solve(self, instance: Instance, options: Options) -> Outcome:
        fair = options.get("fair", "mms")
        if not isinstance(fair, str) or fair not in _FAIRNESS:
            raise InputError(f"fair must be one of {', '.join(_FAIRNESS)}, not {quoted(fair)}")
        if fair == "envy-free":
            require_support(instance.setting, ENVY_FREE_OPTIMUM)
        order = None
        if "order" in options:
            order = tuple(permutation(instance, options["order"], "order"))
        line = line_of(instance)
        require_few_agents(line, order is not None, fair == "envy-free")

        no_guarantees = [Guarantee(ZERO)] * len(instance.names)
        guarantees = no_guarantees if fair == "none" else maximin_guarantees(line)
        floors = floors_of(guarantees)
        if order is None:
            serve_floors(line, floors)
        elif serve(line, floors_of(no_guarantees), order) is None:
            raise InputError("order: allowed pieces do not fit in this order; choose another")
        elif serve(line, floors, order) is None:
            raise _unfair_order(fair)

        # The best allocation without fairness gives the price, and may happen to be fair.
        unconstrained, certificates = self.best(instance, floors_of(no_guarantees), order)
        assert unconstrained is not None
        values = own_values(line.agents, unconstrained)
        if fair == "envy-free":
            pieces, further = self.best_envy_free(instance, order)
        elif any(value < floor.value for value, floor in zip(values, floors)):
            pieces, further = self.best(instance, floors, order)
        else:
            pieces, further = unconstrained, NO_CERTIFICATES
        if pieces is None:
            raise no_envy_free_allocation() if order is None else _unfair_order(fair)

        details = {
            **self.measures(line.agents, pieces, unconstrained),
            "fair": fair,
            "order": None if order is None else tuple(instance.names[i] for i in order),
            "unconstrained_pieces": tuple(
                tuple(trimmed(instance.setting, piece)) for piece in unconstrained
            ),
            "matrix": matrix_of(instance, pieces) if fair == "envy-free" else None,
        }
        return Outcome(pieces, guarantees, details, {**certificates, **further})

    def notes(self, allocation: Allocation) -> list[str]:
        fair = allocation.details.get("fair", "none")
        among = ["all allocations", "in this order" if allocation.order else "", _FAIRNESS[fair]]
        promised = ["Nothing is guaranteed."] if fair == "none" else maximin_notes(allocation)
        if "price" not in allocation.details:
            return promised
        return [*promised, *self.verdict(allocation, " ".join(filter(None, among)))]

    def tables(self, allocation: Allocation) -> list[Table]:
        return matrix_tables(allocation)


def own_values(agents: Sequence[Cumulative], pieces: Partition) -> list[mpq]:
    """Each agent's value for her own piece."""
    return [v.value(piece) for v, piece in zip(agents, pieces)]


def _unfair_order(fair: str) -> InputError:
    wanted = "is envy-free" if fair == "envy-free" else "gives everyone her maximin guarantee"
    return InputError(
        f"no allocation in this order {wanted}; choose another, such as the one that the rule "
        f"{fair} finds, or use {option('fair', 'none')}"
    )


def price_notes(allocation: Allocation, unconstrained: mpq) -> list[str]:
    """Say what the optimum would be without fairness, and so what fairness costs."""
    if allocation.fair == "none":
        return []
    return [
        f"Without fairness it could be {decimal(unconstrained)}, "
        f"so the price of fairness is {decimal(allocation.price)}."
    ]
