"""Check what the equitable, envy-free and balanced rules promise besides a guarantee."""

from exactcake.checker.passes import demand, earliest_end, in_any_order, in_order
from exactcake.checker.pieces import check_roll
from exactcake.checker.report import Audit
from exactcake.model import limits
from exactcake.model.errors import quoted
from exactcake.model.geometry import Piece, cut_open
from exactcake.model.instance import Instance
from exactcake.model.notation import brief
from exactcake.model.rational import ONE
from exactcake.model.results import (
    ALL_ORDERS,
    KNIFE_ORDER,
    Allocation,
)


def _equitable(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    amounts = {amount for p in allocation for amount in (p.value, p.guarantee)}
    audit.require(len(amounts) == 1, "the values and guarantees are not all equal")
    order = allocation.order or instance.names
    if check_roll(audit, instance.names, list(order)):
        pieces = [allocation[name].piece for name in order]
        if instance.shape == "pie":  # the order may begin anywhere on it
            pieces = min((pieces[j:] + pieces[:j] for j in range(len(pieces))), key=_disorder)
        audit.require(not _disorder(pieces), "the pieces are not in the stated order")
    audit.checked.append("all values are equal, and the pieces are in the stated order")


def _disorder(pieces: list[Piece]) -> bool:
    return pieces != sorted(pieces)


def _envy_free(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    matrix = tuple(tuple(instance[p.agent]._value(q.piece) for q in allocation) for p in allocation)
    audit.require(allocation.matrix == matrix, "the matrix of values is wrong")
    for portion, row in zip(allocation, matrix):
        envy = max(row) - portion.value
        audit.require(envy == 0, f"{quoted(portion.agent)} envies another piece by {brief(envy)}")
    audit.checked.append("the matrix of values is right, and nobody envies anybody")


def _balanced(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    s, span = instance.separation, cut_open(instance.span, instance.separation, instance.shape)
    scaled = any(portion.guarantee for portion in allocation)
    weights = {p.agent: p.guarantee if scaled else ONE for p in allocation}
    ratio = min(p.value / weights[p.agent] for p in allocation if weights[p.agent])
    audit.require(allocation.ratio == (ratio if scaled else None), "the stated ratio is wrong")
    everywhere = len(allocation) <= limits.BALANCED_AGENTS
    if not audit.require(
        allocation.orders == (ALL_ORDERS if everywhere else KNIFE_ORDER), "'orders' is wrong"
    ):
        return
    order = instance.names if everywhere else _knife_order(instance, allocation)
    wishes = [demand(instance[a], ratio * weights[a], strict=bool(weights[a])) for a in order]
    better = (in_any_order if everywhere else in_order)(wishes, s, span)
    audit.require(not better, "a higher ratio is possible")
    where = "any order" if everywhere else "Theorem 3.1's order"
    where += " on the pie cut open at its end" * (instance.shape == "pie")
    audit.checked.append(f"the smallest ratio is right, and cannot be beaten in {where}")


def _knife_order(instance: Instance, allocation: Allocation) -> tuple[str, ...]:
    x, end = instance.span
    waiting = {
        a: demand(instance[a], allocation[a].guarantee, strict=False) for a in instance.names
    }
    order = []
    while waiting:
        ends = {agent: earliest_end(wish, x, end) for agent, wish in waiting.items()}
        marks = {agent: end if y is None else y for agent, y in ends.items()}
        order.append(min(marks, key=marks.__getitem__))
        x = marks[order[-1]] + instance.separation
        del waiting[order[-1]]
    return tuple(order)


PROMISES = {"equitable": _equitable, "envy-free": _envy_free, "balanced": _balanced}
