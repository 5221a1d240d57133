"""What all adversaries share: the points whose cumulative value the algorithm has learned."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model.errors import InputError, QueryBudgetError
from exactcake.model.geometry import Partition, Piece
from exactcake.model.rational import ONE, ZERO, Number, rational, rationals
from exactcake.model.valuation import Valuation
from exactcake.queries.recording import Query, Transcript
from exactcake.queries.valuations import unit_position


class Adversary(ABC):
    """An oracle on [0, 1] that settles on a valuation only after the algorithm has answered."""

    budget: int | None = None

    def __init__(self) -> None:
        # Both lists increase strictly.
        self._points, self._levels = [ZERO, ONE], [ZERO, ONE]
        self._queries: list[Query] = []

    def eval(self, x: Number, y: Number) -> mpq:
        """Return the value of [x, y]."""
        left, right = unit_position(x), unit_position(y)
        if left > right:
            raise InputError(f"eval: the interval starts at {brief(left)}, after its end")
        self._spend()
        answer = -self._level(left) + self._level(right)
        self._queries.append(Query("eval", left, right, answer))
        return answer

    def cut(self, x: Number, value: Number) -> mpq | None:
        """Return the leftmost y for which [x, y] is worth `value`, or None."""
        left, wanted = unit_position(x), rational(value, "value")
        if wanted < 0:
            raise InputError(f"cut: the value {brief(wanted)} is negative")
        self._spend()
        level = self._level(left) + wanted
        answer = self._point(level) if level <= 1 else None
        self._queries.append(Query("cut", left, wanted, answer))
        return answer

    @property
    def transcript(self) -> Transcript:
        """The queries so far."""
        return Transcript(tuple(self._queries))

    @abstractmethod
    def refute(self, answer: Any) -> Valuation:
        """Return a valuation that fits the transcript, and on which `answer` is wrong."""

    @abstractmethod
    def _new_level(self, x: mpq, j: int) -> mpq:
        """Choose the level of a point between recorded points j - 1 and j."""

    @abstractmethod
    def _new_point(self, level: mpq, j: int) -> mpq:
        """Choose the point of a level between recorded levels j - 1 and j."""

    def _level(self, x: mpq) -> mpq:
        j = bisect_left(self._points, x)
        if self._points[j] != x:
            self._record(j, x, self._new_level(x, j))
        return self._levels[j]

    def _point(self, level: mpq) -> mpq:
        j = bisect_left(self._levels, level)
        if self._levels[j] != level:
            self._record(j, self._new_point(level, j), level)
        return self._points[j]

    def _record(self, j: int, x: mpq, level: mpq) -> None:
        self._points.insert(j, x)
        self._levels.insert(j, level)

    def _known(self, x: mpq) -> mpq | None:
        j = bisect_left(self._points, x)
        return self._levels[j] if self._points[j : j + 1] == [x] else None

    def _valuation(self, extra: Mapping[mpq, mpq] | None = None) -> Valuation:
        """Join the recorded points, and the `extra` ones, with straight lines."""
        return through(dict(zip(self._points, self._levels)) | dict(extra or {}))

    def _spend(self) -> None:
        if len(self._queries) == self.budget:
            raise QueryBudgetError(f"this adversary answers only {self.budget:,} queries")


def through(levels: Mapping[mpq, mpq]) -> Valuation:
    """The step valuation whose cumulative function passes through these points."""
    points = sorted(levels)
    return Valuation.from_values([levels[b] - levels[a] for a, b in pairwise(points)], points)


def strictly_between(low: mpq, value: Number, high: mpq, name: str) -> mpq:
    number = rational(value, name)
    if not low < number < high:
        raise InputError(
            f"{name} must lie strictly between {brief(low)} and {brief(high)}, "
            f"not at {brief(number)}"
        )
    return number


def as_pieces(answer: object, parts: int) -> Partition:
    pairs = [rationals(piece, "piece") for piece in answer] if isinstance(answer, Iterable) else []
    if len(pairs) != parts or any(len(pair) != 2 for pair in pairs):
        raise InputError(f"the answer must be {parts} pieces, each a pair (start, end)")
    return tuple(Piece(*pair) for pair in pairs)
