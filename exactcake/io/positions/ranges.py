"""Split ranges into starts and ends, and give each end what the other one says for both."""

import re
from typing import Any

from exactcake.io.positions.column import Column, refusing_blanks
from exactcake.io.positions.kinds import (
    BARE_HOUR,
    LONGEST_TIME,
    could_be_offset,
    kind_of,
    leading_kind,
    split_range,
)
from exactcake.io.positions.stamps import TIME, as_stamp
from exactcake.io.positions.times import clock_minutes
from exactcake.model.clock import DAY, clock_time
from exactcake.model.durations import HOUR
from exactcake.model.errors import InputError, note, quoted

_LIST_MARK = re.compile(r"(\s*[,;\n&]\s*|\s+(?:and|und|et|y|\+|/)\s+)")
_HYPHENATED = re.compile(r"(.*\S \d\d?:\d\d)-(\d\d:\d\d)")


def split_ranges(column: Column) -> tuple[Column, Column] | None:
    """Return a column of starts and one of ends, or None if the column does not hold ranges."""
    if leading_kind(column.cells) in ("date", "range"):
        column = _with_clear_hyphens(column)
    if leading_kind(column.cells) != "range":
        return None
    starts, ends = zip(*column.read(refusing_blanks(ends_of_range)))
    return column._replace(cells=starts), column._replace(cells=ends)


def _with_clear_hyphens(column: Column) -> Column:
    """Settle whether 2031-07-07 09:00-10:00 is a range, or a time ten hours behind UTC.

    The whole column decides: it holds ranges if some cell can only be one, or if all run forward.
    """
    doubtful = []
    for cell in column.cells:
        match = _HYPHENATED.fullmatch(str(cell).strip())
        if match and could_be_offset("-", match[2]):
            doubtful.append(match)
        elif kind_of(cell) != "range":
            return column
    if len(doubtful) == len(column.cells):
        starts = [clock_minutes(as_stamp(match[1]).time) for match in doubtful]
        ends = [clock_minutes(match[2]) for match in doubtful]
        # Whole days have offsets. So has a time with an end that is no later, unless at midnight.
        if not any(starts) or any(0 < end <= start for start, end in zip(starts, ends)):
            return column
        # Offsets differ by an hour at most, when the clocks change.
        if max(ends) - min(ends) <= HOUR and as_stamp(doubtful[0][1]).date:
            note(
                f"{quoted(column.first)} is read as a range of times; if it has an offset from "
                "UTC, put a T between the date and the time"
            )
    return column.converted(_with_dash) if doubtful else column


def _with_dash(cell: object) -> str:
    """Make a range plain whose hyphen could be an offset's."""
    text = str(cell).strip()
    return text if split_range(text) else _HYPHENATED.sub("\\1\N{EN DASH}\\2", text)


def ends_of_range(cell: Any) -> tuple[object, object]:
    """Return the start and the end of a range, each written so that it can be read by itself.

    >>> ends_of_range("11-1 PM"), ends_of_range("Mon 22:00-02:00")
    (('11:00', '1 PM'), ('Mon 22:00', 'Mon 02:00 +1d'))
    """
    if hasattr(cell, "left"):  # This is a pandas Interval.
        return cell.left, cell.right
    if hasattr(cell, "start_time"):  # This is a pandas Period.
        return cell.start_time, (cell + 1).start_time
    ends = split_range(cell.strip()) if isinstance(cell, str) else None
    if ends is None:
        raise InputError(f"{quoted(cell)} is not a range such as 06:00-06:30 or 2-5")
    start, end = ends
    end_is_time_alone = kind_of(end) == "clock" or kind_of(start) != kind_of(end)
    if not end_is_time_alone:
        return start, end
    first = as_stamp(start)
    start = f"{first.day} {_start_time(cell, first.time, end)}".strip()
    return start, on_the_day_of(start, end) if first.day else end


def _start_time(cell: str, start: str, end: str) -> str:
    """Complete the start of a range such as 9-10 Uhr or 1:00-2:00 PM."""
    start_time = TIME.fullmatch(start)
    end_time = TIME.fullmatch(end)
    if start_time is None or end_time is None:
        return start  # Reading them names the fault.
    if start_time["half"] and not end_time["half"] and 1 <= int(end_time["hour"]) <= 12:
        raise InputError(f"{quoted(cell)}: write am or pm after the end too")
    if not BARE_HOUR.fullmatch(start):
        return start
    minutes = clock_minutes(f"{start} Uhr")
    if end_time["half"] and 1 <= int(start_time["hour"]) <= 12:
        # The range is taken to be shorter than twelve hours.
        finish = clock_minutes(end)
        length = (finish - minutes) % (DAY / 2) or DAY / 2
        minutes = (finish - length) % DAY
    return clock_time(minutes)


def on_the_day_of(start: object, end: object) -> str:
    """Give an end that is only a time its start's day. If it is no later, it is on the next."""
    stamp = as_stamp(str(start))
    start_time = TIME.fullmatch(stamp.time or "0:00")
    if start_time is None or start_time["sign"] or start_time["utc"]:
        raise InputError(f"{quoted(end)} needs a date of its own, beside {quoted(start)}")
    minutes = clock_minutes(end)
    if minutes <= clock_minutes(start_time[0]):
        minutes += DAY
    days = minutes // DAY
    later = f" +{days}d" if days else ""
    return f"{stamp.day} {clock_time(minutes % DAY)}{later}"


def ranges_listed(cell: object) -> list[object]:
    """Split a list of ranges. One that has no day is on the day of the one before it.

    >>> ranges_listed("Mon, 9:00-12:00, 14:00-16:00; Tue 9:00-10:00")
    ['Mon, 9:00-12:00', 'Mon 14:00-16:00', 'Tue 9:00-10:00']
    """
    if not isinstance(cell, str):
        return [cell]
    ranges: list[object] = []
    day = ""
    pending = ""
    # A comma may also stand inside a date, so parts are added up until they make a range.
    for j, part in enumerate(_LIST_MARK.split(cell.strip())):
        is_mark = j % 2 == 1
        if is_mark and not pending:
            continue  # This mark only divides two ranges.
        pending += part
        if len(pending) > LONGEST_TIME:
            break
        ends = None if is_mark else split_range(_with_dash(pending))
        if ends is None:
            continue
        own_day = as_stamp(ends[0]).day
        if day and not own_day:
            _, last_end = ends_of_range(_with_dash(ranges[-1]))
            if "+1d" in str(last_end):
                raise InputError(f"{quoted(pending)} follows a night, so it needs its own day")
        day = own_day or day
        ranges.append(pending if own_day else f"{day} {pending}".strip())
        pending = ""
    is_list = len(ranges) > 1 or cell.rstrip().endswith(";")  # Some forms end each range so.
    return [cell] if pending or not ranges or not is_list else list(map(_with_dash, ranges))
