"""Shrink a counterexample: fewer agents, fewer segments, simpler numbers."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain
from typing import TypeVar

from gmpy2 import mpq

from exactcake.experiments.columns import Columns
from exactcake.model.errors import InputError, TimeLimitError
from exactcake.model.instance import Instance
from exactcake.model.rational import rational
from exactcake.model.setting import ROWS
from exactcake.model.valuation import Valuation

T = TypeVar("T")
Numbers = Sequence[mpq]


def shrink(
    instance: Instance, failure: T, failure_on: Callable[[Instance], T | None]
) -> tuple[Instance, T]:
    """Simplify an instance that has this `failure`, for as long as `failure_on` still finds one.

    Return the last instance with its failure. A counterexample is worth having at any size, so
    the time limit only ends the shrinking.
    """
    size = _size(instance)
    untried = _neighbours(instance)
    with suppress(TimeLimitError):
        while (other := next(untried, None)) is not None:
            is_smaller = _size(other) < size and other.setting.fits(len(other.names))
            found = failure_on(other) if is_smaller else None
            if found is not None:
                instance = other
                failure = found
                size = _size(instance)
                untried = _neighbours(instance)
    return instance, failure


def _size(instance: Instance) -> tuple[int, int, int]:
    """Shrinking lowers the number of agents, or else of numbers, or else their height."""
    numbers = [instance.separation]
    for v in instance.valuations:
        numbers += [*v.breakpoints, *v.densities]
    height = sum(abs(x.numerator) + x.denominator for x in numbers)
    return len(instance.names), len(numbers), height


def _neighbours(instance: Instance) -> Iterator[Instance]:
    """Yield the instances that are one step away, the boldest steps first."""
    if instance.setting.has_grid:
        yield from _neighbours_among_items(instance)
        return
    agents = instance.valuations
    s = instance.separation
    if len(agents) > 1:
        for i in range(len(agents)):
            yield Instance(_without(agents, i), s, instance.shape)
    for simpler in _simpler(s):
        yield Instance(agents, simpler, instance.shape)
    for i, v in enumerate(agents):
        for points, densities in _edits(v.breakpoints, v.densities):
            with suppress(InputError):  # The points may be out of order, or the densities all 0.
                edited = Valuation(points, densities)
                yield Instance(_with(agents, i, edited), s, instance.shape)


def _neighbours_among_items(instance: Instance) -> Iterator[Instance]:
    """Yield the neighbours on a grid of rows, where all agents must keep the same breakpoints."""
    columns = Columns.of(instance)
    rows = columns.rows
    fewer_agents = [columns._replace(rows=tuple(_without(rows, i))) for i in range(1, len(rows))]
    for table in chain(fewer_agents, columns.simpler()):
        if table.worths and table.is_valid:
            yield table.instance(instance.shape, None, ROWS)


def _edits(points: Numbers, densities: Numbers) -> Iterator[tuple[Numbers, Numbers]]:
    """Yield breakpoints and densities with a segment dropped, or a number simplified."""
    inner = range(1, len(densities))
    for j in inner:
        for dropped in (j, j - 1):
            yield _without(points, j), _without(densities, dropped)
    yield points, [density / max(densities) for density in densities]
    for j, density in enumerate(densities):
        for simpler in (mpq(0), mpq(1), mpq(density // 2), *_simpler(density)):
            yield points, _with(densities, j, simpler)
    for j in inner:
        for simpler in _simpler(points[j]):
            yield _with(points, j, simpler), densities


def _simpler(number: mpq) -> Iterator[mpq]:
    """Yield the nearest fractions that have small denominators."""
    fraction = Fraction(int(number.numerator), int(number.denominator))
    for denominator in (1, 2, 3, 4, 6, 10, 20, 120):
        yield rational(fraction.limit_denominator(denominator))


def _with(items: Sequence[T], j: int, item: T) -> list[T]:
    return [*items[:j], item, *items[j + 1 :]]


def _without(items: Sequence[T], j: int) -> list[T]:
    return [*items[:j], *items[j + 1 :]]
