"""What the efficient rules share: an optimum under some fairness, beside the one under none."""

from abc import abstractmethod
from collections.abc import Mapping
from operator import ge
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.lemmas.orders import can_meet
from exactcake.checker.lemmas.passes import at_least
from exactcake.display.notation import decimal
from exactcake.display.table import Table
from exactcake.model import limits
from exactcake.model.constraints import refuse_on_grid
from exactcake.model.cumulative import Cumulative
from exactcake.model.errors import CertificateError, InputError, option, quoted
from exactcake.model.geometry import Partition
from exactcake.model.instance import Instance
from exactcake.model.rational import ZERO, count
from exactcake.model.setting import Setting
from exactcake.model.slots import GridDemand, Slots
from exactcake.results.allocation import Allocation
from exactcake.rules.envy_free import MATRIX, matrix_of, matrix_tables
from exactcake.rules.guarantees import maximin_guarantees, maximin_notes, served_on_grid
from exactcake.rules.options import permutation
from exactcake.rules.placing import ORDER, ORDER_DETAIL
from exactcake.rules.rule import Detail, DetailType, Guarantee, Option, Options, Outcome, Rule
from exactcake.solvers.closed import trimmed
from exactcake.solvers.grid.serving import Runs, Server
from exactcake.solvers.grid.tidying import handed_out
from exactcake.solvers.optimum import NO_CERTIFICATES, Certificates, Solved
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


class Problem(NamedTuple):
    """Each agent's value must reach her floor. `order` is None where any will do."""

    agents: tuple[Cumulative, ...]
    setting: Setting
    order: tuple[int, ...] | None
    floors: tuple[mpq, ...]

    def values(self, pieces: Partition) -> list[mpq]:
        """Each agent's value for her own piece."""
        return [v.value(piece) for v, piece in zip(self.agents, pieces)]


class Optima(NamedTuple):
    """Each agent's piece in the best allocation with the fairness, and in the best without."""

    fair: Partition
    unconstrained: Partition
    certificates: Certificates = NO_CERTIFICATES


class Efficient(Rule):
    """A rule that optimises something on a grid. A subclass says what, and calls its solvers."""

    options = (
        Option("fair", "KIND", "mms (the default), none, or without a grid envy-free"),
        ORDER,
    )
    takes_grid = True

    @abstractmethod
    def best_on_grid(
        self, slots: Slots, floors: list[GridDemand], order: tuple[int, ...] | None
    ) -> Runs | None:
        """Each agent's piece in the best allocation; None if the floors cannot be met."""

    @abstractmethod
    def measures(
        self, problem: Problem, pieces: Partition, unconstrained: Partition
    ) -> Mapping[str, object]:
        """The details that say how good the two allocations are, and the `price` between them."""

    @abstractmethod
    def verdict(self, allocation: Allocation, among: str) -> list[str]:
        """The notes on those details."""

    def solve(self, instance: Instance, options: Options) -> Outcome:
        n = len(instance.names)
        fair = options.get("fair", "mms")
        if not isinstance(fair, str) or fair not in _FAIRNESS:
            raise InputError(f"fair must be one of {', '.join(_FAIRNESS)}, not {quoted(fair)}")
        if fair == "envy-free":
            refuse_on_grid(instance.setting, option("fair", fair))
        order = None
        if "order" in options:
            order = tuple(permutation(instance, options["order"], "order"))
        if not instance.setting.has_grid:
            require_few_agents(n, instance.setting, order is not None, fair == "envy-free")
        elif order is None:
            count(n, "the number of agents, unless the order is fixed,", limits.BALANCED_AGENTS)
        guarantees = [Guarantee(ZERO)] * n if fair == "none" else maximin_guarantees(instance)
        floors = tuple(guarantee.value for guarantee in guarantees)
        problem = Problem(tuple(instance.cumulatives), instance.setting, order, floors)
        pieces, unconstrained, certificates = self.optima(instance, problem, fair)
        details = {
            **self.measures(problem, pieces, unconstrained),
            "fair": fair,
            "order": None if order is None else tuple(instance.names[i] for i in order),
            "unconstrained_pieces": tuple(
                tuple(instance.setting.place(piece)) for piece in unconstrained
            ),
            "matrix": matrix_of(instance, pieces) if fair == "envy-free" else None,
        }
        return Outcome(pieces, guarantees, details, certificates)

    def optima(self, instance: Instance, problem: Problem, fair: str) -> Optima:
        """The two optima on the grid. The one without fairness may happen to be fair."""
        slots = instance.slots
        order = problem.order
        floors = [agent.at_least(floor) for agent, floor in zip(slots.agents, problem.floors)]
        no_floors = [agent.at_least(ZERO) for agent in slots.agents]
        if order is None:
            served_on_grid(instance, floors)
        elif Server(slots, order).serve(no_floors) is None:
            raise InputError("order: allowed pieces do not fit in this order; choose another")
        elif Server(slots, order).serve(floors) is None:
            raise _unfair_order(fair)

        def best(demands: list[GridDemand]) -> Partition:
            runs = self.best_on_grid(slots, demands, order)
            if runs is None:
                raise CertificateError("no allocation was found, though there is one")
            return handed_out(slots, runs, order)

        unconstrained = best(no_floors)
        is_fair = all(map(ge, problem.values(unconstrained), problem.floors))
        return Optima(unconstrained if is_fair else best(floors), unconstrained)

    def notes(self, allocation: Allocation) -> list[str]:
        fair = allocation.details.get("fair", "none")
        among = ["all allocations", "in this order" if allocation.order else "", _FAIRNESS[fair]]
        promised = ["Nothing is guaranteed."] if fair == "none" else maximin_notes(allocation)
        if "price" not in allocation.details:
            return promised
        return [*promised, *self.verdict(allocation, " ".join(filter(None, among)))]

    def tables(self, allocation: Allocation) -> list[Table]:
        return matrix_tables(allocation)


class EfficientOffGrid(Efficient):
    """An efficient rule that also works with no grid, where its optimum is still rational."""

    @abstractmethod
    def best(self, problem: Problem) -> Solved[Partition | None]:
        """Each agent's piece in the best allocation; None if the floors cannot be met."""

    @abstractmethod
    def best_envy_free(self, problem: Problem) -> Solved[Partition | None]:
        """The same among envy-free allocations, which meet the maximin guarantees anyway."""

    def optima(self, instance: Instance, problem: Problem, fair: str) -> Optima:
        if instance.setting.has_grid:
            return super().optima(instance, problem, fair)
        with_fairness = self._best_fair(problem, fair)
        without_fairness = with_fairness
        if fair == "envy-free" or any(problem.floors):
            no_floors = (ZERO,) * len(problem.floors)
            without_fairness = self._best_fair(problem._replace(floors=no_floors), "none")
        certificates = {**with_fairness.certificates, **without_fairness.certificates}
        return Optima(with_fairness.answer, without_fairness.answer, certificates)

    def _best_fair(self, problem: Problem, fair: str) -> Solved[Partition]:
        """The best allocation with this fairness. An order that has none is refused."""
        if problem.order is not None and fair != "none":
            owed = list(map(at_least, problem.agents, problem.floors))
            if not can_meet(owed, problem.setting, problem.order):
                raise _unfair_order(fair)
        solver = self.best_envy_free if fair == "envy-free" else self.best
        pieces, certificates = solver(problem)
        if pieces is not None:
            may_move = problem.order is None and fair != "envy-free"
            owners = problem.agents if may_move else None
            return Solved(trimmed(problem.setting, pieces, owners), certificates)
        if problem.order is not None and (fair == "envy-free" or problem.setting.is_constrained):
            raise _unfair_order(fair)
        raise CertificateError("no fair allocation was found, though there is one")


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
