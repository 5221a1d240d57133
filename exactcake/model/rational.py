"""The one number type, and how other numbers become it."""

import numbers
import re
from collections.abc import Iterable, Mapping, Set, Sized
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from gmpy2 import mpq, mpz

from exactcake.model import limits
from exactcake.model.errors import InputError, LimitError, quoted

Number: TypeAlias = mpq | int | Fraction | Decimal | float | str

ZERO = mpq(0)
ONE = mpq(1)

_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?)(\d+))?", re.ASCII)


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
        if isinstance(value, numbers.Rational) and not isinstance(value, bool):
            return mpq(int(value.numerator), int(value.denominator))
        if isinstance(value, numbers.Real | Decimal):
            return _parse(str(value))
        raise InputError(f"{quoted(value)} is not a rational number")
    except InputError as error:
        raise type(error)(f"{name}: {error}" if name else str(error)) from None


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
    converted = []
    try:
        for value in values:
            converted.append(rational(value))
    except InputError as error:
        raise type(error)(f"{name}[{len(converted)}]: {error}") from None
    return tuple(converted)


def count(value: object, name: str, most: int = limits.PARTS) -> int:
    """Convert a whole number between 1 and `most`."""
    number = rational(value, name)
    if number.denominator != 1 or number < 1:
        raise InputError(f"{name} must be a whole number of at least 1, not {quoted(number)}")
    if number > most:
        raise LimitError(f"{name} is {quoted(number)}, past the limit of {most:,}")
    return int(number)


def ceiling(number: mpq) -> int:
    return -int(-number.numerator // number.denominator)


def _parse(text: str) -> mpq:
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
    if len(part) > limits.DIGITS:
        raise LimitError(f"{quoted(text)} is past the limit of {limits.DIGITS:,} digits")
    match = _DECIMAL.fullmatch(part.strip())
    if not match:
        raise InputError(f"{quoted(text)} is not a number (write it like 3, 0.25, 1/3 or 1e-3)")
    sign, whole, fraction, exponent_sign, exponent = match.groups("")
    if len(exponent) > 9 or int(exponent or 0) > limits.EXPONENT:
        raise LimitError(f"{quoted(text)} has an exponent past the limit of {limits.EXPONENT:,}")
    # gmpy2 reads the digits: Python's int() stops at 4,300 of them.
    digits = mpz(whole + fraction, 10) * (-1 if sign == "-" else 1)
    shift = int(exponent_sign + (exponent or "0")) - len(fraction)
    return mpq(digits * mpz(10) ** shift) if shift >= 0 else mpq(digits, mpz(10) ** -shift)
