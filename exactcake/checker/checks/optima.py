"""The promises of the efficient rules: an allocation is fair, and the best that is so fair.

Such a result holds two allocations: its own, and the best one with no fairness, from which the
price of fairness follows. Each must be the best of its kind: in the stated order, if there is one,
and otherwise in any. An envy-free one is the best of those that are exactly separated. How that is
shown depends on the goal and on the fairness:

==========  ============================  ================================
Goal        With floors, or no fairness   Envy-free
==========  ============================  ================================
A total     Tables (`proofs.tables`)      One search (`proofs.trees`)
Leximin     `lemmas.leximin`              One search for each least sum
==========  ============================  ================================

On a grid, `lemmas.grid_tables` decides a total, and a product too. If fairness costs nothing, the
optimum without it proves the one with it.
"""

from collections.abc import Sequence
from itertools import accumulate
from math import prod
from operator import truediv
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.checks.allowed import check_allowed
from exactcake.checker.checks.bounds import check_bound
from exactcake.checker.checks.pieces import check_order, check_separated
from exactcake.checker.checks.properties import ENVY_FREE, EXACTLY_SEPARATED, MAXIMIN, Property
from exactcake.checker.claims.searches import (
    SearchClaim,
    envy_free_search,
    leximin_goals,
    total_goal,
)
from exactcake.checker.claims.welfare import Welfare, WelfareClaim
from exactcake.checker.lemmas.grid_tables import (
    PRODUCT,
    SHARED_SUM,
    SORTED_VALUES,
    SUM,
    Ranking,
    score_beatable,
)
from exactcake.checker.lemmas.leximin import leximin_beatable
from exactcake.checker.lemmas.line import GridLine, line_of
from exactcake.checker.proofs.tables import prove_welfare
from exactcake.checker.proofs.trees import prove_search
from exactcake.checker.report import Audit, Rejected
from exactcake.model.demand import Demand
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, ZERO
from exactcake.model.support import ENVY_FREE_OPTIMUM, works
from exactcake.results.allocation import Allocation

_FAIRNESS = {"mms": [MAXIMIN], "envy-free": [EXACTLY_SEPARATED, MAXIMIN, ENVY_FREE], "none": []}


def _fair_as_stated(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """The allocation is as fair as it says, and in the order that it says."""
    fair = allocation.details.get("fair")
    if fair not in _FAIRNESS:
        raise Rejected("the result does not say which fairness it has")
    if fair == "none" and any(portion.guarantee or portion.witness for portion in allocation):
        raise Rejected("with no fairness there are no guarantees")
    if fair == "envy-free" and not works(instance.setting, ENVY_FREE_OPTIMUM):
        raise Rejected("an envy-free optimum is not proved in this setting")
    if fair != "envy-free" and allocation.matrix is not None:
        raise Rejected("only envy-free has a matrix")
    for needed in _FAIRNESS[fair]:
        needed.check(audit, instance, allocation)
    if allocation.order is not None:
        pieces = {portion.agent: portion.piece for portion in allocation}
        check_order(audit, instance, pieces, allocation.order)


class _Optimum(NamedTuple):
    """These `pieces` are said to be the best that meet the `floors`, or that are `envy_free`.

    Pieces and floors are listed as the instance lists the agents.
    """

    name: str
    pieces: list[Piece]
    floors: tuple[mpq, ...]
    envy_free: bool
    order: tuple[int, ...] | None

    @property
    def demands(self) -> list[Demand]:
        """Each agent's demand for her floor."""
        return [Demand(i, floor) for i, floor in enumerate(self.floors)]


def _optima(audit: Audit, instance: Instance, allocation: Allocation) -> tuple[_Optimum, _Optimum]:
    """The optimum with the stated fairness, and the one with none.

    No earlier property has looked at the pieces of the second, so they are checked here.
    """
    rows = allocation.details.get("unconstrained_pieces", ())
    if [len(row) for row in rows] != [2] * len(allocation):
        raise Rejected("the optimum without fairness needs one piece for each agent")
    unfair = {portion.agent: Piece(*row) for portion, row in zip(allocation, rows)}
    check_separated(audit, "without fairness", list(unfair.values()), instance.setting)
    for agent, name in enumerate(instance.names):
        check_allowed(audit, instance, agent, [unfair[name]])
    order = None
    if allocation.order is not None:
        check_order(audit, instance, unfair, allocation.order)
        order = tuple(map(instance.index, allocation.order))
    portions = [allocation[name] for name in instance.names]
    with_fairness = _Optimum(
        name="the optimum",
        pieces=[portion.piece for portion in portions],
        floors=tuple(portion.guarantee for portion in portions),
        envy_free=allocation.details["fair"] == "envy-free",
        order=order,
    )
    without_fairness = _Optimum(
        name="the optimum without fairness",
        pieces=[unfair[name] for name in instance.names],
        floors=(ZERO,) * len(portions),
        envy_free=False,
        order=order,
    )
    return with_fairness, without_fairness


def _require_details(allocation: Allocation, **true: object) -> None:
    for name, detail in true.items():
        if allocation.details.get(name) != detail:
            raise Rejected(f"'{name}' is wrong")


def _none_better(how: str, fair: _Optimum) -> str:
    """Say just what has been proved."""
    where = "" if fair.order is None else " in this order"
    fairness = (
        "exactly separated and with no envy" if fair.envy_free else "with the stated fairness"
    )
    return f"no allocation{where} {how}, {fairness} or without fairness"


def _values(instance: Instance, optimum: _Optimum) -> list[mpq]:
    return [v.value(piece) for v, piece in zip(instance.cumulatives, optimum.pieces)]


def _largest_sum(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """The sum of the values is as large as it can be."""
    fair, unfair = _optima(audit, instance, allocation)
    reached = sum(_values(instance, fair), ZERO)
    possible = sum(_values(instance, unfair), ZERO)
    price = possible - reached
    _require_details(allocation, objective=reached, unconstrained=possible, price=price)
    if price:
        _prove_total(audit, instance, fair, reached, shared=False)
    _prove_total(audit, instance, unfair, possible, shared=False)
    audit.checked.append(_none_better("has a larger sum", fair))


def _least_waste(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """Everyone's values for what nobody gets add up to the least that they can.

    That sum is n less the total of everyone's values for all the pieces.
    """
    fair, unfair = _optima(audit, instance, allocation)
    reached = sum((v.bundle_value(fair.pieces) for v in instance.cumulatives), ZERO)
    possible = sum((v.bundle_value(unfair.pieces) for v in instance.cumulatives), ZERO)
    price = possible - reached
    n = len(allocation)
    _require_details(allocation, objective=n - reached, unconstrained=n - possible, price=price)
    if price:
        _prove_total(audit, instance, fair, reached, shared=True)
    _prove_total(audit, instance, unfair, possible, shared=True)
    audit.checked.append(_none_better("wastes less", fair))


def _prove_total(
    audit: Audit, instance: Instance, optimum: _Optimum, total: mpq, shared: bool
) -> None:
    agents = tuple(instance.cumulatives)
    if instance.setting.has_grid:
        _prove_on_grid(instance, optimum, SHARED_SUM if shared else SUM, [total])
    elif optimum.envy_free:
        goal = total_goal(len(agents), shared)
        search = envy_free_search(agents, instance.setting, optimum.order, [goal])
        prove_search(audit, optimum.name, SearchClaim(search, total))
    else:
        welfare = Welfare(instance.setting, agents, optimum.floors, shared, optimum.order)
        prove_welfare(audit, optimum.name, WelfareClaim(welfare, total))


def _leximin(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """The least value over entitlement is as large as it can be, then the next, and so on."""
    fair, unfair = _optima(audit, instance, allocation)
    listed = [portion.agent for portion in allocation]
    entitlements = dict(zip(listed, allocation.details.get("entitlements", ())))
    weights = [entitlements.get(name, ONE) for name in instance.names]
    reached = tuple(sorted(map(truediv, _values(instance, fair), weights)))
    possible = tuple(sorted(map(truediv, _values(instance, unfair), weights)))
    price = possible[0] - reached[0]
    _require_details(allocation, sorted_values=reached, unconstrained_values=possible, price=price)
    if reached != possible:
        _prove_leximin(audit, instance, fair, reached, weights)
    _prove_leximin(audit, instance, unfair, possible, weights)
    audit.checked.append(_none_better("has better sorted values", fair))
    if fair.order is None:
        if allocation.orders not in (None, "all") or "bound" in allocation.details:
            raise Rejected("'orders' is wrong")
    elif allocation.details.keys() & {"orders", "bound"}:
        check_bound(audit, instance, allocation, reached[0], fair.demands, weights)


def _prove_leximin(
    audit: Audit, instance: Instance, optimum: _Optimum, values: Sequence[mpq], weights: list[mpq]
) -> None:
    agents = instance.cumulatives
    setting = instance.setting
    if optimum.order and setting.has_grid and instance.slots.can_tabulate(len(values)):
        # Better sorted values have a least one that is no lower, and that narrows the tables.
        floors = tuple(max(floor, values[0] * w) for floor, w in zip(optimum.floors, weights))
        _prove_on_grid(instance, optimum._replace(floors=floors), SORTED_VALUES, values, weights)
        return
    if not optimum.envy_free:
        if leximin_beatable(line_of(instance), optimum.demands, optimum.order, values, weights):
            raise Rejected(f"{optimum.name} can be beaten")
        return
    least_sums = list(accumulate(values))
    for k, least_sum in enumerate(least_sums):
        goals = leximin_goals(len(agents), least_sums[:k])
        search = envy_free_search(agents, setting, optimum.order, goals)
        name = f"{optimum.name}, for the {k + 1} least"
        prove_search(audit, name, SearchClaim(search, least_sum))


def _largest_product(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """As many values as can be are positive, and their product is as large as it can be."""
    fair, unfair = _optima(audit, instance, allocation)
    reached = _values(instance, fair)
    possible = _values(instance, unfair)
    price = prod(possible) - prod(reached)
    _require_details(allocation, objective=prod(reached), unconstrained=prod(possible), price=price)
    if sorted(reached) != sorted(possible):
        _prove_on_grid(instance, fair, PRODUCT, reached)
    _prove_on_grid(instance, unfair, PRODUCT, possible)
    audit.checked.append(_none_better("has a larger product", fair))


def _prove_on_grid(
    instance: Instance,
    optimum: _Optimum,
    ranking: Ranking,
    values: Sequence[mpq],
    weights: Sequence[mpq] = (),
) -> None:
    line = GridLine(instance.cumulatives, instance.slots)
    if score_beatable(line, optimum.demands, optimum.order, ranking, values, weights):
        raise Rejected(f"{optimum.name} can be beaten")


_FOR_THE_PRICE = ("unconstrained_pieces", "price")

FAIR_AS_STATED = Property(_fair_as_stated, covers=("fair", "order", "witness", "matrix"))
LARGEST_SUM = Property(_largest_sum, covers=("objective", "unconstrained", *_FOR_THE_PRICE))
LEAST_WASTE = Property(_least_waste, covers=("objective", "unconstrained", *_FOR_THE_PRICE))
LARGEST_PRODUCT = Property(_largest_product, covers=("objective", "unconstrained", *_FOR_THE_PRICE))
LEXIMIN = Property(
    _leximin, covers=("sorted_values", "unconstrained_values", "orders", "bound", *_FOR_THE_PRICE)
)
