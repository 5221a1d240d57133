"""A table's column under its heading, and what its cells show it to hold."""

import datetime
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

from exactcake.io.positions import headings
from exactcake.io.positions.column import Column, Places, is_blank
from exactcake.io.positions.kinds import TIME_KINDS, CellKind, kind_of
from exactcake.io.positions.ranges import ends_of_range, ranges_listed
from exactcake.io.positions.weekdays import in_english
from exactcake.io.tables.answers import given_worth, is_answer, is_missing
from exactcake.io.tables.sheet import INDEX, is_unheaded
from exactcake.model.errors import located, quoted
from exactcake.model.progress import ticking

_SAMPLE_CELLS = 25
_STARTS_AS_NUMBER = re.compile(r"[\s'(<>~=+-]*(?:[$\u20ac\u00a3\u00a5]\s*)?[.,]?\d|#[A-Z/0]+[!?A]")
_NUMBER_AND_UNIT = re.compile(r"[-+]?[\d.,].{0,60}?(?<=\d)\s*([^\W\d_]+)\.?")
_TIME_AFTER_MIDNIGHT = re.compile(
    r"[ T](?!0?0[:.h]00(?!:(?!00))|12:00(?::00)? ?[aA])"
    r"\d\d?(?:[:h]\d|\.\d\d(?![.\d])| ?(?:[ap]\.? ?m|h|uhr)\b)",
    re.I,
)


class Field:
    """A column of a table, under its heading.

    `title` is the heading's own cell, which may be a number or a time, and `heading` is its text.
    `number` counts the columns from 1. It is 0 for a field that a layout has made up. `unit` is
    one that stood in the cells, or in a row below the header.
    """

    def __init__(
        self, title: object, number: int, cells: Sequence[object], places: Places, unit: str = ""
    ) -> None:
        self.title = title
        self.heading = "" if is_unheaded(title) else str(title).strip()
        self.number = number
        self.cells = cells
        self.places = places
        self.unit = unit

    def column(self, name: str | None = None) -> Column:
        """Return the cells as a column, which messages call `name`, or else by its label."""
        return Column(name or self.label, self.cells, self.places)

    def subset(self, rows: Sequence[int]) -> "Field":
        """Return the field with these rows only."""
        column = self.column().subset(rows)
        return Field(self.title, self.number, column.cells, column.places, self.unit)

    @property
    def label(self) -> str:
        """What a message calls the field."""
        if self.title is INDEX:
            return "the index"
        if self.number == 0:
            return "the headings"
        return f"the column {quoted(self.heading)}" if self.heading else f"column {self.number}"

    @property
    def caption(self) -> str:
        """The heading with the unit."""
        return f"{self.heading} ({self.unit})" if self.unit else self.heading

    @cached_property
    def sample(self) -> list[object]:
        """The first cells that are not missing."""
        return list(islice(self._filled_cells(), _SAMPLE_CELLS))

    @cached_property
    def _first_entries(self) -> list[object]:
        """The sample, in which a list of ranges is known by the first of them."""
        return [ranges_listed(cell)[0] for cell in self.sample]

    @cached_property
    def kind(self) -> CellKind:
        """What most of the first cells look like. Agents' names are text, even Sun and May."""
        tally = Counter(map(kind_of, self._first_entries))
        if not tally:
            return "number"
        commonest = max(tally, key=lambda kind: (tally[kind], kind != "text"))  # Text loses a tie.
        if commonest != "number" and headings.names_agents(self.heading):
            return "text"
        return commonest

    @cached_property
    def is_text(self) -> bool:
        """Whether no cell is meant as a number. A slip such as "3 kW" does not make it text."""
        if headings.names_remarks(self.heading):
            return all(
                isinstance(x, str) and any(map(str.isalpha, x)) for x in self._filled_cells()
            )
        if self.kind == "number":  # A column of nothing but dashes is no agent's.
            return not self.sample and not all(map(is_blank, self.cells))
        if self.kind == "text" and self.holds_names and not self.holds_answers:
            return True  # A name may start with a digit.
        if self.holds_times:
            return not any(map(_is_meant_as_number, self._first_entries))
        return not any(map(_is_meant_as_number, self._filled_cells()))

    @property
    def holds_names(self) -> bool:
        """Whether the heading is plainly one for agents' names."""
        return headings.names_agents(self.heading) or self.heading.lower() == "name"

    @cached_property
    def holds_answers(self) -> bool:
        """Whether most of the first cells are a yes, a no or a maybe."""
        return 2 * sum(map(is_answer, self.sample)) > len(self.sample)

    @cached_property
    def holds_times(self) -> bool:
        """Whether the cells are clock times, weekdays, dates, or ranges of those."""
        return self.start_kind in TIME_KINDS

    @cached_property
    def start_kind(self) -> CellKind:
        """The kind, or for ranges that of their starts."""
        if self.kind != "range":
            return self.kind
        first = next(cell for cell in self._first_entries if kind_of(cell) == "range")
        with located(self.label):
            start, _ = ends_of_range(first)
        return kind_of(start)

    @cached_property
    def holds_days(self) -> bool:
        """Whether the cells are dates or weekdays, with no time but midnight."""
        cells = ticking(self.cells, "looking at the dates", every=4096)
        return self.kind in ("week", "date") and not any(map(_has_time, cells))

    @cached_property
    def variety(self) -> int:
        """The number of cells that are written differently."""
        return len(set(map(str, self.cells)))

    def _filled_cells(self) -> Iterator[object]:
        cells = ticking(self.cells, "looking at the cells", every=4096)
        return (cell for cell in cells if not is_missing(cell))


def headings_of(fields: list[Field]) -> str:
    """List the fields for a message, each by its heading or else its number."""
    return ", ".join(quoted(field.heading or field.number) for field in fields)


def in_plain_form(field: Field) -> Field:
    """Put weekdays into English, and take off a unit that stands in every cell."""
    if field.holds_names or headings.names_remarks(field.heading):
        return field
    if field.kind in ("number", "clock") or field.holds_answers:
        return field
    if not field.holds_times and (unit := _shared_unit(field)):
        after_number = re.compile(rf"(?<=\d)\s*{unit}\b\.?", re.I)
        numbers = [after_number.sub("", str(cell or "")) for cell in field.cells]
        return Field(field.title, field.number, numbers, field.places, unit)
    with located(field.label):
        cells = in_english(field.cells, are_expected=headings.names_days(field.heading))
    return Field(field.title, field.number, cells, field.places, field.unit)


def _shared_unit(field: Field) -> str | None:
    """Find the unit of distance or of time, as in "0 km", that follows every number but 0."""
    units = set()
    for cell in field.cells:
        if is_blank(cell) or str(cell).strip() == "0":
            continue
        match = _NUMBER_AND_UNIT.fullmatch(str(cell).strip())
        if match is None or not headings.is_unit(match[1]) or kind_of(cell) == "clock":
            return None
        units.add(match[1].lower())
    return units.pop() if len(units) == 1 else None


def _is_meant_as_number(cell: object) -> bool:
    if given_worth(cell) is not None:
        return True
    if isinstance(cell, str) and cell[:1].isalpha():  # This only saves time.
        return False
    kind = kind_of(cell)
    if kind == "text":
        return _STARTS_AS_NUMBER.match(str(cell)) is not None
    return kind == "number"


def _has_time(cell: object) -> bool:
    if isinstance(cell, datetime.datetime):
        return cell.time() != datetime.time()
    return _TIME_AFTER_MIDNIGHT.search(str(cell)) is not None
