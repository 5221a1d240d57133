"""Numbers that may be clock times, as 0900 and 9.30 are, or dates, as 20310125 and 14/3 are."""

import datetime
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.io.positions.column import Column
from exactcake.io.positions.kinds import kind_of
from exactcake.model.errors import InputError, note, option, quoted
from exactcake.model.rational import rational

_HOURS_AND_MINUTES = re.compile(r"(?:[01]?\d|2[0-3])?[0-5]\d|\d|2400")
_DOTTED_TIME = re.compile(r"([01]?\d|2[0-4])(?:\.([0-5]\d?))?")
_COMPACT_DATE = re.compile(r"(?:19|20|21)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])")
_NO_YEAR = re.compile(r"(?:0?[1-9]|[12]\d|3[01])[/.](?:0?[1-9]|[12]\d|3[01])|\d{4}/\d\d")
# A spreadsheet's count of days, which holds whole seconds only roughly; and Unix's of seconds.
_SERIAL = re.compile(r"[2-7]\d{4}(?:\.\d{1,15})?")
_UNIX_TIME = re.compile(r"1\d{9}")
_SAMPLE = 2000


class _Doubt(NamedTuple):
    """The numbers may be of this kind. If that is `likely`, they are not read as numbers."""

    kind: str
    likely: bool = False


def _digits(cell: object) -> str:
    text = str(cell).strip().removeprefix("'")
    return text if isinstance(cell, str) else text.removesuffix(".0")


def as_clock_times(columns: Sequence[Column]) -> list[Column]:
    """930 is 9:30, and so is 9.30. Beside the one, 9 is 0:09; beside the other, 9:00."""
    numbers = [_digits(c) for column in columns for c in column.cells if kind_of(c) == "number"]
    dotted = any("." in text for text in numbers)
    if numbers and not dotted and all(text.isdigit() and int(text) <= 24 for text in numbers):
        dotted = True  # whole hours

    def convert(cell: object) -> object:
        if kind_of(cell) != "number":
            return cell
        text = _digits(cell)
        if dotted and (match := _DOTTED_TIME.fullmatch(text)):
            return f"{match[1]}:{match[2] or '':0<2}"
        if dotted or not _HOURS_AND_MINUTES.fullmatch(text):
            raise InputError(f"{quoted(cell)} is not a clock time such as 0930 or 9.30")
        return f"{int(text) // 100}:{int(text) % 100:02}"

    return [column._replace(cells=list(column.read(convert))) for column in columns]


def as_dates(columns: Sequence[Column]) -> list[Column]:
    return [column._replace(cells=list(column.read(_as_date))) for column in columns]


def _as_date(cell: object) -> object:
    if kind_of(cell) != "number":
        return cell
    text = _digits(cell)
    if _SERIAL.fullmatch(text):
        seconds = int(rational(text) * 86_400 + mpq(1, 2))
        return datetime.datetime(1899, 12, 30) + datetime.timedelta(seconds=seconds)
    if _UNIX_TIME.fullmatch(text):
        return datetime.datetime.fromtimestamp(int(text), datetime.UTC)
    if re.fullmatch(r"\d{4}(?:0[1-9]|1[0-2])", text):
        text += "01"
    match = re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?", text)
    if not match:
        raise InputError(f"{quoted(cell)} is not a date such as 20310125")
    return "{}-{}-{} {}:{}:{}".format(*match.groups("00"))


def question_digits(columns: Sequence[Column], heading_words: frozenset[str]) -> None:
    """Say so if plain numbers may be times or dates, and refuse them if that is likely."""
    cells = [cell for column in columns for cell in column.cells[:_SAMPLE]]
    if any(len(str(cell)) >= 20 for cell in cells):
        return
    texts, place = list(map(_digits, cells)), columns[0].at(0)
    example, says_date = max(texts, key=len), bool(heading_words & {"date", "day"})
    if all(_NO_YEAR.fullmatch(text) and (says_date or "/" in text) for text in texts):
        doubt = f"positions such as {example} look like dates with no year"
        if says_date:
            raise InputError(
                f"{place}: {doubt}; add the year, or use {option('positions', 'number')}"
            )
        note(f"{doubt}, but are read as fractions; if they are dates, add the year")
    elif (
        found := _as_whole_times(texts) or _as_dotted_times(texts) or _as_days(texts, heading_words)
    ):
        meaning = "clock times" if found.kind == "clock" else "dates"
        doubt, remedy = (
            f"positions such as {example} may be {meaning}",
            option("positions", found.kind),
        )
        if found.likely:
            raise InputError(
                f"{place}: {doubt} or plain numbers; say which with {remedy} or "
                + option("positions", "number")
            )
        note(f"{doubt}, but are read as plain numbers; if not, use {remedy}")


def _as_whole_times(texts: list[str]) -> _Doubt | None:
    if not all(map(_HOURS_AND_MINUTES.fullmatch, texts)):
        return None
    numbers = sorted(set(map(int, texts)))
    padded = any(len(text) == 4 and text[0] == "0" for text in texts)
    if padded or (numbers[-1] >= 100 and _suit_a_clock(numbers)):
        return _Doubt("clock", likely=padded and _even_only_as_times(numbers))
    return None


def _as_dotted_times(texts: list[str]) -> _Doubt | None:
    matches = [match for text in texts if (match := _DOTTED_TIME.fullmatch(text))]
    if len(matches) < len(texts) or not any(match[2] for match in matches):
        return None
    numbers = sorted({int(f"{match[1]}{match[2] or '':0<2}") for match in matches})
    padded = any(len(match[1]) == 2 and match[1][0] == "0" for match in matches)
    if padded or (numbers[-1] >= 200 and _suit_a_clock(numbers)):
        return _Doubt("clock", likely=padded and _even_only_as_times(numbers))
    return None


def _as_days(texts: list[str], heading_words: frozenset[str]) -> _Doubt | None:
    if all(_COMPACT_DATE.fullmatch(text) and _is_date(text) for text in texts):
        return _Doubt("date", likely=len({text[:6] for text in texts}) > 1)
    if "month" in heading_words and all(_COMPACT_DATE.fullmatch(f"{text}01") for text in texts):
        return _Doubt("date", likely=True)
    dated = heading_words & {"date", "day", "time", "timestamp", "timestamps", "datetime"}
    if dated and all(_SERIAL.fullmatch(text) or _UNIX_TIME.fullmatch(text) for text in texts):
        return _Doubt("date")
    return None


def _suit_a_clock(numbers: list[int]) -> bool:
    """Whether the last two digits are quarters of an hour, or the steps even only as times."""
    minutes = {number % 100 for number in numbers}
    return {0} != minutes <= {0, 15, 30, 45} or _even_only_as_times(numbers)


def _even_only_as_times(numbers: list[int]) -> bool:
    def is_even(points: list[int]) -> bool:
        return len({b - a for a, b in pairwise(points)}) == 1

    return is_even([n // 100 * 60 + n % 100 for n in numbers]) and not is_even(numbers)


def _is_date(text: str) -> bool:
    try:
        datetime.date.fromisoformat(text)
    except ValueError:
        return False
    return True
