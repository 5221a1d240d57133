"""Our own tables give each position twice: exactly, and as people read it.

Somebody who edits a plan changes the readable cell, and the exact one is what is read back. So the
two must still agree.
"""

import datetime
import re
from contextlib import suppress

from gmpy2 import mpq

from exactcake.io.positions.column import is_blank
from exactcake.io.tables.fields import Field
from exactcake.io.tables.roles import Roles
from exactcake.io.tables.table import HeadedTable
from exactcake.model.axis import Axis
from exactcake.model.clock import DAY
from exactcake.model.errors import InputError, quoted
from exactcake.model.geometry import Piece
from exactcake.model.rational import rational

_TIME = re.compile(r"(\d+):(\d\d)(?::(\d\d))?(?:\s*([ap])\.?m)?", re.IGNORECASE)
_WEEKDAY = re.compile(r"Mon|Tue|Wed|Thu|Fri|Sat|Sun")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_TWO_SECONDS = mpq(1, 30)


def exact_roles(table: HeadedTable) -> Roles | None:
    """Return the fields with the exact positions, if this is a table of ours."""
    fields = _by_heading(table)
    if "start (exact)" in fields and "end (exact)" in fields:
        return Roles(fields["start (exact)"], fields["end (exact)"])
    if {"start", "end", "start (decimal)"} <= fields.keys():
        return Roles(fields["start"], fields["end"])
    return None


def _by_heading(table: HeadedTable) -> dict[str, Field]:
    return {field.heading.lower(): field for field in table.fields}


def require_no_stale_cells(
    table: HeadedTable, exact: Roles, pieces: list[Piece], axis: Axis
) -> None:
    """Refuse a row in which only one form of a position was edited."""
    fields = _by_heading(table)
    for role, field, positions in zip(("start", "end"), exact, zip(*pieces)):
        assert field is not None
        form = "decimal" if axis.kind == "number" else "time"
        readable = fields.get(f"{role} ({form})" if field is fields.get(role) else role)
        if readable is None:
            continue
        for i, x in enumerate(positions):
            if is_blank(readable.cells[i]):
                continue
            day = fields["day"].cells[i] if "day" in fields and role == "start" else ""
            if _names_another_day(str(day), x, axis) or _disagree(readable.cells[i], x, axis):
                raise InputError(
                    f"{field.places.at(i)}: {quoted(field.heading)} says {axis.brief(x)}, but "
                    f"{quoted(readable.heading)} does not; to judge an edited plan, keep only one "
                    f"column for the {role}, headed {role}"
                )


def _disagree(readable: object, x: mpq, axis: Axis) -> bool:
    """Whether the readable cell plainly shows another position than `x`, beyond its rounding."""
    if axis.kind == "number" or axis.unit is None:
        with suppress(InputError):
            return abs(rational(readable) - x) > (abs(x) + 1) / 10**6
        return False
    text = _as_text(readable, axis)
    if time := _TIME.search(text):
        hour, minute, second, half = time.groups()
        hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
        minutes = 60 * hours + int(minute) + mpq(int(second or 0), 60)
        error = (minutes - axis.local_minutes(x)) % DAY
        if _TWO_SECONDS < error < DAY - _TWO_SECONDS:
            return True
    return _names_another_day(text, x, axis)


def _names_another_day(text: str, x: mpq, axis: Axis) -> bool:
    """Whether the text has a weekday or a date that is not that of `x`. Midnight has two days."""
    if not axis.is_calendar:
        return False
    minutes = axis.local_minutes(x)
    days = {int((minutes + step) // DAY) for step in (-_TWO_SECONDS, _TWO_SECONDS)}
    names = list(map(axis.day_name, days))
    if axis.origin is not None:
        names += [str(axis.origin + datetime.timedelta(day)) for day in days]
    known = " ".join(names)
    return any(word not in known for word in _WEEKDAY.findall(text) + _ISO_DATE.findall(text))


def _as_text(cell: object, axis: Axis) -> str:
    """A workbook holds a time of the week as a date, and a clock time as a length of time."""
    if isinstance(cell, datetime.datetime) and cell.year > 1900:
        weekday = cell.ctime()[:3]
        return f"{cell:%Y-%m-%d %H:%M:%S}" if axis.origin else f"{weekday} {cell:%H:%M:%S}"
    return str(cell.time() if isinstance(cell, datetime.datetime) else cell)
