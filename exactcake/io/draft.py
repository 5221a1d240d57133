"""What the user says of a file, a `Reading`, and what the file itself says, a `Draft`."""

import csv
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from types import MappingProxyType
from typing import Any, NamedTuple

from exactcake.model.axis import PLAIN, Axis, Length
from exactcake.model.constraints import given_options
from exactcake.model.errors import InputError, quoted
from exactcake.model.rational import Number
from exactcake.model.slopes import as_tolerance
from exactcake.model.valuation import Valuation
from exactcake.results.accounts import Layout

CHOICES = {
    "decimal": ("point", "comma"),
    "layout": ("wide", "long", "rows"),
    "positions": ("number", "clock", "date"),
    "date_order": ("day-first", "month-first"),
    "labels": ("start", "end"),
}
ROLES = ("start", "end", "duration", "day", "agent", "value")


class NamedColumn(NamedTuple):
    """The user says that the column with this `heading` has this `role`."""

    role: str
    heading: str

    def __str__(self) -> str:
        text = f"{self.role}={self.heading}"
        return f'"{text}"' if "," in text else text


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
    columns: tuple[NamedColumn, ...] = ()
    step: Length | None = None
    labels: str | None = None
    week_starts: str | None = None
    zone: object = None
    answers: str | Mapping[str, Number] | None = None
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


def as_columns(given: object) -> tuple[NamedColumn, ...]:
    """Read the columns' roles, given as text, as a list of such texts, or as a dict by role.

    >>> as_columns("start=Von, end=Bis") == as_columns({"start": "Von", "end": "Bis"})
    True
    """
    if given is None:
        return ()
    if isinstance(given, Mapping):
        entries = [f"{role}={name}" for role, names in given.items() for name in _as_list(names)]
    else:
        text = ",".join(map(str, _as_list(given)))
        entries = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    columns = []
    for entry in entries:
        role, equals, heading = (part.strip() for part in entry.partition("="))
        if not equals or role not in ROLES:
            raise InputError(
                f"columns: {quoted(entry)} is not a role and a heading, such as start=Von; "
                f"the roles are {', '.join(ROLES)}"
            )
        columns.append(NamedColumn(role, heading))
    return tuple(columns)


def _as_list(given: object) -> list[object]:
    return list(given) if isinstance(given, list | tuple) else [given]


def reading_of(arguments: Mapping[str, Any]) -> Reading:
    """Make a `Reading` from the arguments of `load`, or of a function that has some of them."""
    options = {
        each.name: arguments[each.name] for each in fields(Reading) if each.name in arguments
    }
    options["ignore"] = as_names(options.get("ignore"))
    options["columns"] = as_columns(options.get("columns"))
    return Reading(**options, constraints=given_options(arguments))


class Draft(NamedTuple):
    """An instance as a file gives it, before the user's separation and shape are applied.

    The `separation` and the `constraints` are still as they were written. With `pad`, the agents'
    spans may differ. A table has a `layout`.
    """

    names: list[str]
    valuations: list[Valuation]
    axis: Axis = PLAIN
    separation: object = None
    shape: str | None = None
    pad: bool = False
    constraints: Mapping[str, Any] = MappingProxyType({})
    layout: Layout | None = None
