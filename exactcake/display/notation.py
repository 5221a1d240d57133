"""How numbers and names are written for people."""

from gmpy2 import mpfr, mpq


def decimal(number: mpq, digits: int = 6) -> str:
    """Write a decimal, with ``~`` in front if it is rounded.

    >>> decimal(mpq(2, 5)), decimal(mpq(1, 3)), decimal(mpq(1, 10**40))
    ('0.4', '~0.333333', '1e-40')
    """
    if number.denominator == 1 and abs(number) < 10**15:
        return str(number)
    if 10**4 <= abs(number) < 10**15:
        digits = len(str(abs(int(number)))) + 2
    text = format(mpfr(number, 120), f".{digits}g").removesuffix(".0").replace(".0e", "e")
    mantissa, _, exponent = text.partition("e")
    exact = mpq(mantissa) * mpq(10) ** int(exponent or 0) == number
    return text if exact else "~" + text


def fraction(number: mpq, longest: int = 50) -> str:
    """Write a fraction, with ``...`` for the middle digits if it is over `longest` characters.

    >>> fraction(mpq(1, 3**50), longest=19)
    '1/717...249'
    """
    text = str(number)
    if len(text) <= longest:
        return text
    keep = min(5, (longest - 7) // 4)
    return "/".join(
        part if len(part) <= 2 * keep + 3 else f"{part[:keep]}...{part[-keep:]}"
        for part in text.split("/")
    )


def brief(number: mpq) -> str:
    """Write a number inside a sentence: a short fraction, or else a decimal."""
    text = str(number)
    return text if len(text) <= 13 else decimal(number)


def printable(text: str) -> str:
    """Spell out control characters, so that a name cannot drive a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
