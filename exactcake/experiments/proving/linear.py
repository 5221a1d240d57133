"""Linear forms in named variables, and statements about their signs."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple, Self, TypeAlias

from gmpy2 import mpq

from exactcake.model.rational import ZERO

Exact: TypeAlias = mpq | int
Values: TypeAlias = Mapping[str, mpq]
Signs: TypeAlias = frozenset[int]

NEGATIVE = frozenset({-1})
NIL = frozenset({0})
POSITIVE = frozenset({1})
NOT_NEGATIVE = NIL | POSITIVE
NOT_POSITIVE = NIL | NEGATIVE
NOT_NIL = NEGATIVE | POSITIVE
ANY_SIGN = NEGATIVE | NIL | POSITIVE


class Linear(NamedTuple):
    """A constant plus multiples of variables. The `terms` are sorted, and no multiple is 0."""

    constant: Exact
    terms: tuple[tuple[str, Exact], ...] = ()

    @classmethod
    def variable(cls, name: str) -> Self:
        """Return the form that is just this variable."""
        return cls(0, ((name, 1),))

    def plus(self, other: "Linear") -> "Linear":
        """Return the sum of two forms."""
        return _combined(self, other, 1)

    def minus(self, other: "Linear") -> "Linear":
        """Return the difference of two forms."""
        return _combined(self, other, -1)

    def times(self, factor: Exact) -> "Linear":
        """Return a multiple of the form."""
        return _combined(Linear(0), self, factor)

    def at(self, values: Values) -> mpq:
        """Return the form's value. A variable that has no value counts as 0."""
        parts = (multiple * values.get(name, ZERO) for name, multiple in self.terms)
        return sum(parts, mpq(self.constant))


def constant(number: Exact) -> Linear:
    """Return the form that is just this number."""
    return Linear(_lean(number))


def _lean(number: Exact) -> Exact:
    """Most multiples are whole, and an int is far quicker to hash than an mpq."""
    return int(number) if number.denominator == 1 else number


@lru_cache(maxsize=2**14)  # Each run repeats most of the arithmetic of the one before.
def _combined(first: Linear, second: Linear, factor: Exact) -> Linear:
    """Return the first form plus a multiple of the second."""
    multiples = dict(first.terms)
    for name, multiple in second.terms:
        multiples[name] = multiples.get(name, 0) + factor * multiple
    terms = sorted((name, _lean(multiple)) for name, multiple in multiples.items() if multiple)
    return Linear(_lean(first.constant + factor * second.constant), tuple(terms))


class SignCondition(NamedTuple):
    """The statement that a `form` has one of these `signs`."""

    form: Linear
    signs: Signs

    def negated(self) -> "SignCondition":
        """Return the opposite statement."""
        return SignCondition(self.form, ANY_SIGN - self.signs)

    def normalised(self) -> "SignCondition":
        """Return the same statement, about a form whose first multiple is positive."""
        if not self.form.terms:
            return self
        _, first = self.form.terms[0]
        if first > 0:
            return self
        return SignCondition(self.form.times(-1), frozenset([-sign for sign in self.signs]))

    def holds_at(self, values: Values) -> bool:
        """Say whether the statement is true of these values."""
        return sign_of(self.form.at(values)) in self.signs


def sign_of(number: mpq) -> int:
    """Return -1, 0 or 1."""
    return (number > 0) - (number < 0)
