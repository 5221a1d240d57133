"""Shrink a counterexample: fewer agents, fewer segments, simpler numbers."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple, TypeVar

from gmpy2 import mpq

from exactcake.model.errors import InputError
from exactcake.model.instance import Instance
from exactcake.model.rational import rational
from exactcake.model.valuation import Valuation

T = TypeVar("T")
Numbers = Sequence[mpq]


class _InstanceSize(NamedTuple):
    """Shrinking lowers these in order. `height` is the sum of all numerators and denominators."""

    agents: int
    numbers: int
    height: int


def shrink(instance: Instance, fails: Callable[[Instance], bool]) -> Instance:
    """Simplify the instance step by step, for as long as some step keeps `fails` true."""
    while True:
        found = next(filter(fails, _smaller(instance)), None)
        if found is None:
            return instance
        instance = found


def _smaller(instance: Instance) -> Iterator[Instance]:
    size = _size(instance)
    for other in _neighbours(instance):
        if _size(other) < size and other.setting.fits(len(other.names)):
            yield other


def _size(instance: Instance) -> _InstanceSize:
    numbers = [instance.separation]
    for v in instance.valuations:
        numbers += [*v.breakpoints, *v.densities]
    height = sum(abs(x.numerator) + x.denominator for x in numbers)
    return _InstanceSize(len(instance.names), len(numbers), height)


def _neighbours(instance: Instance) -> Iterator[Instance]:
    """Yield the instances that are one step away, the boldest steps first."""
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
