"""Clock times, which stand for minutes."""

import re

from gmpy2 import mpq

from exactcake.model.errors import InputError, quoted
from exactcake.model.rational import rational

DAY = mpq(24 * 60)

_STARTS_AS_TIME = re.compile(r"\s*-?\d+:")
_TIME = re.compile(
    r"(?P<sign>-?)(?P<hour>\d{1,4}):(?P<minute>[0-5]\d)"
    r"(?::(?P<second>[0-5]\d(?:\.\d{1,9})?))?"
    r"(?:\s*(?P<half>[ap])\.?m\.?)?"
)


def is_clock(value: object) -> bool:
    """Whether this is text that starts like a clock time. It may still be a malformed one."""
    return isinstance(value, str) and ":" in value and _STARTS_AS_TIME.match(value) is not None


def minutes(text: str) -> mpq:
    """Read ``h:mm`` or ``h:mm:ss``, with or without am or pm.

    >>> minutes("0:20"), minutes("6:30 PM")
    (mpq(20,1), mpq(1110,1))
    """
    match = _TIME.fullmatch(text.strip().lower())
    if not match or (match["half"] and not 1 <= int(match["hour"]) <= 12):
        raise InputError(f"{quoted(text)} is not a clock time such as 06:30")
    sign, hour, minute, second, half = match.groups()
    hours = int(hour) % 12 if half else int(hour)
    if half == "p":
        hours += 12
    time = 60 * hours + int(minute) + rational(second or 0) / 60
    return -time if sign else time


def time_of_day(text: str) -> mpq:
    """Read a clock time from 00:00 to 24:00, as minutes since midnight."""
    time = minutes(text)
    if not 0 <= time <= DAY:
        raise InputError(f"{quoted(text)} is not between 00:00 and 24:00")
    return time


def clock_time(time: mpq) -> str:
    """Write minutes as ``h:mm`` or ``h:mm:ss``, with ``~`` in front if that is rounded.

    >>> clock_time(mpq(390)), clock_time(mpq(1000, 7))
    ('06:30', '~02:22:51')
    """
    seconds = int(abs(time) * 60 + mpq(1, 2))
    exact = seconds == abs(time) * 60
    sign = "-" if time < 0 else ""
    text = f"{sign}{seconds // 3600:02}:{seconds // 60 % 60:02}"
    if seconds % 60 or not exact:
        text += f":{seconds % 60:02}"
    return text if exact else "~" + text
