"""What the efficient rules share: an optimum under some fairness, beside the one under none."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

from gmpy2 import mpq

from exactcake.display.notation import decimal
from exactcake.display.table import Table
from exactcake.model.closed import trimmed
from exactcake.model.demand import Demand
from exactcake.model.errors import InputError, option, quoted
from exactcake.model.geometry import Partition
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, ZERO, count, rationals
from exactcake.model.support import (
    ENVY_FREE_OPTIMUM,
    require_support,
)
from exactcake.results.allocation import Allocation
from exactcake.rules.envy_free import MATRIX, matrix_of, matrix_tables, no_envy_free_allocation
from exactcake.rules.guarantees import floors_of, maximin_guarantees, maximin_notes, serve_floors
from exactcake.rules.options import entitlements_of, permutation
from exactcake.rules.placing import ORDER, ORDER_DETAIL
from exactcake.rules.rule import Detail, DetailType, Guarantee, Option, Options, Outcome, Rule
from exactcake.solvers.line.base import Line
from exactcake.solvers.line.choice import line_of
from exactcake.solvers.optimum import Certificates, Solved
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


class Problem(NamedTuple):
    """What an optimum is sought for. The `order` is None where any will do."""

    instance: Instance
    order: tuple[int, ...] | None
    weights: Sequence[mpq]

    def values(self, pieces: Partition) -> list[mpq]:
        """Each agent's value for her own piece."""
        return [v.value(piece) for v, piece in zip(self.instance.cumulatives, pieces)]


class Efficient(Rule):
    """A rule that optimises something. A subclass says what, and calls its solvers."""

    options: ClassVar[tuple[Option, ...]] = (
        Option("fair", "KIND", "mms (the default), envy-free or none"),
        ORDER,
    )

    @abstractmethod
    def best(self, problem: Problem, floors: list[Demand]) -> Solved[Partition | None]:
        """Each agent's piece in the best allocation that meets the floors."""

    def best_envy_free(self, problem: Problem) -> Solved[Partition | None]:
        """The same among envy-free allocations, which meet the maximin guarantees anyway."""
        raise InputError(f"the rule {self.name} has no envy-free optimum")

    def search(self, line: Line, problem: Problem, floors: list[Demand]) -> Solved[dict[str, Any]]:
        """Make sure that the floors can be met, and return the details on the orders tried.

        A rule that can take more agents in one order than in all may choose that `order` here.
        """
        require_few_agents(line, problem.order is not None)
        if problem.order is None:
            serve_floors(line, floors)
        return Solved({})

    @abstractmethod
    def measures(
        self, problem: Problem, pieces: Partition, unconstrained: Partition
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
        given = entitlements_of(instance, options.get("entitlements"))
        entitlements = rationals(given, "entitlements")
        if entitlements and min(entitlements) <= 0:
            raise InputError("entitlements: each must be more than 0")
        if entitlements and fair == "envy-free":
            raise InputError(f"entitlements do not combine with {option('fair', fair)}")
        line = line_of(instance)
        if fair == "envy-free":
            require_few_agents(line, order is not None, envy_free=True)

        n = len(instance.names)
        nothing = list(map(Demand, range(n)))
        guarantees = [Guarantee(ZERO)] * n
        if fair != "none":
            kinds = instance.setting.entitled_shares(instance.names, entitlements)
            count(max(kind.parts for kind in kinds), "the whole entitlement over the least")
            guarantees = maximin_guarantees(line, kinds)
        floors = floors_of(guarantees)
        if order is not None and serve(line, nothing, order) is None:
            raise InputError("order: allowed pieces do not fit in this order; choose another")
        if order is not None and serve(line, floors, order) is None:
            raise _unfair_order(fair)
        problem = Problem(instance, order, entitlements or [ONE] * n)
        scope, for_the_bound = self.search(line, problem, floors)
        if "order" in scope:
            problem = problem._replace(order=tuple(map(instance.index, scope["order"])))

        pieces, unconstrained, certificates = self._optima(problem, floors, fair)
        details = {
            **self.measures(problem, pieces, unconstrained),
            "fair": fair,
            "order": None if order is None else tuple(instance.names[i] for i in order),
            "entitlements": entitlements or None,
            "unconstrained_pieces": tuple(
                tuple(trimmed(instance.setting, piece)) for piece in unconstrained
            ),
            "matrix": matrix_of(instance, pieces) if fair == "envy-free" else None,
            **scope,
        }
        return Outcome(pieces, guarantees, details, {**certificates, **for_the_bound})

    def _optima(
        self, problem: Problem, floors: list[Demand], fair: str
    ) -> tuple[Partition, Partition, Certificates]:
        """The best pieces with the fairness, and the best without, which may happen to be fair."""
        unconstrained, certificates = self.best(problem, [Demand(floor.agent) for floor in floors])
        assert unconstrained is not None
        values = problem.values(unconstrained)
        if fair == "envy-free":
            pieces, further = self.best_envy_free(problem)
        elif any(value < floor.value for value, floor in zip(values, floors)):
            pieces, further = self.best(problem, floors)
        else:
            return unconstrained, unconstrained, certificates
        if pieces is None:
            raise no_envy_free_allocation() if problem.order is None else _unfair_order(fair)
        return pieces, unconstrained, {**certificates, **further}

    def notes(self, allocation: Allocation) -> list[str]:
        fair = allocation.details.get("fair", "none")
        among = ["all allocations", "in this order" if allocation.order else "", _FAIRNESS[fair]]
        promised = ["Nothing is guaranteed."] if fair == "none" else maximin_notes(allocation)
        if "price" not in allocation.details:
            return promised
        return [*promised, *self.verdict(allocation, " ".join(filter(None, among)))]

    def tables(self, allocation: Allocation) -> list[Table]:
        return matrix_tables(allocation)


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
    where = " in this order" if allocation.order else ""
    cost = allocation.price
    best = decimal(unconstrained)
    notes = [f"Without fairness it could be {best}{where}, so fairness costs {decimal(cost)}."]
    if allocation.rule in ("utilitarian", "leximin") and 0 < cost < unconstrained:
        ratio = unconstrained / (unconstrained - cost)
        notes.append(f"The price of fairness, best over fair, is {decimal(ratio)}.")
    return notes
