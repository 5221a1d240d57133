"""An unknown number, which passes for an ``mpq`` in a protocol's own code.

It has its value on the sample, and a linear form that gives its value on every instance that takes
the same path. An operation that no linear form can follow raises nothing, so there is nothing for
the protocol to catch. It works on the value, and is noted as an obstacle on the path.
"""

import inspect
import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, Self, cast

from gmpy2 import mpq, mpz

from exactcake.experiments.proving import linear
from exactcake.experiments.proving.linear import Linear, SignCondition, Signs, constant
from exactcake.experiments.proving.paths import ProtocolPath
from exactcake.experiments.proving.sources import is_printing
from exactcake.model.rational import ONE, ZERO

_WITH_INEXACT = (
    "combines an unknown number with one that is not an int, a Fraction or an mpq; "
    "a float rounds, so write Fraction(1, 2) for 0.5 or 1 / 2"
)
_HASHES = (
    "hashes an unknown number, as a set or a dict's key does; "
    "keep such numbers or pieces in a list, and use their indices as keys"
)
_AS_TEXT = "writes an unknown number as text; leave that out, or pass the number straight to print"


def number(path: ProtocolPath, form: Linear, value: mpq) -> mpq:
    """Return the number with this form and this value on the sample. A constant is a plain mpq."""
    return cast(mpq, Unknown(path, form, value)) if form.terms else value


def form_of(x: object) -> Linear:
    """Return the form of an unknown or exact number."""
    return x._form if type(x) is Unknown else constant(value_of(x))


def value_of(x: Any) -> mpq:
    """Return the value of an unknown or exact number on the sample."""
    return x._value if type(x) is Unknown else ZERO + x


def _is_exact(x: object) -> bool:
    return type(x) in (Unknown, mpq, int, Fraction, mpz, bool)


def _comparison(name: str, signs: Signs) -> Callable[["Unknown", Any], Any]:
    """Make the method that asks whether a difference has one of these signs."""

    def compare(self: "Unknown", other: Any) -> Any:
        if type(other) is float:
            if not math.isfinite(other):
                return getattr(self._value, name)(other)  # All rationals give the same answer.
            other = Fraction(other)  # An mpq too is compared with a float exactly.
        if not _is_exact(other):
            return self._unfollowed(name, _WITH_INEXACT, other)
        difference = self._form.minus(form_of(other))
        return self._path.decide(difference, signs, self._value - value_of(other))

    return compare


def _obstacle(name: str, deed: str) -> Callable[..., Any]:
    """Make the method for an operation that cannot be followed."""
    return lambda self, *arguments: self._unfollowed(name, deed, *arguments)


def _wording(name: str, deed: str) -> Callable[..., Any]:
    """Make the method for an operation that is an obstacle unless its result is only printed."""

    def word(self: "Unknown", *arguments: object) -> Any:
        if is_printing():
            return getattr(self._value, name)(*arguments)
        return self._unfollowed(name, deed, *arguments)

    return word


class Unknown:
    """A number on a `path`, with a `form` that is not constant."""

    __slots__ = ("_form", "_path", "_value")

    def __init__(self, path: ProtocolPath, form: Linear, value: mpq) -> None:
        self._path = path
        self._form = form
        self._value = value

    def _unfollowed(self, name: str, deed: str, *arguments: object) -> Any:
        """Do what an mpq does, on the values. If an mpq declines, nothing has been learnt."""
        values = [value_of(x) if type(x) is Unknown else x for x in arguments]
        outcome = None
        try:
            outcome = getattr(self._value, name)(*values)
        finally:
            if outcome is not NotImplemented:
                self._path.obstruct(deed)
        return outcome

    def __first_least__(self, numbers: Sequence[mpq]) -> int:
        """Do the work of `first_least` in one fork, which has a way for each number."""
        forms = list(map(form_of, numbers))
        ways = []
        for i, least in enumerate(forms):
            earlier = [SignCondition(x.minus(least), linear.POSITIVE) for x in forms[:i]]
            later = [SignCondition(x.minus(least), linear.NOT_NEGATIVE) for x in forms[i + 1 :]]
            ways.append(tuple(condition.normalised() for condition in earlier + later))
        values = list(map(value_of, numbers))
        first = values.index(min(values))
        self._path.fork(tuple(ways), ways[first])
        return first

    def __add__(self, other: object) -> Any:
        if not _is_exact(other):
            return self._unfollowed("__add__", _WITH_INEXACT, other)
        return number(self._path, self._form.plus(form_of(other)), self._value + value_of(other))

    __radd__ = __add__

    def __sub__(self, other: object) -> Any:
        if not _is_exact(other):
            return self._unfollowed("__sub__", _WITH_INEXACT, other)
        return number(self._path, self._form.minus(form_of(other)), self._value - value_of(other))

    def __rsub__(self, other: object) -> Any:
        if not _is_exact(other):
            return self._unfollowed("__rsub__", _WITH_INEXACT, other)
        return -self + other

    def __mul__(self, other: object) -> Any:
        if type(other) is Unknown:
            return self._unfollowed("__mul__", "multiplies two unknown numbers", other)
        if not _is_exact(other):
            return self._unfollowed("__mul__", _WITH_INEXACT, other)
        factor = value_of(other)
        return number(self._path, self._form.times(factor), self._value * factor)

    __rmul__ = __mul__

    def _cannot_divide_by(self, other: object) -> str | None:
        if type(other) is Unknown:
            return "divides by an unknown number"
        return None if _is_exact(other) else _WITH_INEXACT

    def __truediv__(self, other: object) -> Any:
        if deed := self._cannot_divide_by(other):
            return self._unfollowed("__truediv__", deed, other)
        return self * (ONE / value_of(other))

    def __floordiv__(self, other: object) -> Any:
        if deed := self._cannot_divide_by(other):
            return self._unfollowed("__floordiv__", deed, other)
        return math.floor(self / other)

    def __mod__(self, other: object) -> Any:
        if deed := self._cannot_divide_by(other):
            return self._unfollowed("__mod__", deed, other)
        return self - (self // other) * value_of(other)

    def __divmod__(self, other: object) -> Any:
        return self // other, self % other

    def __neg__(self) -> "Unknown":
        return Unknown(self._path, self._form.times(-1), -self._value)

    def __pos__(self) -> Self:
        return self

    def __abs__(self) -> "Unknown":
        return -self if self < 0 else self

    def __floor__(self) -> mpz:
        """Count up or down from 0, so that each whole number gets a path of its own."""
        whole = 0
        while self < whole:
            whole -= 1
        while self >= whole + 1:
            whole += 1
        return mpz(whole)

    def __ceil__(self) -> mpz:
        return mpz(-math.floor(-self))

    def __trunc__(self) -> mpz:
        return math.ceil(self) if self < 0 else math.floor(self)

    def __int__(self) -> int:
        return operator.index(math.trunc(self))

    def __bool__(self) -> bool:
        return bool(self != 0)

    __lt__ = _comparison("__lt__", linear.NEGATIVE)
    __le__ = _comparison("__le__", linear.NOT_POSITIVE)
    __eq__ = _comparison("__eq__", linear.NIL)
    __ne__ = _comparison("__ne__", linear.NOT_NIL)
    __ge__ = _comparison("__ge__", linear.NOT_NEGATIVE)
    __gt__ = _comparison("__gt__", linear.POSITIVE)

    __rtruediv__ = _obstacle("__rtruediv__", "divides by an unknown number")
    __rfloordiv__ = _obstacle("__rfloordiv__", "divides by an unknown number")
    __rmod__ = _obstacle("__rmod__", "divides by an unknown number")
    __rdivmod__ = _obstacle("__rdivmod__", "divides by an unknown number")
    __pow__ = _obstacle("__pow__", "takes a power of an unknown number")
    __rpow__ = _obstacle("__rpow__", "raises a number to an unknown power")
    __float__ = _wording("__float__", "makes a float of an unknown number")
    __round__ = _wording("__round__", "rounds an unknown number")
    __hash__ = _obstacle("__hash__", _HASHES)
    __str__ = _wording("__str__", _AS_TEXT)
    __repr__ = _wording("__repr__", _AS_TEXT)
    __format__ = _wording("__format__", _AS_TEXT)
    __sizeof__ = _obstacle("__sizeof__", "asks for the size of an unknown number")
    __dir__ = _obstacle("__dir__", "lists the attributes of an unknown number")

    def __copy__(self) -> "Unknown":
        return Unknown(self._path, self._form, self._value)

    def __deepcopy__(self, memo: object) -> "Unknown":
        return self.__copy__()

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """Have `isinstance` answer as it does for an mpq, unless a Fraction's comparison asks.

        A Fraction compares itself with any rational by numerators and denominators. If it is told
        that this is no rational, Python calls our own comparison instead.
        """
        asker = inspect.currentframe()
        for _ in range(2):  # An abstract class's own check may stand between.
            asker = asker.f_back if asker else None
            in_fractions = asker is not None and asker.f_globals.get("__name__") == "fractions"
            if asker and in_fractions and asker.f_code.co_name in ("_richcmp", "__eq__"):
                return Unknown
        return mpq


def _attribute(name: str) -> property:
    """Make the attribute that stands for one of an mpq's, such as its denominator."""
    hint = ", as Fraction(x, n) does; write x / n" if name == "numerator" else ""

    def read(self: Unknown) -> Any:
        self._path.obstruct(f"asks for the {name} of an unknown number{hint}")
        return getattr(self._value, name)

    return property(read)


for _name in dir(mpq):
    if not _name.startswith("_"):
        setattr(Unknown, _name, _attribute(_name))
