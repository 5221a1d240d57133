"""Parse JSON strictly, check its fields, and write it in a form that people can read."""

import json
import re
from collections.abc import Callable, Collection
from typing import Any, TypeAlias, TypeVar

from exactcake.model import limits
from exactcake.model.errors import InputError, LimitError, located, quoted
from exactcake.model.memory import no_collection
from exactcake.model.progress import heed_time_limit, tick, ticking
from exactcake.model.rational import rational

Json: TypeAlias = dict[str, Any]
T = TypeVar("T")

FORMAT = 1
"""The version of the saved files, which each of them records under the key "format"."""

FORMAT_WITH_CONSTRAINTS = 2
"""A file that has constraints says so, since a release that knows none must not open it."""

FORMAT_WITH_PINS = 3
"""The same goes for pins, least lengths by agent, a rule's entitlements or bound, and a zone."""

_KNOWN_FORMATS = ("1", "1.0", "2", "2.0", "3", "3.0")

_ESCAPE = re.compile(rb"\\.", re.S)
_STRING = re.compile(rb'"[^"]*"')
_ONE_KIND_OF_BRACKET = bytes.maketrans(b"{}", b"[]")
_ALL_BUT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))


def parse_json(text: str, number: type[str] = str) -> Any:
    """Parse JSON within the limits. Numbers keep their text, so that none is rounded.

    >>> parse_json('{"values": [0.1, 2]}')
    {'values': ['0.1', '2']}
    """
    if text.count(",") > limits.NUMBERS:
        raise LimitError(f"the JSON is past the limit of {limits.NUMBERS:,} numbers")
    containers = text.count("[") + text.count("{")
    if containers > limits.JSON_CONTAINERS:
        raise LimitError(
            f"the JSON is past the limit of {limits.JSON_CONTAINERS:,} lists and objects"
        )
    if containers > limits.NESTING:
        _limit_nesting(text)
    heed_time_limit("reading the JSON")
    try:
        with no_collection():
            data = json.loads(
                text,
                parse_int=number,
                parse_float=number,
                parse_constant=number,
                object_pairs_hook=_unique,
            )
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {error.msg}{_hint(text, error.pos)}") from None
    heed_time_limit("reading the JSON")
    return data


def _hint(source: str, position: int) -> str:
    """Name the usual mistake behind a syntax error at this position, if there is one."""
    if source.startswith(("//", "/*", "#"), position):
        return "; JSON has no comments"
    if source.startswith(("]", "}"), position) and source[:position].rstrip().endswith(","):
        return "; JSON allows no comma before a closing bracket"
    return ""


def write_json(data: object, levels: int = limits.NESTING) -> str:
    """Indent so many `levels` of the structure, but keep each list of numbers on one line."""
    return _indented(data, "", levels) + "\n"


def _indented(data: object, indent: str, depth_left: int) -> str:
    if depth_left == 0 or not data:
        return json.dumps(data)
    inner = indent + "  "
    if isinstance(data, dict):
        lines = [
            f"{inner}{json.dumps(key)}: {_indented(item, inner, depth_left - 1)}"
            for key, item in data.items()
        ]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(data, list) and isinstance(data[0], list | dict):
        lines = [inner + _indented(item, inner, depth_left - 1) for item in data]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return json.dumps(data)


def record(value: object, required: Collection[str], optional: Collection[str] = ()) -> Json:
    """Return the JSON object, less its nulls, if it has these keys and no others."""
    if not isinstance(value, dict):
        raise InputError(f"expected an object with {', '.join(required)}, not {quoted(value)}")
    known = [*required, *optional]
    if "format" in known and str(value.get("format", FORMAT)) not in _KNOWN_FORMATS:
        raise InputError(f"format {quoted(value['format'])} is unknown; this release reads 1 to 3")
    for key in value:
        if key not in known:
            raise InputError(f"unknown key {quoted(key)}; {_suggestion(key, known)}")
    for key in required:
        if value.get(key) is None:
            raise InputError(f"{key!r} is missing")
    return {key: item for key, item in value.items() if item is not None}


def _suggestion(key: str, known: list[str]) -> str:
    from difflib import get_close_matches

    close = get_close_matches(key.strip().lower()[:100], known, n=1)
    return f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(known)}"


def items(value: object, name: str) -> list[Any]:
    """Return the field called `name`, which must be a list that is not empty."""
    if not isinstance(value, list) or not value:
        found = "an empty list" if value == [] else quoted(value)
        raise InputError(f"{name} must be a list with at least one entry, not {found}")
    return value


def each(fields: Json, key: str, read: Callable[[Any], T]) -> tuple[T, ...]:
    """Read every entry of the list under `key`. An error names the entry."""
    if not isinstance(fields[key], list):
        raise InputError(f"{key} must be a list")
    found = []
    for j, entry in enumerate(ticking(fields[key], f"reading {key}", every=256)):
        with located(f"{key}[{j}]"):
            found.append(read(entry))
    return tuple(found)


def whole(value: object) -> int:
    """Read a number that must be whole."""
    number = rational(value)
    if number.denominator != 1:
        raise InputError(f"{quoted(value)} is not a whole number")
    return int(number)


def text(value: object, name: str, choices: Collection[str] = ()) -> str:
    """Return the field called `name`, which must be text, and among the `choices` if given."""
    if not isinstance(value, str):
        raise InputError(f"{name} must be text, not {quoted(value)}")
    if choices and value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {quoted(value)}")
    return value


def flag(value: object, name: str) -> bool:
    """Return the field called `name`, which must be true or false."""
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false, not {quoted(value)}")
    return value


def _unique(pairs: list[tuple[str, Any]]) -> Json:
    """Make an object of its pairs. Left alone, `json` would keep the last of two equal keys."""
    tick(lambda: "reading the JSON")
    found: Json = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {quoted(key)} appears twice in one object")
        found[key] = value
    return found


def _limit_nesting(source: str) -> None:
    """Refuse deep nesting before it can exhaust the stack. Brackets in strings do not count."""
    unescaped = _ESCAPE.sub(b"", source.encode(errors="replace"))
    structure = unescaped.translate(_ONE_KIND_OF_BRACKET, _ALL_BUT_STRUCTURE)
    # Most strings have no bracket in them, and are quicker to remove as pairs of quotes.
    brackets = _STRING.sub(b"", structure.replace(b'""', b""))
    for _ in range(limits.NESTING):
        brackets = brackets.replace(b"[]", b"")  # This takes off the innermost level.
    if b"[]" in brackets or brackets.count(b"[") > limits.NESTING:
        raise LimitError(f"the JSON is nested past the limit of {limits.NESTING} levels")
