"""How numbers and names are written for people."""

import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from os.path import commonprefix

import gmpy2
from gmpy2 import mpfr, mpq

_whole: ContextVar[bool] = ContextVar("whole", default=False)
# Persian and Indic scripts need these to spell a word.
_JOINERS = "\N{ZERO WIDTH NON-JOINER}\N{ZERO WIDTH JOINER}"


@contextmanager
def whole_fractions(wanted: bool = True) -> Iterator[None]:
    """Within this block, no fraction gives way to a decimal."""
    token = _whole.set(wanted or _whole.get())
    try:
        yield
    finally:
        _whole.reset(token)


def shows_whole_fractions() -> bool:
    """Whether a `whole_fractions` block is in force."""
    return _whole.get()


def decimal(number: mpq, digits: int = 6) -> str:
    """Write a decimal, with ``~`` in front if it is rounded.

    >>> decimal(mpq(2, 5)), decimal(mpq(1, 3)), decimal(mpq(1, 10**40))
    ('0.4', '~0.333333', '1e-40')
    """
    if number.denominator == 1 and abs(number) < 10**15:
        return str(number)
    if 10**4 <= abs(number) < 10**15:  # Keep the whole part, and two places.
        digits = len(str(abs(int(number)))) + 2
    with gmpy2.context():  # The caller's context may round otherwise, or trap.
        rounded = format(mpfr(number, 120), f".{digits}g")
    mantissa, letter_e, exponent = rounded.partition("e")
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    whole, _, places = mantissa.partition(".")
    written = int(whole + places) * mpq(10) ** (int(exponent or 0) - len(places))
    mark = "" if written == number else "~"
    return mark + mantissa + letter_e + exponent


def percentage(number: mpq) -> str:
    """Write a part of the whole to three digits, with ``~`` in front if it is rounded.

    >>> percentage(mpq(197, 944)), percentage(mpq(2, 5))
    ('~20.9%', '40%')
    """
    return f"{decimal(100 * number, 3)}%"


def brief(number: mpq, longest: int = 13, digits: int = 6) -> str:
    """Write a fraction if it has at most `longest` characters, and otherwise a decimal.

    >>> brief(mpq(43, 150)), brief(mpq(1, 3**50))
    ('43/150', '~1.39296e-24')
    """
    if _whole.get():
        return str(number)
    # Counting the bits first avoids writing out a huge fraction only to measure it.
    is_small = max(number.numerator.bit_length(), number.denominator.bit_length()) <= 64
    if is_small and len(str(number)) <= longest:
        return str(number)
    return decimal(number, digits)


def shortened(text: str, longest: int) -> str:
    """Cut the text to at most `longest` characters, of which the last three are then dots.

    >>> shortened("Bakery", 6), shortened("Bakery", 5)
    ('Bakery', 'Ba...')
    """
    return text if len(text) <= longest else text[: longest - 3] + "..."


def told_apart(names: Sequence[str], longest: int) -> list[str]:
    """Shorten names. Long ones that start alike lose that start, and any still alike stay whole.

    >>> told_apart(["Neurobiology (Ash)", "Neurobiology (Elm)", "Crystallography"], 10)
    ['...(Ash)', '...(Elm)', 'Crystal...']
    """
    labels = [shortened(name, longest) for name in names]
    for label in [label for label, times in Counter(labels).items() if times > 1]:
        alike = [i for i, other in enumerate(labels) if other == label]
        shared = commonprefix([names[i] for i in alike])  # noqa: RUF071 (These are no paths.)
        # The cut is before the word in which they differ, unless that word is too long.
        cut = max(shared.rfind(" ") + 1, len(shared) - longest // 3)
        for i in alike:
            labels[i] = shortened("..." + names[i][cut:], longest)
    uses = Counter(labels)
    return [label if uses[label] == 1 else name for name, label in zip(names, labels)]


def first_few(texts: Sequence[str], shown: int) -> str:
    """List the first `shown` of the texts, and count any others.

    >>> first_few(["Ann", "Ben", "Cy"], 3), first_few(["Ann", "Ben", "Cy"], 1)
    ('Ann, Ben, Cy', 'Ann and 2 more')
    """
    listed = ", ".join(texts[:shown])
    others = len(texts) - shown
    return f"{listed} and {others} more" if others > 0 else listed


def printable(text: str) -> str:
    """Spell out control characters, so that a name cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(map(_spelled_out, text))


def _spelled_out(character: str) -> str:
    is_space = unicodedata.category(character) == "Zs"
    if character.isprintable() or is_space or character in _JOINERS:
        return character
    return ascii(character).strip("'")
