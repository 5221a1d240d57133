"""Clock times and times of the week, as minutes."""

import datetime
import re

from gmpy2 import mpq

from exactcake.io.positions.kinds import WEEKDAY
from exactcake.model.axis import WEEKDAYS
from exactcake.model.clock import DAY, time_of_day
from exactcake.model.durations import duration
from exactcake.model.errors import InputError, quoted


def clock_minutes(cell: object) -> mpq:
    """A time of day. A spreadsheet's or a frame's duration may be longer than a day."""
    if isinstance(cell, datetime.datetime):  # a spreadsheet's 24:00 and later
        return DAY + time_of_day(str(cell.time()))
    if isinstance(cell, str | datetime.time):
        return time_of_day(re.sub(r"^(\d\d?)(\s*[apAP])", r"\1:00\2", str(cell).strip()))
    time = duration(cell)
    if time is None or time < 0:
        raise InputError(f"{quoted(cell)} is not a clock time such as 06:30")
    return time


def week_minutes(cell: object) -> mpq:
    """Minutes since Monday began.

    >>> week_minutes("Tuesday 0:30")
    mpq(1470,1)
    """
    match = WEEKDAY.fullmatch(str(cell).strip())
    if not match:
        raise InputError(f"{quoted(cell)} is not a time of the week such as Mon 08:00")
    day = WEEKDAYS.index(match[1][:3].title())
    return day * DAY + (clock_minutes(match[2]) if match[2] else 0)
