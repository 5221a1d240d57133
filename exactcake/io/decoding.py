"""Turn a file's bytes into text, whatever saved them."""

import codecs
import re

from exactcake.model.errors import InputError, note, option, quoted

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CALENDAR = re.compile(rb"[\s\xef\xbb\xbf]*BEGIN:VCALENDAR", re.I)
_NOT_TEXT = "is not text: it should be JSON, CSV or .xlsx"


def is_workbook(data: bytes) -> bool:
    """Say whether the bytes begin as a zip archive does, which is what an .xlsx file is."""
    return data.startswith(b"PK\x03\x04")


def decode(data: bytes, encoding: str | None = None, is_instance: bool = False) -> str:
    """Decode by `encoding`, else by the byte-order mark, else as UTF-16, UTF-8 or Windows-1252.

    Only an instance's messages advise the option, which would garble one that is in UTF-8.
    """
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    declared = encoding or marked or _unmarked_utf_16(data)
    if _CALENDAR.match(data):  # Its long lines are folded, even in the middle of a letter.
        data = re.sub(rb"\r?\n[ \t]", b"", data)
    try:
        text = data.decode(declared or "utf-8")
    except (LookupError, TypeError):
        raise InputError(f"there is no text encoding named {quoted(encoding)}") from None
    except UnicodeError as error:
        if declared:
            raise InputError(f"is not valid {declared} text: {error}") from None
        naming = f"name its code page with {option('encoding', ...)}"
        text = _decode_windows_1252(data, naming if is_instance else "save it as UTF-8")
    if "\0" in text:
        raise InputError(_NOT_TEXT)
    # Some editors repeat the mark, and DOS tools end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a")


def _unmarked_utf_16(data: bytes) -> str | None:
    """Recognise UTF-16 by its zeros: in Latin text, they are every other byte."""
    head = data[:200]
    if 4 * head.count(0) <= len(head):
        return None
    zeros_come_second = head[1::2].count(0) > head[::2].count(0)
    return "utf-16-le" if zeros_come_second else "utf-16-be"


def _decode_windows_1252(data: bytes, remedy: str) -> str:
    if b"\0" in data:
        raise InputError(_NOT_TEXT) from None
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: not UTF-8; {remedy}") from None
    note(f"the file is not UTF-8 and was read as Windows-1252; if names look wrong, {remedy}")
    return text


def is_calendar(text: str) -> bool:
    """Say whether the text is an iCalendar file."""
    return text[:100].lstrip().upper().startswith("BEGIN:VCALENDAR")
