"""Refuse exact numbers that would outgrow memory, before they do. GMP aborts when it runs out."""

from collections.abc import Iterable
from itertools import islice

from gmpy2 import mpq

from exactcake.model import limits
from exactcake.model.errors import LimitError

# One number in so many is measured, and stands for its neighbours.
_BATCH = 64


def size(number: mpq) -> int:
    """The bytes that its digits take."""
    return (number.numerator.bit_length() + number.denominator.bit_length()) // 8


def bounded(numbers: Iterable[mpq], expected: int) -> tuple[mpq, ...]:
    """Collect about `expected` numbers, unless their digits are heading past the limit."""
    source, found, used = iter(numbers), list[mpq](), 0
    while batch := list(islice(source, _BATCH)):
        found += batch
        each = size(batch[-1])
        used += each * len(batch)
        if used > limits.EXACT_BYTES // 8:
            require_room(used + each * (expected - len(found)))
    return tuple(found)


def require_room(needed: int) -> None:
    if needed > limits.EXACT_BYTES:
        raise LimitError(
            f"the exact numbers would pass the limit of {limits.EXACT_BYTES >> 20:,} MiB; sums of "
            "fractions with unrelated denominators grow very long, so round them to decimals"
        )
