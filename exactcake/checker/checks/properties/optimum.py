"""What the properties of the efficient rules share: two allocations, each the best of its kind."""

from typing import NamedTuple, TypeVar

from gmpy2 import mpq

from exactcake.checker.checks.pieces import check_separated
from exactcake.checker.checks.properties.in_order import check_order
from exactcake.checker.report import Audit
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.rational import ZERO
from exactcake.results.allocation import Allocation

T = TypeVar("T")


class Contest(NamedTuple):
    """These `pieces` are said to be the best that meet the `floors`, or that are `envy_free`."""

    name: str
    pieces: list[Piece]
    floors: tuple[mpq, ...]
    envy_free: bool
    order: tuple[int, ...] | None


def contests(audit: Audit, instance: Instance, allocation: Allocation) -> list[Contest]:
    """The allocation, and then the one that it shows for no fairness; none if that is malformed."""
    portions, rows = (
        [allocation[name] for name in instance.names],
        allocation.details.get("unconstrained_pieces", ()),
    )
    if [len(row) for row in rows] != [2] * len(portions):
        audit.fail("the optimum without fairness needs one piece for each agent")
        return []
    free = {portion.agent: Piece(*row) for portion, row in zip(allocation, rows)}
    check_separated(audit, "without fairness", list(free.values()), instance.setting)
    order = None
    if allocation.order is not None:
        check_order(audit, instance, free, allocation.order)
        order = tuple(map(instance.index, allocation.order))
    floors, envy_free = (
        tuple(p.guarantee for p in portions),
        allocation.details["fair"] == "envy-free",
    )
    fair = Contest("the optimum", [p.piece for p in portions], floors, envy_free, order)
    pieces = [free[name] for name in instance.names]
    unfair = Contest("the optimum without fairness", pieces, (ZERO,) * len(pieces), False, order)
    return [] if audit.reasons else [fair, unfair]


def to_prove(found: list[Contest], scores: list[T]) -> list[tuple[Contest, T]]:
    """If fairness costs nothing, the optimum without it proves the one with it."""
    pairs = list(zip(found, scores))
    return pairs[1:] if scores[0] == scores[1] else pairs
