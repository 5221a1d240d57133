"""What the efficient rules share: an optimum under some fairness, beside the one under none."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.orders import can_meet
from exactcake.checker.passes import at_least
from exactcake.display.notation import decimal
from exactcake.display.table import Table
from exactcake.model.cumulative import Cumulative
from exactcake.model.errors import CertificateError, InputError, option, quoted
from exactcake.model.geometry import Partition
from exactcake.model.instance import Instance
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting
from exactcake.questions.options import permutation, require_few_agents
from exactcake.results.allocation import Allocation
from exactcake.rules.envy_free import MATRIX, matrix_of, matrix_tables
from exactcake.rules.guarantees import maximin_guarantees, maximin_notes
from exactcake.rules.placing import ORDER, ORDER_DETAIL
from exactcake.rules.rule import Detail, Form, Guarantee, Option, Options, Outcome, Rule

_FAIRNESS = {"mms": "that meet the guarantees", "envy-free": "that are envy-free", "none": ""}
COMMON_DETAILS = (
    Detail("fair", Form.TEXT, tuple(_FAIRNESS)),
    Detail("price", Form.NUMBER),
    Detail("unconstrained_pieces", Form.MATRIX),
    ORDER_DETAIL,
    MATRIX,
)


class Problem(NamedTuple):
    """Each agent's value must reach her floor. `order` is None where any will do."""

    agents: tuple[Cumulative, ...]
    setting: Setting
    order: tuple[int, ...] | None
    floors: tuple[mpq, ...]


class Efficient(Rule):
    options = (Option("fair", "KIND", "mms (the default), envy-free or none"), ORDER)

    @abstractmethod
    def best(self, problem: Problem) -> Partition | None:
        """Each agent's piece in the best allocation; None if the floors cannot be met."""

    @abstractmethod
    def best_envy_free(self, problem: Problem) -> Partition | None:
        """The same among envy-free allocations, which meet the maximin guarantees anyway."""

    @abstractmethod
    def measures(self, problem: Problem, fair: Partition, free: Partition) -> Mapping[str, object]:
        """The details that say how good the two allocations are, and the `price` between them."""

    @abstractmethod
    def verdict(self, allocation: Allocation, among: str) -> list[str]:
        """The notes on those details."""

    def solve(self, instance: Instance, options: Options) -> Outcome:
        fair, n, order = options.get("fair", "mms"), len(instance.names), None
        if not isinstance(fair, str) or fair not in _FAIRNESS:
            raise InputError(f"fair must be one of {', '.join(_FAIRNESS)}, not {quoted(fair)}")
        if "order" in options:
            order = tuple(permutation(instance, options["order"], "order"))
        require_few_agents(n, instance.setting, order is not None, fair == "envy-free")
        guarantees = [Guarantee(ZERO)] * n if fair == "none" else maximin_guarantees(instance)
        floors = tuple(guarantee.value for guarantee in guarantees)
        problem = Problem(tuple(instance.cumulatives), instance.setting, order, floors)
        pieces = self._fairest(problem, fair)
        unconstrained = problem._replace(floors=(ZERO,) * n)
        free = pieces if fair != "envy-free" and not any(floors) else self.best(unconstrained)
        assert free is not None
        details = {
            **self.measures(problem, pieces, free),
            "fair": fair,
            "order": order and tuple(instance.names[i] for i in order),
            "unconstrained_pieces": tuple(tuple(instance.setting.place(piece)) for piece in free),
            "matrix": matrix_of(instance, pieces) if fair == "envy-free" else None,
        }
        return Outcome(pieces, guarantees, details)

    def _fairest(self, problem: Problem, fair: str) -> Partition:
        owed = list(map(at_least, problem.agents, problem.floors))
        possible = problem.order is None or can_meet(owed, problem.setting, problem.order)
        solver = self.best_envy_free if fair == "envy-free" else self.best
        pieces = solver(problem) if possible else None
        if pieces is not None:
            return pieces
        if problem.order is None or (possible and fair == "mms"):
            raise CertificateError("no fair allocation was found, though there is one")
        wanted = "is envy-free" if fair == "envy-free" else "gives everyone her maximin guarantee"
        raise InputError(
            f"no allocation in this order {wanted}; choose another, such as the one that the rule "
            f"{fair} finds, or use {option('fair', 'none')}"
        )

    def notes(self, allocation: Allocation) -> list[str]:
        fair = allocation.details.get("fair", "none")
        among = ["all allocations", "in this order" if allocation.order else "", _FAIRNESS[fair]]
        promised = ["Nothing is guaranteed."] if fair == "none" else maximin_notes(allocation)
        if "price" not in allocation.details:
            return promised
        return [*promised, *self.verdict(allocation, " ".join(filter(None, among)))]

    def tables(self, allocation: Allocation) -> list[Table]:
        return matrix_tables(allocation)


def price_notes(allocation: Allocation, unconstrained: mpq) -> list[str]:
    if allocation.fair == "none":
        return []
    return [
        f"Without fairness it could be {decimal(unconstrained)}, "
        f"so the price of fairness is {decimal(allocation.price)}."
    ]
