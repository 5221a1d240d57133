"""A sheet as headed columns of data, with the roles that the user has given them."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

from exactcake.io.draft import ROLES, NamedColumn, Reading
from exactcake.io.positions.column import Places, is_blank
from exactcake.io.positions.kinds import TIME_KINDS, kind_of
from exactcake.io.tables.answers import question_crosses
from exactcake.io.tables.cells import Numbers
from exactcake.io.tables.fields import Field, headings_of, in_plain_form
from exactcake.io.tables.margins import without_margins
from exactcake.io.tables.sheet import Sheet, has_data, is_unheaded, text_of
from exactcake.io.tables.stacks import with_one_header
from exactcake.model.errors import InputError, how_to, note, option, quoted
from exactcake.results.accounts import LEFT_OUT, Use

_MOST_IN_A_ROLE = {"start": 1, "end": 1, "duration": 1, "agent": 1, "day": 2}


class HeadedTable(NamedTuple):
    """A table's fields, with the reader for its numbers and the user's options.

    `header_place` tells a message where the headings stand, as in "row 1". `other_rows` are those
    that are not data. `columns_option` is the option by which the user names the columns' roles.
    """

    fields: list[Field]
    header_place: str
    numbers: Numbers
    reading: Reading
    other_rows: tuple[Use, ...] = ()
    columns_option: str = "columns"

    def named(self, role: str) -> list[Field]:
        """List the fields to which the user has given this role."""
        wanted = (column.heading for column in self.reading.columns if column.role == role)
        return [field for heading in wanted for field in _called(heading, self.fields)]

    def the(self, role: str) -> Field | None:
        """Return the field to which the user has given this role, if there is one."""
        return next(iter(self.named(role)), None)

    def unnamed(self) -> list[Field]:
        """List the fields to which the user has given no role."""
        return self.without([field for role in ROLES for field in self.named(role)]).fields

    def ignored(self) -> list[Field]:
        """List the fields that the user leaves out."""
        return [field for name in self.reading.ignore for field in _called(name, self.fields)]

    def without(self, fields: Collection[Field]) -> "HeadedTable":
        """Return the table without these fields."""
        return self._replace(fields=[field for field in self.fields if field not in fields])

    def naming(self, **roles: Field | None) -> str:
        """Write the option that gives these roles as well. None leaves the column to the user."""
        added = [
            NamedColumn(role, "NAME" if field is None else self._name_of(field))
            for role, field in roles.items()
        ]
        # A new role replaces the old, but a wide table's agents add up.
        replaced = {role for role, field in roles.items() if role != "value" or field is None}
        replaced |= {"duration"} if "end" in roles else set()
        kept = [column for column in self.reading.columns if column.role not in replaced]
        named = option(self.columns_option, [str(column) for column in (*kept, *added)])
        if self.columns_option != "columns":  # Python has no keyword for a plan's columns.
            return how_to(named, f"the heading{'s' * (len(roles) > 1)} {' and '.join(roles)}")
        return named

    def ignoring(self, *fields: Field) -> str:
        """Write the option that leaves out these fields, as well as those that are already."""
        if self.columns_option != "columns":  # A plan has no other option.
            return self.naming(start=None, end=None)
        return option("ignore", [*self.reading.ignore, *map(self._name_of, fields)])

    def way_out(self) -> str:
        """Finish the advice to "leave a column out". No option does that for a plan."""
        is_plan = self.columns_option != "columns"
        return "of the file" if is_plan else f"with {option('ignore', ...)}"

    def _name_of(self, field: Field) -> str:
        """Return the field's heading, or its number if the heading is shared or cannot be typed."""
        namesakes = sum(other.heading == field.heading for other in self.fields)
        will_do = field.heading and field.heading.isprintable() and namesakes < 2
        return field.heading if will_do else str(field.number)


def table_of(sheet: Sheet, reading: Reading) -> HeadedTable:
    """Make a field of each column of the sheet that has a heading or any content."""
    sheet = with_one_header(sheet)
    header_place = f"row {sheet.first_row - 1}"
    row_numbers: Sequence[int]
    if sheet.columns:
        row_numbers = range(sheet.first_row, sheet.first_row + len(sheet.columns[0]))
    else:
        row_numbers = [j for j, row in enumerate(sheet.rows, sheet.first_row) if has_data(row)]
    if not row_numbers:
        has_names = any(kind_of(cell) == "text" for cell in sheet.header if not is_blank(cell))
        problem = "there are no rows below the header" if has_names else "the table has no header"
        raise InputError(f"{header_place}: {problem}")
    columns = sheet.columns or _columns(sheet, row_numbers)
    fields = []
    for number, (title, cells) in enumerate(zip(sheet.header, columns), 1):
        if not is_unheaded(title) or not all(map(is_blank, cells)):
            fields.append(Field(title, number, cells, Places(row_numbers, sheet.row_word)))
    if not fields:
        raise InputError(f"{header_place}: the table has no columns")
    fields, margins = without_margins(fields, _numbers_in(fields, sheet, reading))
    as_written = [*reading.ignore, *(name for role, name in reading.columns if role == "agent")]
    fields = [field if field.heading in as_written else in_plain_form(field) for field in fields]
    _require_named_columns(fields, reading)
    question_crosses([cell for field in fields for cell in field.sample])
    other_rows = sorted([*_other_rows(sheet), *margins])
    numbers = _numbers_in(fields, sheet, reading)
    return HeadedTable(fields, header_place, numbers, reading, tuple(other_rows))


def _numbers_in(fields: list[Field], sheet: Sheet, reading: Reading) -> Numbers:
    numeric_columns = [field.cells for field in fields if not field.is_text]
    return Numbers(numeric_columns, sheet.delimiter, reading.decimal)


def _other_rows(sheet: Sheet) -> list[Use]:
    """Account for the titles, the header and the comments. A frame's headings are in no row."""
    levels = sheet.levels or [sheet.header]
    header_number = sheet.first_row - len(levels)
    uses = [Use(j, text_of(row), "header") for j, row in enumerate(levels, header_number)]
    uses = [use for use in uses if use.number > 0 and use.text]
    for number, row in enumerate(sheet.above, 1):
        if text := text_of(row):
            uses.append(Use(number, text, LEFT_OUT, "it is above the header"))
        if sum(kind_of(cell) in TIME_KINDS for cell in row) > 1:
            note(f"row {number} has times or days, but is above the header, and is left out")
    for number, row in enumerate(sheet.rows, sheet.first_row):
        if not has_data(row) and (text := text_of(row)):
            uses.append(Use(number, text, LEFT_OUT, "it is a comment"))
    return uses


def _columns(sheet: Sheet, row_numbers: Sequence[int]) -> list[Sequence[object]]:
    """Turn these rows into one column for each heading. Short rows are filled with None."""
    rows = [sheet.rows[number - sheet.first_row] for number in row_numbers]
    width = len(sheet.header)
    hint = "; a number with a comma in it needs quotes" if sheet.delimiter == "," else ""
    some_are_longer = max(map(len, rows)) > width
    for j, row in zip(row_numbers, rows) if some_are_longer else ():
        for column, cell in enumerate(row[width:], width + 1):
            if not is_blank(cell):
                raise InputError(f"row {j}, column {column}: {quoted(cell)} has no heading{hint}")
    columns: list[Sequence[object]] = list(islice(zip_longest(*rows), width))
    while len(columns) < width:
        columns.append((None,) * len(rows))
    return columns


def _called(name: str, fields: list[Field]) -> list[Field]:
    """List the fields with this heading, or else the one with this number."""
    headed = [field for field in fields if name == (field.heading or str(field.title or ""))]
    return headed or [field for field in fields if name == str(field.number)]


def _no_column_error(name: str, purpose: str, fields: list[Field]) -> InputError:
    listed = headings_of(fields[:12])
    return InputError(f"there is no column {quoted(name)} {purpose}; there are {listed}")


def _require_named_columns(fields: list[Field], reading: Reading) -> None:
    """Refuse roles that do not each fit one column of their own."""
    given: dict[Field, str] = {}
    for role, heading in reading.columns:
        called = _called(heading, fields)
        if not called:
            raise _no_column_error(heading, f"to be the {role}", fields)
        if len(called) > 1:
            raise InputError(f"two columns are headed {quoted(heading)}; give its number instead")
        if called[0] in given or heading in reading.ignore:
            raise InputError(f"{called[0].label} is named twice; give it one role")
        given[called[0]] = role
    tally = Counter(given.values())
    for role, most in _MOST_IN_A_ROLE.items():
        if tally[role] > most:
            hint = "; a column of one agent's numbers has the role value" if role == "agent" else ""
            raise InputError(f"{tally[role]} columns have the role {role}{hint}")
    if tally["end"] and tally["duration"]:
        raise InputError("give the role end or the role duration, but not both")


def without_ignored(table: HeadedTable, row_names: Sequence[str] = ()) -> HeadedTable:
    """Leave out the fields that the user names. Any other name must be among the `row_names`."""
    ignored = []
    for name in table.reading.ignore:
        called = _called(name, table.fields)
        if name in row_names:  # Then it is no column's number.
            called = [field for field in called if field.heading == name]
        elif not called:
            raise _no_column_error(name, "to leave out", table.fields)
        ignored += called
    return table.without(ignored)


def unit_stretches(count: int, places: Places) -> tuple[Field, Field]:
    """Make up the starts and the ends of the stretches 0-1, 1-2 and so on."""
    starts = Field("start", 0, range(count), places)
    ends = Field("end", 0, range(1, count + 1), places)
    return starts, ends


def no_heading_error(field: Field) -> InputError:
    """Make the error for a field with no heading, which names its first filled cell."""
    i = next(i for i, cell in enumerate(field.cells) if not is_blank(cell))
    return InputError(f"{field.column().at(i)}: {quoted(field.cells[i])} has no heading")
