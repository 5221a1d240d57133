"""Long columns of rationals, kept as integers over one denominator.

A solve reads a few thousand numbers of a million, so each `mpq` is made only when it is read. The
functions here take such a column or any other sequence, and give the same answer for both.
"""

import operator
from array import array
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, islice, repeat
from typing import Any

from gmpy2 import mpq

from exactcake.model.limits import bounded
from exactcake.model.rational import ZERO

LONG = 50_000
"""Shorter columns are plain tuples, which are quicker to search."""
_SMALL = 2**62


class Scaled(Sequence[mpq]):
    """The rationals ``numerators[j] / denominator``, for a positive denominator."""

    def __init__(self, numerators: Sequence[int], denominator: int) -> None:
        self.numerators = numerators
        self.denominator = denominator

    def __len__(self) -> int:
        return len(self.numerators)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return Scaled(self.numerators[index], self.denominator)
        return mpq(self.numerators[index], self.denominator)

    def __iter__(self) -> Iterator[mpq]:
        return map(mpq, self.numerators, repeat(self.denominator))

    def __contains__(self, number: Any) -> bool:
        scaled = number * self.denominator
        if scaled != int(scaled):
            return False
        small = _small(self.numerators)
        if small is not None and abs(scaled) < _SMALL:
            return bool((small == int(scaled)).any())
        return int(scaled) in self.numerators


class _Combined(Sequence[mpq]):
    """The numbers ``operation(first[j], second[j])``, each worked out when it is read."""

    def __init__(self, operation: Any, first: Sequence[mpq], second: Sequence[mpq]) -> None:
        self._operation = operation
        self._first = first
        self._second = second

    def __len__(self) -> int:
        return len(self._first)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return _Combined(self._operation, self._first[index], self._second[index])
        return self._operation(self._first[index], self._second[index])

    def __iter__(self) -> Iterator[mpq]:
        return map(self._operation, self._first, self._second)


class _Floats(Sequence[float]):
    """The float nearest to each number of a column, worked out when it is read."""

    def __init__(self, numbers: Scaled) -> None:
        self._numerators = numbers.numerators
        self._denominator = numbers.denominator

    def __len__(self) -> int:
        return len(self._numerators)

    def __getitem__(self, index: Any) -> Any:
        return self._numerators[index] / self._denominator

    def __iter__(self) -> Iterator[float]:
        return map(operator.truediv, self._numerators, repeat(self._denominator))


def packed(integers: list[int]) -> Sequence[int]:
    """Store the integers in 8 bytes each if they fit, and otherwise return them as they are."""
    try:
        return array("q", integers)
    except OverflowError:
        return integers


def _small(integers: Sequence[int]) -> Any:
    """View packed integers as a NumPy array, if no difference of two can overflow; else None."""
    if not isinstance(integers, array) or len(integers) < LONG:
        return None
    import numpy

    view = numpy.frombuffer(integers, dtype=numpy.int64)
    return view if view.min() > -_SMALL and view.max() < _SMALL else None


def joined(parts: Sequence[Sequence[int]]) -> Sequence[int]:
    """Concatenate sequences of integers. The result is packed if every part is."""
    arrays = [part for part in parts if isinstance(part, array)]
    if len(arrays) < len(parts):
        return list(chain.from_iterable(parts))
    return array("q", b"".join(map(bytes, arrays)))


def greatest(numbers: Sequence[mpq]) -> mpq:
    """Return the largest of the numbers."""
    if isinstance(numbers, Scaled):
        small = _small(numbers.numerators)
        most = max(numbers.numerators) if small is None else int(small.max())
        return mpq(most, numbers.denominator)
    return max(numbers)


def least(numbers: Sequence[mpq]) -> mpq:
    """Return the smallest of the numbers."""
    if isinstance(numbers, Scaled):
        small = _small(numbers.numerators)
        fewest = min(numbers.numerators) if small is None else int(small.min())
        return mpq(fewest, numbers.denominator)
    return min(numbers)


def differences(points: Sequence[mpq]) -> Sequence[mpq]:
    """Return the distance from each point to the next."""
    if isinstance(points, Scaled):
        numerators = points.numerators
        if (small := _small(numerators)) is not None:
            return Scaled(array("q", (small[1:] - small[:-1]).tobytes()), points.denominator)
        widths = list(map(operator.sub, islice(numerators, 1, None), numerators))
        return Scaled(packed(widths), points.denominator)
    return tuple(map(operator.sub, points[1:], points))


def running_sums(numbers: Sequence[mpq]) -> Sequence[mpq]:
    """Return 0, and then the sum up to and including each number."""
    if isinstance(numbers, Scaled):
        small = _small(numbers.numerators)
        if small is not None and int(abs(small).max()) * len(small) < _SMALL:
            return Scaled(array("q", bytes(8) + small.cumsum().tobytes()), numbers.denominator)
        sums = list(accumulate(numbers.numerators, initial=0))
        return Scaled(packed(sums), numbers.denominator)
    return bounded(accumulate(numbers, initial=ZERO), len(numbers))


def products(first: Sequence[mpq], second: Sequence[mpq]) -> Sequence[mpq]:
    """Multiply two columns, entry by entry."""
    if isinstance(first, Scaled) and isinstance(second, Scaled):
        integers = packed(list(map(operator.mul, first.numerators, second.numerators)))
        return Scaled(integers, first.denominator * second.denominator)
    return _Combined(operator.mul, first, second)


def quotients(first: Sequence[mpq], second: Sequence[mpq]) -> Sequence[mpq]:
    """Divide the first column by the second, entry by entry."""
    if isinstance(first, Scaled):
        return _Combined(operator.truediv, first, second)
    return bounded(map(operator.truediv, first, second), len(first))


def as_floats(numbers: Sequence[mpq]) -> Sequence[float]:
    """Round each number to a float."""
    if isinstance(numbers, Scaled):
        return _Floats(numbers)
    return tuple(map(float, numbers))


def chained(starts: Sequence[mpq], ends: Sequence[mpq]) -> Sequence[mpq] | None:
    """Return the breakpoints of these stretches, or None unless they follow on without a gap."""
    if (
        isinstance(starts, Scaled)
        and isinstance(ends, Scaled)
        and starts.denominator == ends.denominator
    ):
        if not _adjoin(starts.numerators, ends.numerators):
            return None
        return Scaled(joined([starts.numerators[:1], ends.numerators]), starts.denominator)
    return (starts[0], *ends) if _adjoin(starts, ends) else None


def _adjoin(starts: Sequence[Any], ends: Sequence[Any]) -> bool:
    """Whether each stretch runs forward from the end of the one before."""
    later_starts = starts[1:]
    earlier_ends = ends[:-1]
    # Comparing whole sequences is quick, but sequences of different types are never equal.
    meet = later_starts == earlier_ends or all(map(operator.eq, later_starts, earlier_ends))
    small_starts = _small(starts)
    small_ends = _small(ends)
    if small_starts is not None and small_ends is not None:
        return meet and bool((small_starts < small_ends).all())
    return meet and all(map(operator.lt, starts, ends))


def following(points: Sequence[mpq]) -> Sequence[mpq]:
    """Return each point's successor. The last point gets one by repeating the last step."""
    if isinstance(points, Scaled):
        numerators = points.numerators
        beyond = 2 * numerators[-1] - numerators[-2]
        return Scaled(joined([numerators[1:], packed([beyond])]), points.denominator)
    return [*points[1:], 2 * points[-1] - points[-2]]
