"""The breakpoints of a valuation."""

from collections.abc import Iterable, Sequence

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model import limits
from exactcake.model.arrays import Scaled, as_floats, differences, least
from exactcake.model.errors import InputError, LimitError
from exactcake.model.rational import Number, rationals


class Breakpoints:
    """Increasing `points`, with the `widths` between them and a rounded copy in `floats`.

    They are checked once, so the agents of one table can share them.
    """

    def __init__(self, breakpoints: Iterable[Number]) -> None:
        points = as_rationals(breakpoints, "breakpoints")
        if len(points) < 2:
            raise InputError("breakpoints: a cake needs at least two, its start and its end")
        if len(points) - 1 > limits.SEGMENTS:
            raise LimitError(f"breakpoints: past the limit of {limits.SEGMENTS:,} segments")
        self.points = points
        self.widths = differences(points)
        if least(self.widths) <= 0:
            j = next(j for j, width in enumerate(self.widths, 1) if width <= 0)
            raise InputError(
                f"breakpoints[{j}]: breakpoints must increase, "
                f"but {brief(points[j])} follows {brief(points[j - 1])}"
            )
        self.floats = rounded_copy(points)

    def require_one_each(self, given: int, name: str) -> None:
        """Raise `InputError` unless `given` is the number of segments."""
        if given != len(self.widths):
            raise InputError(
                f"{name}: {len(self.points)} breakpoints need {len(self.widths)} {name}, "
                f"not {given}"
            )

    def per_segment(self, numbers: object, name: str) -> Sequence[mpq]:
        """Convert one non-negative number for each segment."""
        converted = as_rationals(numbers, name)
        self.require_one_each(len(converted), name)
        if least(converted) < 0:
            j = next(j for j, number in enumerate(converted) if number < 0)
            raise InputError(f"{name}[{j}]: {brief(converted[j])} is negative")
        if not any(converted):
            raise InputError(f"{name}: all are 0, so the agent values nothing")
        return converted


def as_rationals(numbers: object, name: str) -> Sequence[mpq]:
    """Convert numbers to rationals. A packed column stays packed."""
    return numbers if isinstance(numbers, Scaled) else rationals(numbers, name)


def rounded_copy(increasing: Sequence[mpq]) -> Sequence[float] | None:
    """Return a float copy, or None if floats could overflow or cannot tell the two ends apart."""
    first = increasing[0]
    last = increasing[-1]
    in_range = 1e-100 < max(abs(first), abs(last)) < 1e100
    if in_range and float(first) < float(last):
        return as_floats(increasing)
    return None
