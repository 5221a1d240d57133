"""Whole numbers that may be clock times, as 0900 is, or dates, as 20310125 is."""

import datetime
import re
from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.model.errors import InputError, note, option, quoted
from exactcake.model.positions.column import Column
from exactcake.model.positions.kinds import kind_of
from exactcake.model.rational import rational

_HOURS_AND_MINUTES = re.compile(r"(?:[01]?\d|2[0-3])?[0-5]\d|\d|2400")
_COMPACT_DATE = re.compile(r"(?:19|20|21)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])")
# A spreadsheet's count of days, which holds whole seconds only roughly; and Unix's of seconds.
_SERIAL = re.compile(r"[2-7]\d{4}(?:\.\d{1,15})?")
_UNIX_TIME = re.compile(r"1\d{9}")


def _digits(cell: object) -> str:
    text = str(cell).strip().removeprefix("'")
    return text if isinstance(cell, str) else text.removesuffix(".0")


def as_clock(cell: object) -> object:
    """The cell as a clock time: 930 and 9.30 are 9:30, and 9 is 0:09."""
    if kind_of(cell) != "number":
        return cell
    text = _digits(cell)
    if isinstance(cell, str) and re.fullmatch(r"\d\d?\.\d\d", text):
        return text.replace(".", ":")
    if not _HOURS_AND_MINUTES.fullmatch(text):
        raise InputError(f"{quoted(cell)} is not a clock time such as 0930")
    return f"{int(text) // 100}:{int(text) % 100:02}"


def as_date(cell: object) -> object:
    if kind_of(cell) != "number":
        return cell
    if _SERIAL.fullmatch(_digits(cell)):
        seconds = int(rational(_digits(cell)) * 86_400 + mpq(1, 2))
        return datetime.datetime(1899, 12, 30) + datetime.timedelta(seconds=seconds)
    if _UNIX_TIME.fullmatch(_digits(cell)):
        return datetime.datetime.fromtimestamp(int(_digits(cell)), datetime.UTC)
    match = re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?", _digits(cell))
    if not match:
        raise InputError(f"{quoted(cell)} is not a date such as 20310125")
    return "{}-{}-{} {}:{}:{}".format(*match.groups("00"))


def question_digits(columns: Sequence[Column], dated: bool) -> None:
    """Say so if plain numbers may be times. Refuse them if only as times they run evenly.

    `dated` says that their heading speaks of a time or a date.
    """
    cells = [cell for column in columns for cell in column.cells[:2000]]
    texts = [_digits(cell) for cell in cells if len(str(cell)) < 20]
    if len(texts) < len(cells):
        return
    if all(map(_HOURS_AND_MINUTES.fullmatch, texts)):
        kind, numbers = "clock", sorted(set(map(int, texts)))
        as_times = [n // 100 * 60 + n % 100 for n in numbers]
        padded = any(len(text) == 4 and text[0] == "0" for text in texts)
        uneven = _is_even(as_times) and not _is_even(numbers) and len(numbers) > 2
        suspect, sure = padded or (uneven and numbers[-1] >= 100), padded and uneven
    elif all(map(_COMPACT_DATE.fullmatch, texts)) and all(map(_is_date, texts)):
        kind, suspect, sure = "date", True, len({text[:6] for text in texts}) > 1
    elif dated and all(_SERIAL.fullmatch(text) or _UNIX_TIME.fullmatch(text) for text in texts):
        kind, suspect, sure = "date", True, False
    else:
        return
    meaning = "clock times" if kind == "clock" else "dates"
    question = f"positions such as {max(texts, key=len)} may be {meaning}"
    if sure:
        raise InputError(
            f"{columns[0].at(0)}: {question} or plain numbers; say which with "
            f"{option('positions', kind)} or {option('positions', 'number')}"
        )
    if suspect:
        note(f"{question}, but are read as plain numbers; if not, use {option('positions', kind)}")


def question_hours(columns: Sequence[Column], times: Sequence[mpq]) -> None:
    """Told that they are clock times, 9, 10 and 11 are still more likely hours than minutes."""
    texts = [_digits(cell) for column in columns for cell in column.cells]
    if max(times) <= 24 and all(text.isdigit() and len(text) <= 2 for text in texts):
        raise InputError(
            f"{columns[0].at(0)}: as clock times, 9 means 00:09; for hours write 9:00, "
            f"or leave out {option('positions', 'clock')}"
        )


def _is_even(numbers: Sequence[int]) -> bool:
    return len({b - a for a, b in zip(numbers, numbers[1:])}) == 1


def _is_date(text: str) -> bool:
    try:
        datetime.date.fromisoformat(text)
    except ValueError:
        return False
    return True
