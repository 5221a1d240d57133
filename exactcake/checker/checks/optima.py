"""The promises of the efficient rules: an allocation is fair, and the best that is so fair.

Such a result holds two allocations: its own, and the best one with no fairness, from which the
price of fairness follows. Each must be the best in its *contest*. How that is shown depends on the
goal and on the fairness:

==========  ============================  ================================
Goal        With floors, or no fairness   Envy-free
==========  ============================  ================================
A total     Tables (`proofs.tables`)      One search (`proofs.trees`)
Leximin     `lemmas.leximin`              One search for each least sum
==========  ============================  ================================

If fairness costs nothing, the optimum without it proves the one with it.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.checks.pieces import check_order, check_separated
from exactcake.checker.checks.properties import ENVY_FREE, EXACTLY_SEPARATED, MAXIMIN, Property
from exactcake.checker.claims.searches import (
    SearchClaim,
    envy_free_search,
    leximin_goals,
    total_goal,
)
from exactcake.checker.claims.welfare import Welfare, WelfareClaim
from exactcake.checker.lemmas.leximin import leximin_beatable
from exactcake.checker.proofs.searches import prove_search
from exactcake.checker.proofs.tables import prove_welfare
from exactcake.checker.report import Audit, Rejected
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.rational import ZERO
from exactcake.results.allocation import Allocation

_FAIRNESS = {"mms": [MAXIMIN], "envy-free": [EXACTLY_SEPARATED, MAXIMIN, ENVY_FREE], "none": []}


def _fair_as_stated(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """The allocation is as fair as it says, and in the order that it says."""
    fair = allocation.details.get("fair")
    if fair not in _FAIRNESS:
        raise Rejected("the result does not say which fairness it has")
    if fair == "none" and any(portion.guarantee or portion.witness for portion in allocation):
        raise Rejected("with no fairness there are no guarantees")
    if fair != "envy-free" and allocation.matrix is not None:
        raise Rejected("only envy-free has a matrix")
    for needed in _FAIRNESS[fair]:
        needed.check(audit, instance, allocation)
    if allocation.order is not None:
        pieces = {portion.agent: portion.piece for portion in allocation}
        check_order(audit, instance, pieces, allocation.order)


class _Contest(NamedTuple):
    """These `pieces` are said to be the best that meet the `floors`, or that are `envy_free`.

    Pieces and floors are listed as the instance lists the agents.
    """

    name: str
    pieces: list[Piece]
    floors: tuple[mpq, ...]
    envy_free: bool
    order: tuple[int, ...] | None


def _contests(
    audit: Audit, instance: Instance, allocation: Allocation
) -> tuple[_Contest, _Contest]:
    """The contest with the stated fairness, and the one with none. This checks its pieces too."""
    rows = allocation.details.get("unconstrained_pieces", ())
    if [len(row) for row in rows] != [2] * len(allocation):
        raise Rejected("the optimum without fairness needs one piece for each agent")
    free = {portion.agent: Piece(*row) for portion, row in zip(allocation, rows)}
    check_separated(audit, "without fairness", list(free.values()), instance.setting)
    order = None
    if allocation.order is not None:
        check_order(audit, instance, free, allocation.order)
        order = tuple(map(instance.index, allocation.order))
    portions = [allocation[name] for name in instance.names]
    with_fairness = _Contest(
        name="the optimum",
        pieces=[portion.piece for portion in portions],
        floors=tuple(portion.guarantee for portion in portions),
        envy_free=allocation.details["fair"] == "envy-free",
        order=order,
    )
    without_fairness = _Contest(
        name="the optimum without fairness",
        pieces=[free[name] for name in instance.names],
        floors=(ZERO,) * len(portions),
        envy_free=False,
        order=order,
    )
    return with_fairness, without_fairness


def _require_details(allocation: Allocation, **true: object) -> None:
    for name, detail in true.items():
        if allocation.details.get(name) != detail:
            raise Rejected(f"'{name}' is wrong")


def _values(instance: Instance, contest: _Contest) -> list[mpq]:
    return [v.value(piece) for v, piece in zip(instance.cumulatives, contest.pieces)]


def _largest_sum(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """The sum of the values is as large as it can be."""
    fair, free = _contests(audit, instance, allocation)
    reached = sum(_values(instance, fair), ZERO)
    possible = sum(_values(instance, free), ZERO)
    price = possible - reached
    _require_details(allocation, objective=reached, unconstrained=possible, price=price)
    if price:
        _prove_total(audit, instance, fair, reached, shared=False)
    _prove_total(audit, instance, free, possible, shared=False)
    audit.checked.append("no allocation has a larger sum, with the stated fairness or without")


def _least_waste(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """Everyone's values for what nobody gets add up to the least that they can.

    That sum is n less the total of everyone's values for all the pieces.
    """
    fair, free = _contests(audit, instance, allocation)
    reached = sum((v.bundle_value(fair.pieces) for v in instance.cumulatives), ZERO)
    possible = sum((v.bundle_value(free.pieces) for v in instance.cumulatives), ZERO)
    price = possible - reached
    n = len(allocation)
    _require_details(allocation, objective=n - reached, unconstrained=n - possible, price=price)
    if price:
        _prove_total(audit, instance, fair, reached, shared=True)
    _prove_total(audit, instance, free, possible, shared=True)
    audit.checked.append("no allocation wastes less, with the stated fairness or without")


def _prove_total(
    audit: Audit, instance: Instance, contest: _Contest, total: mpq, shared: bool
) -> None:
    agents = tuple(instance.cumulatives)
    if contest.envy_free:
        goal = total_goal(len(agents), shared)
        search = envy_free_search(agents, instance.setting, contest.order, [goal])
        prove_search(audit, contest.name, SearchClaim(search, total))
    else:
        welfare = Welfare(instance.setting, agents, contest.floors, shared, contest.order)
        prove_welfare(audit, contest.name, WelfareClaim(welfare, total))


def _leximin(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """The smallest value is as large as it can be, then the next smallest, and so on."""
    fair, free = _contests(audit, instance, allocation)
    reached = tuple(sorted(_values(instance, fair)))
    possible = tuple(sorted(_values(instance, free)))
    price = possible[0] - reached[0]
    _require_details(allocation, sorted_values=reached, unconstrained_values=possible, price=price)
    if reached != possible:
        _prove_leximin(audit, instance, fair, reached)
    _prove_leximin(audit, instance, free, possible)
    audit.checked.append(
        "no allocation has better sorted values, with the stated fairness or without"
    )


def _prove_leximin(
    audit: Audit, instance: Instance, contest: _Contest, values: Sequence[mpq]
) -> None:
    agents = instance.cumulatives
    setting = instance.setting
    if not contest.envy_free:
        if leximin_beatable(agents, contest.floors, setting, contest.order, values):
            raise Rejected(f"{contest.name} can be beaten")
        return
    least_sums = list(accumulate(values))
    for k, least_sum in enumerate(least_sums):
        goals = leximin_goals(len(agents), least_sums[:k])
        search = envy_free_search(agents, setting, contest.order, goals)
        name = f"{contest.name}, for the {k + 1} least"
        prove_search(audit, name, SearchClaim(search, least_sum))


_FOR_THE_PRICE = ("unconstrained_pieces", "price")

FAIR_AS_STATED = Property(_fair_as_stated, covers=("fair", "order", "witness", "matrix"))
LARGEST_SUM = Property(_largest_sum, covers=("objective", "unconstrained", *_FOR_THE_PRICE))
LEAST_WASTE = Property(_least_waste, covers=("objective", "unconstrained", *_FOR_THE_PRICE))
LEXIMIN = Property(_leximin, covers=("sorted_values", "unconstrained_values", *_FOR_THE_PRICE))
