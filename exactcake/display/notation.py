"""How numbers and names are written for people."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import gmpy2
from gmpy2 import mpfr, mpq

_whole: ContextVar[bool] = ContextVar("whole", default=False)


@contextmanager
def whole_fractions(wanted: bool = True) -> Iterator[None]:
    """Within this block, no fraction gives way to a decimal."""
    token = _whole.set(wanted or _whole.get())
    try:
        yield
    finally:
        _whole.reset(token)


def shows_whole_fractions() -> bool:
    return _whole.get()


def decimal(number: mpq, digits: int = 6) -> str:
    """Write a decimal, with ``~`` in front if it is rounded.

    >>> decimal(mpq(2, 5)), decimal(mpq(1, 3)), decimal(mpq(1, 10**40))
    ('0.4', '~0.333333', '1e-40')
    """
    if number.denominator == 1 and abs(number) < 10**15:
        return str(number)
    if 10**4 <= abs(number) < 10**15:
        digits = len(str(abs(int(number)))) + 2
    with gmpy2.context():  # not the caller's, which may round otherwise or trap
        mantissa, e, exponent = format(mpfr(number, 120), f".{digits}g").partition("e")
    mantissa = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa
    whole, _, places = mantissa.partition(".")
    exact = int(whole + places) * mpq(10) ** (int(exponent or 0) - len(places)) == number
    return ("" if exact else "~") + mantissa + e + exponent


def brief(number: mpq, longest: int = 13, digits: int = 6) -> str:
    """Write a fraction if it has at most `longest` characters, and otherwise a decimal.

    >>> brief(mpq(43, 150)), brief(mpq(1, 3**50))
    ('43/150', '~1.39296e-24')
    """
    if _whole.get():
        return str(number)
    is_small = max(number.numerator.bit_length(), number.denominator.bit_length()) <= 64
    return str(number) if is_small and len(str(number)) <= longest else decimal(number, digits)


def printable(text: str) -> str:
    """Spell out control characters, so that a name cannot drive a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
