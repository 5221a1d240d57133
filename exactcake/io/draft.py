"""What the user says of a file, a `Reading`, and what the file itself says, a `Draft`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, NamedTuple

from exactcake.model.axis import PLAIN, Axis
from exactcake.model.errors import InputError, quoted
from exactcake.model.rational import Number
from exactcake.model.slopes import as_tolerance
from exactcake.model.valuation import Valuation

CHOICES = {
    "decimal": ("point", "comma"),
    "layout": ("wide", "long", "rows"),
    "positions": ("number", "clock", "date"),
    "date_order": ("day-first", "month-first"),
}


@dataclass(frozen=True)
class Reading:
    """The options that settle what a file leaves open, or override it. `load` describes them."""

    shape: str | None = None
    decimal: str | None = None
    layout: str | None = None
    ignore: tuple[str, ...] = ()
    densities: bool | None = None
    inclusive: bool | None = None
    positions: str | None = None
    date_order: str | None = None
    pad: bool = False
    tolerance: Number | None = None
    encoding: str | None = None
    sheet: str | None = None
    constraints: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        as_tolerance(self.tolerance)
        for name, choices in CHOICES.items():
            given = getattr(self, name)
            if given is not None and given not in choices:
                raise InputError(f"{name} must be one of {', '.join(choices)}, not {quoted(given)}")

    @property
    def is_pie(self) -> bool:
        """Whether the user says that the instance is a pie."""
        return self.shape == "pie"


def as_names(names: str | Iterable[object] | None) -> tuple[str, ...]:
    """Read names that are given as a list, or as one text with commas.

    >>> as_names("Ann, Ben"), as_names(None)
    (('Ann', 'Ben'), ())
    """
    if names is None:
        return ()
    if isinstance(names, str):
        names = names.split(",")
    listed = names if isinstance(names, Iterable) else [names]
    return tuple(str(name).strip() for name in listed)


class Draft(NamedTuple):
    """An instance as a file gives it, before the user's separation and shape are applied.

    The `separation` and the `constraints` are still as they were written. With `pad`, the agents'
    spans may differ.
    """

    names: list[str]
    valuations: list[Valuation]
    axis: Axis = PLAIN
    separation: object = None
    shape: str | None = None
    pad: bool = False
    constraints: Mapping[str, Any] = MappingProxyType({})
