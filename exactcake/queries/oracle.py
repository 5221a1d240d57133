"""The Robertson-Webb protocol, and the guard through which every algorithm asks its queries."""

import numbers
from collections.abc import Sequence
from copy import copy
from typing import Any, Protocol, Self

from gmpy2 import context, mpfr, mpq

from exactcake.display.notation import brief
from exactcake.model.errors import InexactCutError, InputError, OracleError, quoted
from exactcake.model.geometry import Piece, Span
from exactcake.model.rational import ONE, ZERO, key_for, rational, sort_key

# A float or Decimal with more digits than this was computed, not typed.
_TYPED_DIGITS = 12


class Oracle(Protocol):
    """Any object that answers Eval and Cut on [0, 1], where the whole is worth 1.

    Three attributes are optional. ``span`` gives another interval than [0, 1].
    ``additive = False`` declares a valuation that is only monotone. ``cut_left(y, value)``, the
    leftmost x for which [x, y] is worth `value` (or None), lets Theorem 3.8 run on such a one.
    """

    def eval(self, x: mpq, y: mpq, /) -> Any:
        """Return the value of [x, y]."""

    def cut(self, x: mpq, value: mpq, /) -> Any:
        """Return the leftmost y for which [x, y] is worth `value`, or None."""


def span_of(oracle: Oracle) -> Span:
    """Return the ends of the oracle's cake, which are 0 and 1 unless it says otherwise."""
    start, end = getattr(oracle, "span", (ZERO, ONE))
    return rational(start, "span"), rational(end, "span")


def exact_answer(answer: object) -> mpq | None:
    """Read an oracle's answer as a rational. Return None for a rounded float, or a non-number.

    >>> exact_answer(0.25), exact_answer(1 / 3)
    (mpq(1,4), None)
    """
    if isinstance(answer, mpq):
        return answer
    try:
        number = rational(answer)
    except InputError:
        return None
    if isinstance(answer, numbers.Rational | str):
        return number
    with context():
        as_typed = rational(f"{mpfr(number, 120):.{_TYPED_DIGITS}g}")
    return number if number == as_typed else None


def first_least(numbers: Sequence[mpq]) -> int:
    """Return the index of the least number. A tie goes to the first.

    For m unknown numbers, `prove` follows m paths through this, and 2^(m-1) through ``min``.
    """
    for number in numbers:
        if hasattr(number, "__first_least__"):
            return int(number.__first_least__(numbers))
    return min(range(len(numbers)), key=lambda i: sort_key(numbers[i]))


class SoundOracle:
    """An oracle of exactcake's own making, whose answers need no check."""


class Agent:
    """An oracle whose answers are made rational and checked for sense, on part of its cake."""

    def __init__(self, oracle: Oracle, name: str = "the agent") -> None:
        if isinstance(oracle, type):
            raise InputError(f"{name}: {oracle.__name__} is a class; pass an instance of it")
        if not all(callable(getattr(oracle, query, None)) for query in ("eval", "cut")):
            raise InputError(f"{name}: an oracle needs the methods eval(x, y) and cut(x, value)")
        self.oracle = oracle
        self.name = name
        self.span = span_of(oracle)
        self._whole = Piece(*self.span)
        self._needs_checks = not isinstance(oracle, SoundOracle)
        self.additive = bool(getattr(oracle, "additive", True))

    def within(self, start: mpq, end: mpq) -> Self:
        """Return the same agent on a part of the cake. Values keep their scale."""
        part = copy(self)
        part.span = start, end
        return part

    def eval(self, x: mpq, y: mpq) -> mpq:
        """Ask for the value of [x, y]."""
        value = self._exact(self.oracle.eval(x, y), "eval", x, y)
        if not self._needs_checks:
            return value
        if not 0 <= value <= 1:
            raise self._fault("eval", x, y, f"{brief(value)}, but values lie between 0 and 1")
        if x == y and value:
            raise self._fault("eval", x, y, f"{brief(value)}, but a point is worth 0")
        if value != 1 and (x, y) == self._whole:
            raise self._fault("eval", x, y, f"{brief(value)}, but the whole cake is worth 1")
        return value

    def cut(self, x: mpq, value: mpq) -> mpq | None:
        """Ask for the leftmost y for which [x, y] is worth `value`; None if it is past `span`."""
        if value <= 0:
            return x
        answer = self.oracle.cut(x, value)
        y = None if answer is None else self._exact(answer, "cut", x, value)
        if self._needs_checks:
            self._check_cut(x, value, y)
        _, end = self.span
        return y if y is not None and y <= end else None

    def _check_cut(self, x: mpq, value: mpq, y: mpq | None) -> None:
        if y is None:
            if x == self._whole.start and value <= 1:
                raise self._fault("cut", x, value, "None, but the whole cake is worth 1")
            return
        key = key_for([x, y])
        if key(y) <= key(x):
            raise self._fault("cut", x, value, f"{brief(y)}, which is not right of its start")
        if y > self._whole.end or value > 1:
            raise self._fault("cut", x, value, f"{brief(y)}, but the cake ends before that")

    def sure_cut(self, x: mpq, value: mpq, before: mpq) -> mpq:
        """Ask for a cut that earlier answers have shown to exist, at or before `before`."""
        y = self.cut(x, value)
        if y is None or y > before:
            answer = "None" if y is None else brief(y)
            problem = (
                f"{answer}, but its earlier answers put that point at or before {brief(before)}"
            )
            raise self._fault("cut", x, value, problem)
        return y

    def cut_left(self, y: mpq, value: mpq) -> mpq | None:
        """Ask for the leftmost x for which [x, y] is worth `value`.

        Theorem 3.8 needs this query from an oracle that is not additive.
        """
        query = getattr(self.oracle, "cut_left", None)
        if query is None:
            raise InputError(
                f"{self.name}: Theorem 3.8 subtracts values, so an oracle that is not additive "
                "must offer cut_left(y, value)"
            )
        answer = query(y, value)
        if answer is None:
            return None
        x = self._exact(answer, "cut_left", y, value)
        if not self._whole.start <= x <= y:
            raise self._fault("cut_left", y, value, f"{brief(x)}, which is not left of its end")
        return x

    def _exact(self, answer: object, query: str, x: mpq, argument: mpq) -> mpq:
        number = exact_answer(answer)
        if number is not None:
            return number
        problem = f"{quoted(answer)}, which is not an exact rational; use a Fraction or an mpq"
        fault = self._fault(query, x, argument, problem)
        if query == "cut" and hasattr(answer, "__float__"):
            raise InexactCutError(str(fault))  # The approximate algorithms can recover from this.
        raise fault

    def _fault(self, query: str, x: mpq, argument: mpq, problem: str) -> OracleError:
        asked = f"{query}({brief(x)}, {brief(argument)})"
        return OracleError(f"{self.name} answered {asked} with {problem}")
