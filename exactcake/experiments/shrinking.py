"""Shrink a counterexample: fewer agents, fewer segments, simpler numbers."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import TypeVar

from gmpy2 import mpq

from exactcake.model.errors import InputError
from exactcake.model.instance import Instance
from exactcake.model.rational import rational
from exactcake.model.valuation import Valuation

T = TypeVar("T")
Numbers = Sequence[mpq]


def shrink(instance: Instance, fails: Callable[[Instance], bool]) -> Instance:
    """Take simplifying steps that keep the failure, until there is none."""
    while True:
        size = _size(instance)
        smaller = (
            other
            for other in _neighbours(instance)
            if _size(other) < size and other.setting.fits(len(other.names))
        )
        found = next(filter(fails, smaller), None)
        if found is None:
            return instance
        instance = found


def _size(instance: Instance) -> tuple[int, int, int]:
    numbers = [x for v in instance.valuations for x in (*v.breakpoints, *v.densities)]
    height = sum(abs(x.numerator) + x.denominator for x in (*numbers, instance.separation))
    return len(instance.names), len(numbers), height


def _neighbours(instance: Instance) -> Iterator[Instance]:
    agents, s, shape = instance.valuations, instance.separation, instance.shape
    for i in range(len(agents) if len(agents) > 1 else 0):
        yield Instance(_without(agents, i), s, shape)
    for simpler in _simpler(s):
        yield Instance(agents, simpler, shape)
    for i, v in enumerate(agents):
        for points, densities in _edits(v.breakpoints, v.densities):
            with suppress(InputError):  # unsorted, or worth nothing
                yield Instance(
                    [*agents[:i], Valuation(points, densities), *agents[i + 1 :]], s, shape
                )


def _edits(points: Numbers, densities: Numbers) -> Iterator[tuple[Numbers, Numbers]]:
    inner = range(1, len(densities))
    for j in inner:
        for dropped in (j, j - 1):
            yield _without(points, j), _without(densities, dropped)
    yield points, [density / max(densities) for density in densities]
    for j, density in enumerate(densities):
        for simpler in (mpq(0), mpq(1), mpq(density // 2), *_simpler(density)):
            yield points, [*densities[:j], simpler, *densities[j + 1 :]]
    for j in inner:
        for simpler in _simpler(points[j]):
            yield [*points[:j], simpler, *points[j + 1 :]], densities


def _simpler(number: mpq) -> Iterator[mpq]:
    fraction = Fraction(int(number.numerator), int(number.denominator))
    return (rational(fraction.limit_denominator(most)) for most in (1, 2, 3, 4, 6, 10, 20, 120))


def _without(items: Sequence[T], j: int) -> list[T]:
    return [*items[:j], *items[j + 1 :]]
