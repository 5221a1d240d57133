"""Search the orders of many agents for a high least ratio, and bound what any order can reach."""

from collections import Counter
from collections.abc import Sequence
from math import prod
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.certificates import Prices
from exactcake.model.demand import Demand, raised
from exactcake.model.rational import ONE, ZERO
from exactcake.solvers.knife import knife
from exactcake.solvers.line.base import Line, MaxMin, Point, Served
from exactcake.solvers.max_min import kinds_for, max_min
from exactcake.solvers.optimum import NO_CERTIFICATES, Certificates
from exactcake.solvers.orders import serve

# The tables may have so many entries: with a cell for each point of a grid, and with rough cells.
_EXACT_ENTRIES = 200_000
_ROUGH_ENTRIES = 40_000
# Each agent gets from so few to so many rough cells. With fewer, the knife proposes the orders.
_CELLS_EACH = range(3, 25)
_FEW_SETS = 4096
_BEAM_WIDTHS = (100, 2000)
# A bracket is closed once its ends are within this part of each other.
_PRECISION = mpq(1, 400)
_MOST_ROUNDS = 40
# In all the rounds together, the knife may make about so many marks.
_MOST_MARKS = 10**7
# A load must pass 1 by this much to outlast the rounding of its prices.
_CLEARLY_OVER = 1 + 1e-5


class Crowd(NamedTuple):
    """The `best` order that was found. If there is a `bound`, no order has a higher ratio."""

    best: MaxMin
    bound: mpq | None
    certificates: Certificates


def is_crowd(line: Line, floors: Sequence[Demand], weights: Sequence[mpq], most: int) -> bool:
    """Whether a pass over all sets is out of reach, where it is not for `most` agents.

    Agents of one kind come in one order, and so do the pinned ones. That may leave few sets.
    """
    if len(floors) <= most:
        return False
    pinned = line.pinned(floors)
    kinds = kinds_for(line, floors, weights)
    counts = Counter(kind for i, kind in enumerate(kinds) if i not in pinned)
    sets = prod(count + 1 for count in (len(pinned), *counts.values()))
    return bool(sets > min(2**most, _FEW_SETS))


def search_orders(
    line: Line,
    floors: Sequence[Demand],
    weights: Sequence[mpq],
    opening: mpq | None,
    guarantees: Sequence[Demand],
) -> Crowd | None:
    """Return the best order that bisection on the ratio finds; None if none meets the guarantees.

    The search starts from an order that meets the `guarantees`, and keeps to the `floors`.
    The ratio `low` has been reached, and no order was found to beat `high`. The relaxation allows
    more than `plausible`, and rules out more than `bound`. Each round halves one of the two ranges.
    """
    first = line.point(line.setting.start if opening is None else opening)

    def best_in(order: Sequence[int] | None) -> MaxMin | None:
        return None if order is None else max_min(line, floors, weights, order, opening)

    served = _serving_many(line, guarantees, first, opening)
    if served is None and (order := _propose(line, guarantees, first, opening).order):
        served = serve(line, guarantees, order, opening)
    served = served or serve(line, guarantees, None, opening)
    best = best_in(served.order if served else None)
    if best is None:
        return None

    low = plausible = target = best.ratio
    high = bound = ONE / max(weights)
    certificates = NO_CERTIFICATES
    tried = set()
    for _ in range(min(_MOST_ROUNDS, _MOST_MARKS // len(floors) ** 2)):
        tried.add(target)
        demands = raised(floors, weights, target, strict=True)
        order, prices = _propose(line, demands, best.served.opening, opening)
        found = best_in(order)
        if found is not None:
            best = max(best, found, key=lambda candidate: candidate.ratio)
        if prices is not None:
            bound = min(bound, line.lowest_alike(weights, target))
            certificates = {tuple(raised(floors, weights, bound, strict=True)): prices}
        else:
            plausible = max(plausible, target, best.ratio)
        low = max(low, best.ratio, target if order else ZERO)
        high = min(high, bound, high if order else target)

        if high - low > high * _PRECISION:
            target = (low + high) / 2
        elif certificates and bound - plausible > bound * _PRECISION:
            target = (plausible + bound) / 2
        elif certificates and best.ratio < bound and best.ratio not in tried:
            target = best.ratio
        else:
            break
    return Crowd(best, max(bound, best.ratio) if certificates else None, certificates)


def _serving_many(
    line: Line, guarantees: Sequence[Demand], first: Point, opening: mpq | None
) -> Served | None:
    """Meet the guarantees by the knife, and give something to as many agents as it finds room for.

    The knife serves a demand of nothing at once, so the furthest wishes are tried first.
    """
    something = [demand.more_than(ZERO) for demand in guarantees]
    if served := knife(line, something, opening):
        return served
    demands = list(guarantees)
    served = knife(line, demands, opening)
    ends = {i: line.step(demand)(first) for i, demand in enumerate(something) if demand.strict}
    hopeful = sorted(((end, i) for i, end in ends.items() if end is not None), reverse=True)
    for _, i in hopeful[: _MOST_MARKS // len(demands) ** 2]:
        if more := knife(line, [*demands[:i], something[i], *demands[i + 1 :]], opening):
            demands[i] = something[i]
            served = more
    return served


class _Proposal(NamedTuple):
    """An `order` that may meet some demands; or `prices` that rule them out; or neither."""

    order: Sequence[int] | None
    prices: Prices | None = None


def _propose(line: Line, demands: Sequence[Demand], first: Point, opening: mpq | None) -> _Proposal:
    """Tabulate the demands' steps from the `first` point on, as finely as can be afforded."""
    from exactcake.solvers.crowd.beam import beam_order
    from exactcake.solvers.crowd.prices import as_certificate, exact_cells, relax, rough_cells

    n = len(demands)
    points = line.all_points(first)
    cells_each = min(_CELLS_EACH[-1], _ROUGH_ENTRIES // n**2)
    if points is not None and n * len(points) <= _EXACT_ENTRIES:
        cells = exact_cells(line, demands, points)
    elif cells_each in _CELLS_EACH:
        points = None
        cells = rough_cells(line, demands, first, n * cells_each)
    else:
        served = knife(line, demands, opening)
        return _Proposal(served.order if served else None)
    relaxation = relax(cells)
    if relaxation.load > _CLEARLY_OVER:
        return _Proposal(None, None if points is None else as_certificate(relaxation, points.start))
    orders = (beam_order(cells, relaxation, width) for width in _BEAM_WIDTHS)
    return _Proposal(next(filter(None, orders), None))
