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
from exactcake.model.valuation import Valuation, as_cut_value, require_interval
from exactcake.queries.ready_oracles import unit_position
from exactcake.queries.recording import Query, Transcript


class Adversary(ABC):
    """An oracle on [0, 1] that settles on a valuation only after the algorithm has answered."""

    budget: int | None = None

    def __init__(self) -> None:
        # The points increase strictly, and so do the levels, except across a worthless stretch.
        self._points = [ZERO, ONE]
        self._levels = [ZERO, ONE]
        self._queries: list[Query] = []

    def eval(self, x: Number, y: Number) -> mpq:
        """Return the value of [x, y]."""
        left = unit_position(x)
        right = unit_position(y)
        require_interval(left, right)
        self._spend()
        left_level = self._level(left)  # Asking records a point, so the order matters.
        answer = self._level(right) - left_level
        self._queries.append(Query("eval", left, right, answer))
        return answer

    def cut(self, x: Number, value: Number) -> mpq | None:
        """Return the leftmost y for which [x, y] is worth `value`, or None."""
        left = unit_position(x)
        wanted = as_cut_value(value)
        self._spend()
        level = self._level(left) + wanted
        answer = max(left, self._point(level)) if level <= 1 else None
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
        """Return the level of a point, which is chosen and recorded if it is new."""
        j = bisect_left(self._points, x)
        if self._points[j] != x:
            self._record(j, x, self._new_level(x, j))
        return self._levels[j]

    def _point(self, level: mpq) -> mpq:
        """Return the leftmost point of a level, which is chosen and recorded if it is new."""
        j = bisect_left(self._levels, level)
        if self._levels[j] != level:
            self._record(j, self._new_point(level, j), level)
        return self._points[j]

    def _record(self, j: int, x: mpq, level: mpq) -> None:
        self._points.insert(j, x)
        self._levels.insert(j, level)

    def _known(self, x: mpq) -> mpq | None:
        """Return the level of a point if it is recorded, and otherwise None."""
        j = bisect_left(self._points, x)
        if j < len(self._points) and self._points[j] == x:
            return self._levels[j]
        return None

    def _valuation(self, extra: Mapping[mpq, mpq] | None = None) -> Valuation:
        """Join the recorded points, and the `extra` ones, with straight lines."""
        levels = dict(zip(self._points, self._levels))
        levels.update(extra or {})
        return through(levels)

    def _spend(self) -> None:
        if len(self._queries) == self.budget:
            raise QueryBudgetError(f"this adversary answers only {self.budget:,} queries")


def through(levels: Mapping[mpq, mpq]) -> Valuation:
    """Return the step valuation whose cumulative function has these levels at these points."""
    points = sorted(levels)
    values = [levels[y] - levels[x] for x, y in pairwise(points)]
    return Valuation.from_values(values, points)


def strictly_between(low: mpq, value: Number, high: mpq, name: str) -> mpq:
    """Read the parameter of this `name`, which must lie strictly between `low` and `high`."""
    number = rational(value, name)
    if not low < number < high:
        raise InputError(
            f"{name} must lie strictly between {brief(low)} and {brief(high)}, "
            f"not at {brief(number)}"
        )
    return number


def as_pieces(answer: object, parts: int) -> Partition:
    """Read an algorithm's answer as so many pieces."""
    pairs = []
    if isinstance(answer, Iterable):
        pairs = [rationals(piece, "piece") for piece in answer]
    if len(pairs) != parts or any(len(pair) != 2 for pair in pairs):
        raise InputError(f"the answer must be {parts} pieces, each a pair (start, end)")
    return tuple(Piece(*pair) for pair in pairs)
