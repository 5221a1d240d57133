"""Lengths of time, which are kept in minutes."""

import datetime
import re
from typing import Any

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model.clock import DAY, is_clock, minutes
from exactcake.model.errors import InputError, quoted
from exactcake.model.rational import ONE, ZERO, rational

SECOND = ONE / 60
MINUTE = ONE
HOUR = mpq(60)
WEEK = 7 * DAY

UNITS = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], SECOND),
    **dict.fromkeys(["min", "mins", "minute", "minutes"], MINUTE),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], HOUR),
    **dict.fromkeys(["d", "day", "days"], DAY),
    **dict.fromkeys(["w", "wk", "week", "weeks"], WEEK),
}
"""The minutes in each unit, by every word for it."""

# A term is a number and a unit, such as "1.5 h".
_TERM = r"(\d[\d./]{0,40}|\.\d{1,40})\s*([a-z]+)\s*"
_NUMPY_UNITS = {
    "W": WEEK,
    "D": DAY,
    "h": HOUR,
    "m": MINUTE,
    "s": SECOND,
    "ms": SECOND / 10**3,
    "us": SECOND / 10**6,
    "ns": SECOND / 10**9,
}


def duration(value: Any) -> mpq | None:
    """Return the minutes in a time span of Python, NumPy or pandas, or in text.

    For anything else the answer is None.

    >>> duration("1h 30min"), duration("0:20"), duration("20")
    (mpq(90,1), mpq(20,1), None)
    """
    if isinstance(value, datetime.timedelta):
        return _from_timedelta(value)
    if type(value).__name__ == "timedelta64":
        return _from_numpy(value)
    if not isinstance(value, str) or len(value) > 200:
        return None
    if is_clock(value):
        return minutes(value)
    return _from_terms(value.strip().lower())


def _from_timedelta(span: datetime.timedelta) -> mpq:
    seconds = span.seconds + mpq(span.microseconds, 10**6)
    seconds += mpq(getattr(span, "nanoseconds", 0), 10**9)  # Only pandas has these.
    return span.days * DAY + seconds * SECOND


def _from_numpy(span: Any) -> mpq:
    import numpy

    name, multiple = numpy.datetime_data(span.dtype)
    if name not in _NUMPY_UNITS or numpy.isnat(span):
        raise InputError(f"{quoted(span)} is not a fixed length of time")
    return int(span.astype("int64")) * int(multiple) * _NUMPY_UNITS[name]


def _from_terms(text: str) -> mpq | None:
    """Add up terms such as ``1h 30min``, or return None if the text is anything else."""
    if not re.fullmatch(f"-?(?:{_TERM})++", text):
        return None
    terms = re.findall(_TERM, text)
    units = UNITS | {"m": MINUTE}
    if any(word not in units for _, word in terms):
        return None
    total = sum((rational(number) * units[word] for number, word in terms), ZERO)
    return -total if text.startswith("-") else total


def write_duration(time: mpq) -> str:
    """Write minutes in the largest unit that keeps them whole.

    >>> write_duration(mpq(2880)), write_duration(mpq(90)), write_duration(mpq(1, 7))
    ('2d', '90min', '1/7min')
    """
    if time == 0:
        return "0"
    for name in ("d", "h", "min", "s"):
        amount = time / UNITS[name]
        if amount.denominator == 1:
            return f"{amount}{name}"
    return f"{brief(time)}min"
