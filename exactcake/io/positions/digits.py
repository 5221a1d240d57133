"""Numbers that may be clock times, as 0900 and 9.30 are, or dates, as 20310125 and 14/3 are.

They are converted only if the user says what they are. Otherwise they are questioned.
"""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, pairwise
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.io.positions import vocabulary
from exactcake.io.positions.column import Column
from exactcake.io.positions.kinds import kind_of
from exactcake.model.errors import InputError, note, option, quoted
from exactcake.model.rational import rational

_HOURS_AND_MINUTES = re.compile(r"(?:[01]?\d|2[0-3])?[0-5]\d|\d|2400")
_DOTTED_TIME = re.compile(r"([01]?\d|2[0-4])(?:\.([0-5]\d?))?")
_TIME_WITH_COMMA = re.compile(r"\d\d?,\d\d")
_COMPACT_DATE = re.compile(r"(?:19|20|21)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])")
_NO_YEAR = re.compile(r"(?:0?[1-9]|[12]\d|3[01])[/.](?:0?[1-9]|[12]\d|3[01])|\d{4}/\d\d")
_COMPACT_MONTH = re.compile(r"\d{4}(?:0[1-9]|1[0-2])")
_COMPACT_TIMESTAMP = re.compile(r"(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?")
# A spreadsheet counts days, and Unix counts seconds.
_SPREADSHEET_DAYS = re.compile(r"[2-7]\d{4}(?:\.\d{1,15})?")
_SPREADSHEET_EPOCH = datetime.datetime(1899, 12, 30)
_UNIX_SECONDS = re.compile(r"1\d{9}")
_DATE_WORDS = vocabulary.TIMES - vocabulary.LONG_PERIODS
_SAMPLE_CELLS = 2000
_MORNING = 6
_TOO_LONG_FOR_A_TIME = 20


class _Doubt(NamedTuple):
    """The numbers may be of this `kind`. If that is `likely`, they are not read as numbers."""

    kind: str
    likely: bool = False


def _digits(cell: object) -> str:
    """Return a number as it was typed, without a spreadsheet's apostrophe or a float's ".0"."""
    text = str(cell).strip().removeprefix("'")
    if _TIME_WITH_COMMA.fullmatch(text):
        return text.replace(",", ".")
    return text if isinstance(cell, str) else text.removesuffix(".0")


def as_clock_times(columns: Sequence[Column]) -> list[Column]:
    """Rewrite the numbers in the columns as clock times: both 930 and 9.30 become 9:30.

    Beside 930, a 9 is 0:09. Beside 9.30, or among whole hours, it is 9:00.
    """
    cells = chain.from_iterable(column.cells for column in columns)
    numbers = [_digits(cell) for cell in cells if kind_of(cell) == "number"]
    any_dotted = any("." in text for text in numbers)
    counts_hours = any_dotted or all(text.isdigit() and int(text) <= 24 for text in numbers)
    return [column.converted(partial(_as_clock_time, counts_hours)) for column in columns]


def _as_clock_time(counts_hours: bool, cell: object) -> object:
    if kind_of(cell) != "number":
        return cell
    text = _digits(cell)
    if counts_hours:
        if match := _DOTTED_TIME.fullmatch(text):
            return f"{match[1]}:{_minutes_after_dot(match)}"
    elif _HOURS_AND_MINUTES.fullmatch(text):
        hours, minutes = divmod(int(text), 100)
        return f"{hours}:{minutes:02}"
    raise InputError(f"{quoted(cell)} is not a clock time such as 0930 or 9.30")


def past_noon(sides: list[Column]) -> list[Column]:
    """Rewrite rows such as 11-12, 12-1, 1-2 as clock times. Any others stay as they are."""
    if len(sides) < 2 or not 1 < len(sides[0].cells) <= 12:
        return sides
    texts = [_digits(cell) for row in zip(*(side.cells for side in sides)) for cell in row]
    hours = [int(text) for text in texts if re.fullmatch("[1-9]|1[0-2]", text)]
    drops = [j for j in range(1, len(hours)) if hours[j] < hours[j - 1]]
    if len(hours) < len(texts) or len(drops) != 1 or hours[0] < max(hours[-1], _MORNING):
        return sides
    if drops[0] % 2 == 0:  # No row runs backwards, so these may be numbers that are out of order.
        note("the positions step back, and the rows are sorted; for the afternoon, write 13:00")
        return sides
    times = [f"{hour + 12 * (j >= drops[0])}:00" for j, hour in enumerate(hours)]
    note(f"the positions are read as clock times from {times[0]} to {times[-1]}")
    return [side._replace(cells=times[j::2]) for j, side in enumerate(sides)]


def _minutes_after_dot(dotted_time: re.Match[str]) -> str:
    """Return the minutes as two digits. A spreadsheet drops the last 0 of 9.30."""
    return (dotted_time[2] or "").ljust(2, "0")


def as_date(cell: object) -> object:
    """Rewrite a spreadsheet's count of days, Unix's count of seconds, or 20310125 as a date."""
    if kind_of(cell) != "number":
        return cell
    text = _digits(cell)
    if _SPREADSHEET_DAYS.fullmatch(text):
        # A decimal fraction of a day is only near to a whole second, so it is rounded.
        seconds = int(rational(text) * 86_400 + mpq(1, 2))
        return _SPREADSHEET_EPOCH + datetime.timedelta(seconds=seconds)
    if _UNIX_SECONDS.fullmatch(text):
        return datetime.datetime.fromtimestamp(int(text), datetime.UTC)
    if _COMPACT_MONTH.fullmatch(text):
        text += "01"
    match = _COMPACT_TIMESTAMP.fullmatch(text)
    if not match:
        raise InputError(f"{quoted(cell)} is not a date such as 20310125")
    return "{}-{}-{} {}:{}:{}".format(*match.groups(default="00"))


def question_digits(columns: Sequence[Column], heading_words: frozenset[str]) -> None:
    """Say so if plain numbers may be times or dates, and refuse them if that is likely."""
    cells = [cell for column in columns for cell in column.cells[:_SAMPLE_CELLS]]
    if any(len(str(cell)) >= _TOO_LONG_FOR_A_TIME for cell in cells):
        return
    texts = list(map(_digits, cells))
    place = columns[0].at(0)
    example = max(texts, key=len)
    as_numbers = option("positions", "number")
    headed_as_dates = bool(heading_words & vocabulary.DAYS)
    if all(_NO_YEAR.fullmatch(text) and (headed_as_dates or "/" in text) for text in texts):
        problem = f"positions such as {example} look like dates with no year"
        if headed_as_dates:
            raise InputError(f"{place}: {problem}; add the year, or use {as_numbers}")
        note(f"{problem}, but are read as fractions; if they are dates, add the year")
        return
    doubt = _like_times(texts) or _like_dates(texts, heading_words)
    if doubt is None:
        return
    meaning = "clock times" if doubt.kind == "clock" else "dates"
    problem = f"positions such as {example} may be {meaning}"
    remedy = option("positions", doubt.kind)
    if doubt.likely:
        raise InputError(
            f"{place}: {problem} or plain numbers; say which with {remedy} or {as_numbers}"
        )
    note(f"{problem}, but are read as plain numbers; if not, use {remedy}")


def _like_times(texts: list[str]) -> _Doubt | None:
    """Look for times such as 0930 and 09.30."""
    dotted = list(filter(None, map(_DOTTED_TIME.fullmatch, texts)))
    if all(map(_HOURS_AND_MINUTES.fullmatch, texts)):
        numbers = sorted(set(map(int, texts)))
        is_padded = any(len(text) == 4 and text[0] == "0" for text in texts)
        is_large = numbers[-1] >= 100
    elif len(dotted) == len(texts) and any(match[2] for match in dotted):
        numbers = sorted({int(match[1] + _minutes_after_dot(match)) for match in dotted})
        is_padded = any(len(match[1]) == 2 and match[1][0] == "0" for match in dotted)
        is_large = numbers[-1] >= 200
    else:
        return None

    # The steps of 900, 930, 1000 are equal as times, but not as numbers.
    minutes = [number // 100 * 60 + number % 100 for number in numbers]
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    steps_as_times = {later - earlier for earlier, later in pairwise(minutes)}
    even_only_as_times = len(steps_as_times) == 1 and len(steps) > 1
    if is_padded:
        return _Doubt("clock", likely=even_only_as_times)
    past_the_hour = {number % 100 for number in numbers}
    are_quarters = past_the_hour <= {0, 15, 30, 45} and past_the_hour != {0}
    if is_large and (are_quarters or even_only_as_times):
        return _Doubt("clock")
    return None


def _like_dates(texts: list[str], heading_words: frozenset[str]) -> _Doubt | None:
    """Look for dates such as 20310125, months such as 203101, and counts of days or seconds."""
    if all(map(_COMPACT_DATE.fullmatch, texts)):
        with suppress(ValueError):
            months = {datetime.date.fromisoformat(text).replace(day=1) for text in texts}
            return _Doubt("date", likely=len(months) > 1)
    if "month" in heading_words and all(_COMPACT_DATE.fullmatch(f"{text}01") for text in texts):
        return _Doubt("date", likely=True)
    counts = (_SPREADSHEET_DAYS.fullmatch(text) or _UNIX_SECONDS.fullmatch(text) for text in texts)
    are_recent = heading_words <= vocabulary.STARTS and all(text[:1] == "4" for text in texts)
    if (heading_words & _DATE_WORDS or are_recent) and all(counts):
        return _Doubt("date")
    return None
