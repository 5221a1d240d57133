"""Lengths of time, which are kept in minutes."""

import datetime
import re
from typing import Any

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model.clock import DAY, is_clock, minutes
from exactcake.model.errors import InputError, quoted
from exactcake.model.rational import ONE, ZERO, rational

SECOND, MINUTE, HOUR, WEEK = ONE / 60, ONE, mpq(60), 7 * DAY

UNITS = {
    word: unit
    for unit, words in (
        (SECOND, "s sec secs second seconds"),
        (MINUTE, "min mins minute minutes"),
        (HOUR, "h hr hrs hour hours"),
        (DAY, "d day days"),
        (WEEK, "w wk week weeks"),
    )
    for word in words.split()
}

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
    """The minutes in a time span of Python, NumPy or pandas, or in text; None for anything else.

    >>> duration("1h 30min"), duration("0:20"), duration("20")
    (mpq(90,1), mpq(20,1), None)
    """
    if isinstance(value, datetime.timedelta):
        seconds = value.seconds + mpq(value.microseconds, 10**6)
        seconds += mpq(getattr(value, "nanoseconds", 0), 10**9)
        return value.days * DAY + seconds * SECOND
    if type(value).__name__ == "timedelta64":
        import numpy

        name, multiple = numpy.datetime_data(value.dtype)
        if name not in _NUMPY_UNITS or numpy.isnat(value):
            raise InputError(f"{quoted(value)} is not a fixed length of time")
        return int(value.astype("int64")) * int(multiple) * _NUMPY_UNITS[name]
    if not isinstance(value, str) or len(value) > 200:
        return None
    if is_clock(value):
        return minutes(value)
    text = value.strip().lower()
    terms = re.findall(_TERM, text) if re.fullmatch(f"-?(?:{_TERM})++", text) else []
    units = UNITS | {"m": MINUTE}
    if not terms or any(word not in units for _, word in terms):
        return None
    total = sum((rational(number) * units[word] for number, word in terms), ZERO)
    return -total if text.startswith("-") else total


def write_duration(time: mpq) -> str:
    """Write minutes in the largest unit that keeps them whole.

    >>> write_duration(mpq(2880)), write_duration(mpq(90)), write_duration(mpq(1, 7))
    ('2d', '90min', '1/7min')
    """
    for name in ("d", "h", "min", "s"):
        if time and (time / UNITS[name]).denominator == 1:
            return f"{time / UNITS[name]}{name}"
    return f"{brief(time)}min" if time else "0"
