"""Account for every column of a table. None is left out in silence.

A layout says which fields it has used. Any other must give a reason to be left out, and one that
holds times has a reason only if the user has said so, or if it repeats what was read.
"""

from collections.abc import Mapping
from datetime import timedelta

from gmpy2 import mpq

from exactcake.io.positions import headings, vocabulary
from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.marks import Marks
from exactcake.io.positions.points import date_order_of
from exactcake.io.positions.ranges import ends_of_range
from exactcake.io.positions.stamps import as_stamp
from exactcake.io.positions.times import Dates, clock_minutes, week_minutes
from exactcake.io.tables.answers import advice, is_answer, is_missing
from exactcake.io.tables.fields import Field
from exactcake.io.tables.sheet import INDEX
from exactcake.io.tables.table import HeadedTable
from exactcake.model.axis import Axis
from exactcake.model.clock import DAY
from exactcake.model.durations import WEEK
from exactcake.model.errors import InputError, note, quoted
from exactcake.results.accounts import LEFT_OUT, Use

_YES_OR_NO_IN_DIGITS = {"0", "1", "0.0", "1.0", "0.5", "0,5", "1/2"}


def worth_fields(table: HeadedTable, fields: list[Field]) -> list[Field]:
    """List those of the fields that can hold worths.

    Answers count in a poll. Beside other numbers they are more likely a remark, such as "paid".
    """
    numeric = [
        field
        for field in fields
        if not (field.is_text or field.holds_times or field.title is INDEX)
    ]
    chosen = [field for field in numeric if not headings.names_lengths(field.heading)]
    if all(map(_holds_only_yes_or_no, chosen)):
        answers = (field for field in fields if field.holds_answers)
        chosen += (field for field in answers if not headings.names_remarks(field.heading))
    chosen += table.named("value")
    return [field for field in fields if field in (chosen or numeric)]


def _holds_only_yes_or_no(field: Field) -> bool:
    is_label = not field.heading or headings.names_code(field.heading)
    return is_label or all(
        is_answer(cell) or str(cell).strip() in _YES_OR_NO_IN_DIGITS for cell in field.sample
    )


def no_worths_error(table: HeadedTable, owner: str) -> InputError:
    """Make the error for a table with no field of worths, whose last field may hold answers."""
    problem = f"the table needs a column of numbers for each {owner}"
    return InputError(f"{table.header_place}: {problem}{advice(*table.fields[-1].sample)}")


def is_part_of_date(table: HeadedTable, field: Field, marks: Marks) -> bool:
    """Say whether the field repeats the rows' years, months or days, or with no dates is fixed."""
    words = set(headings.words(field.heading)) - vocabulary.FILLERS
    is_headed_so = bool(words) and words <= vocabulary.PARTS_OF_DATES
    texts = (str(cell).strip().removesuffix(".0") for cell in field.sample)
    numbers = tuple(int(text) for text in texts if text.isdecimal() and len(text) <= 4)
    # Years are known by their size, under any heading.
    if not numbers or not (is_headed_so or numbers[0] >= 1900) or field in table.named("value"):
        return False
    if (origin := marks.axis.origin) is None:
        are_times = marks.axis.unit is not None
        is_fixed = len(numbers) > 1 and field.variety == 1
        return is_headed_so and is_fixed and (are_times or numbers[0] >= 1900)
    starts = marks.starts[: len(field.sample)]
    days = [origin + timedelta(int(marks.axis.local_minutes(x) // DAY)) for x in starts]
    return numbers in zip(*((x.year, x.month, x.day, x.weekday(), *x.isocalendar()) for x in days))


def account_for(
    table: HeadedTable, roles: Mapping[Field, str], marks: Marks | None, remedy: str = ""
) -> list[Use]:
    """List each field's use, given the `roles` of those that were used.

    `marks` are the rows' positions, if the rows have any. `remedy` ends a note on a field of text.
    """
    is_wide = "agent" not in roles.values()
    uses = []
    for field in table.fields:
        reason = "" if field in roles else _leave_out(table, field, marks, remedy, is_wide)
        uses.append(Use(field.number, field.heading, roles.get(field, LEFT_OUT), reason))
    return uses


def _leave_out(
    table: HeadedTable, field: Field, marks: Marks | None, remedy: str, is_wide: bool
) -> str:
    """Tell the user that the field is left out and return the reason, or else refuse to."""
    if field.title is INDEX and not field.is_text:
        return "it numbers the rows"
    is_length = headings.names_lengths(field.heading) or headings.names_counted_units(field.heading)
    lacks_days = marks is not None and marks.axis.kind == "clock"
    if marks is not None and is_part_of_date(table, field, marks):
        reason = "is part of the date"
        remedy = _as_worths(table, field, is_wide)
    elif is_length and (field.kind == "clock" or not field.is_text):
        reason = "holds lengths"
        remedy = f"{_as_worths(table, field, is_wide)}, and if not, {table.ignoring(field)} says so"
    elif field.holds_times or (headings.names_days(field.heading) and lacks_days):
        if marks is not None and _repeats(table, field, marks):
            return "it repeats the positions"
        if not (table.the("start") and (table.the("end") or table.the("duration"))):
            raise _no_role_error(table, field)
        reason = "holds times that do not place the rows"
        remedy = ""
    elif field.holds_answers:
        reason = "holds yes and no beside numbers"
        remedy = _as_worths(table, field, is_wide)
    elif field.is_text:
        reason = "is text"
        remedy += "" if headings.names_remarks(field.heading) else advice(*field.sample)
    else:
        reason = "has no role" if field.heading else "has no heading"
        remedy = ""
    note(f"{field.label} {reason}, and is left out{remedy}")
    return f"it {reason}"


def _as_worths(table: HeadedTable, field: Field, is_wide: bool) -> str:
    if is_wide:
        return f"; if it is an agent, use {table.naming(value=field)}"
    return f"; if it holds the values, use {table.naming(value=None)}"


def _no_role_error(table: HeadedTable, field: Field) -> InputError:
    first = quoted(field.column().first)
    if not field.holds_times:
        return InputError(
            f"{field.column().at(0)}: {first} is not a weekday or a date; if the column does not "
            f"give the rows' days, leave it out with {table.ignoring(field)}"
        )
    naming = table.naming(start=None, end=None)
    ignoring = table.ignoring(field)
    remedy = naming if naming == ignoring else f"{naming}, or leave it out with {ignoring}"
    return InputError(
        f"{field.label} holds times such as {first}, but has no role; "
        f"name the columns with {remedy}"
    )


def _repeats(table: HeadedTable, field: Field, marks: Marks) -> bool:
    """Say whether each cell gives the day or the time at which its row starts, or else ends."""
    axis = marks.axis
    needs_calendar = field.start_kind != "clock"
    if not field.holds_times or axis.unit is None or (needs_calendar and not axis.is_calendar):
        return False
    try:
        column = field.column().converted(_start_of)
        dates = Dates([column], table.reading.date_order or date_order_of(axis))
        return any(
            all(_agrees(cell, x, axis, dates) for cell, x in zip(column.cells, side))
            for side in (marks.starts, marks.ends or marks.starts)
        )
    except InputError:
        return False


def _start_of(cell: object) -> object:
    return ends_of_range(cell)[0] if kind_of(cell) == "range" else cell


def _agrees(cell: object, x: mpq, axis: Axis, dates: Dates) -> bool:
    if is_missing(cell):
        return True
    minutes = axis.local_minutes(x)
    kind = kind_of(cell)
    if kind == "clock":
        return (clock_minutes(cell) - minutes) % DAY == 0
    if kind == "week":
        since_monday = minutes + (axis.origin.weekday() * DAY if axis.origin else 0)
        late = (since_monday - week_minutes(cell)) % WEEK
        return late == 0 or (late < DAY and not as_stamp(str(cell)).time)
    if axis.origin is None:
        return False
    written = dates.read(cell).minutes
    late = minutes + axis.origin.toordinal() * DAY - written
    return late == 0 or (0 < late < DAY and written % DAY == 0)
