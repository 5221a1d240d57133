"""The one number type, and how other numbers become it."""

import numbers
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence, Set, Sized
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from gmpy2 import context, mpfr, mpq, mpz

from exactcake.model import limits
from exactcake.model.errors import InputError, LimitError, quoted
from exactcake.model.limits import bounded

Number: TypeAlias = mpq | int | Fraction | Decimal | float | str

ZERO = mpq(0)
ONE = mpq(1)

# The groups are the sign, the whole part, the places, and the exponent's sign and digits.
_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?)(\d+))?", re.ASCII)
# These are the texts that gmpy2 itself reads just as `rational` does.
_PLAIN = re.compile(r"\d{1,40}(?:\.\d{1,40}|/[1-9]\d{0,39})?", re.ASCII)
# If this many texts show repeats, each distinct text is converted only once.
_SAMPLE = 1000

# Below this denominator, fractions are quicker to compare than to round.
_LONG = 2**1000
_DEFAULT_CONTEXT = context()  # The caller's own context may trap on rounding.


def rational(value: object, name: str = "") -> mpq:
    """Convert `value` exactly. A float means its shortest decimal.

    `name` says in an error message what the number was meant to be.

    >>> rational(0.1), rational("1/3"), rational("1e-3")
    (mpq(1,10), mpq(1,3), mpq(1,1000))
    """
    if isinstance(value, mpq):
        return value
    if type(value) is int:
        return mpq(value)
    try:
        if isinstance(value, str):
            return _parse(value)
        if type(value).__name__ == "timedelta64":  # NumPy counts it among the integers.
            raise InputError(f"{quoted(value)} is a length of time, not a number")
        if isinstance(value, numbers.Rational) and not isinstance(value, bool):
            return mpq(int(value.numerator), int(value.denominator))
        if isinstance(value, numbers.Real | Decimal):
            return _parse(str(value))
        raise InputError(f"{quoted(value)} is not a rational number")
    except InputError as error:
        message = f"{name}: {error}" if name else str(error)
        raise type(error)(message) from None


def rationals(values: object, name: str) -> tuple[mpq, ...]:
    """Convert a sequence; an error names the entry as ``name[index]``."""
    if (
        isinstance(values, str | bytes | Mapping | Set)
        or not isinstance(values, Iterable)
        or getattr(values, "ndim", 1) != 1
    ):
        raise InputError(f"{name} must be a list of numbers, not {quoted(values)}")
    if isinstance(values, Sized) and len(values) > limits.SEGMENTS + 1:
        raise LimitError(f"{name}: past the limit of {limits.SEGMENTS:,} segments")
    # Going through the array of a pandas column keeps a float32's shortest decimal.
    given = tuple(getattr(values, "array", values))
    plain = plain_rationals(given)
    if plain is not None:
        return plain
    return bounded(_each(given, name), len(given))


def _each(values: Sequence[object], name: str) -> Iterator[mpq]:
    for j, value in enumerate(values):
        try:
            yield rational(value)
        except InputError as error:
            raise type(error)(f"{name}[{j}]: {error}") from None


def plain_rationals(values: Sequence[Any]) -> tuple[mpq, ...] | None:
    """Convert in bulk if all are rationals, integers, or text such as 3, 0.25 or 1/3; else None."""
    kinds = set(map(type, values))
    if kinds == {mpq} or all(isinstance(value, mpq) for value in values):
        return tuple(values)
    if kinds <= {mpq, int}:
        return tuple(map(mpq, values))
    if kinds != {str}:
        return None
    sample = values[:_SAMPLE]
    if len(set(sample)) >= 0.9 * len(sample):
        return _plain_texts(values)
    distinct = list(set(values))
    converted = _plain_texts(distinct)
    if converted is None:
        return None
    by_text = dict(zip(distinct, converted))
    return tuple(map(by_text.__getitem__, values))


def _plain_texts(texts: Sequence[str]) -> tuple[mpq, ...] | None:
    if not all(map(_PLAIN.fullmatch, texts)):
        return None
    return tuple(map(mpq, texts))


def count(value: object, name: str, most: int = limits.PARTS) -> int:
    """Convert a whole number between 1 and `most`."""
    number = rational(value, name)
    if number.denominator != 1 or number < 1:
        raise InputError(f"{name} must be a whole number of at least 1, not {quoted(number)}")
    if number > most:
        raise LimitError(f"{name} is {quoted(number)}, past the limit of {most:,}")
    return int(number)


def sort_key(number: mpq) -> tuple[object, mpq]:
    """Return a key that orders as the numbers do, but mostly without multiplying long fractions.

    Rounding never reverses an order, and where it makes a tie the rationals decide.
    """
    return mpfr(number, 53, _DEFAULT_CONTEXT), number


def key_for(numbers: Collection[mpq]) -> Callable[[mpq], Any]:
    """Return `sort_key` if it pays. Short fractions and the unknowns of `prove` stay as such."""
    are_rational = set(map(type, numbers)) == {mpq}
    if are_rational and max(number.denominator for number in numbers) > _LONG:
        return sort_key
    return lambda number: number


def ceiling(number: mpq) -> int:
    """Return the least integer that is not below the number."""
    return -int(-number.numerator // number.denominator)


def _parse(text: str) -> mpq:
    """Read a decimal, or a quotient of two decimals."""
    if len(text) < 20 and text.isascii() and text.isdigit():
        return mpq(int(text))
    top, slash, bottom = text.partition("/")
    if not slash:
        return _parse_decimal(top, text)
    denominator = _parse_decimal(bottom, text)
    if denominator == 0:
        raise InputError(f"{quoted(text)} divides by zero")
    return _parse_decimal(top, text) / denominator


def _parse_decimal(part: str, text: str) -> mpq:
    """Read one decimal, which is a `part` of the `text` that an error quotes."""
    if len(part) > limits.DIGITS:
        raise LimitError(f"{quoted(text)} is past the limit of {limits.DIGITS:,} digits")
    match = _DECIMAL.fullmatch(part.strip())
    if not match:
        raise InputError(f"{quoted(text)} is not a number (write it like 3, 0.25, 1/3 or 1e-3)")
    sign, whole, fraction, exponent_sign, exponent = match.groups("")
    if len(exponent) > 9 or int(exponent or 0) > limits.EXPONENT:
        raise LimitError(f"{quoted(text)} has an exponent past the limit of {limits.EXPONENT:,}")
    # gmpy2 reads the digits: Python's int() stops at 4,300 of them.
    digits = mpz(whole + fraction, 10)
    signed = -digits if sign == "-" else digits
    shift = int(exponent_sign + (exponent or "0")) - len(fraction)
    if shift >= 0:
        return mpq(signed * mpz(10) ** shift)
    return mpq(signed, mpz(10) ** -shift)


def as_sympy(number: mpq) -> Any:
    """Return the same number as sympy's ``Rational``."""
    import sympy

    return sympy.Rational(int(number.numerator), int(number.denominator))
