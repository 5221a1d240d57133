"""Strict reading of JSON: numbers keep their text, and unknown keys are errors."""

import json
import re
from collections.abc import Callable, Collection
from typing import Any, TypeAlias, TypeVar

from exactcake.model import limits
from exactcake.model.errors import InputError, LimitError, located, quoted
from exactcake.model.rational import rational

Json: TypeAlias = dict[str, Any]
T = TypeVar("T")

FORMAT = 1

_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"')
_BRACKET = re.compile(r"[\[\]{}]")


def parse_json(text: str) -> Any:
    if text.count(",") > limits.NUMBERS:
        raise LimitError(f"the JSON is past the limit of {limits.NUMBERS:,} numbers")
    _limit_nesting(text)
    try:
        return json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_unique
        )
    except json.JSONDecodeError as error:
        ahead = text[error.pos : error.pos + 2]
        hint = "; JSON has no comments" if ahead.startswith(("//", "/*", "#")) else ""
        if ahead.startswith(("]", "}")) and text[: error.pos].rstrip().endswith(","):
            hint = "; JSON allows no comma before a closing bracket"
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}{hint}"
        ) from None


def write_json(data: object, levels: int = limits.NESTING) -> str:
    """Indent so many `levels` of the structure, but keep each list of numbers on one line."""

    def layout(value: object, indent: str) -> str:
        inner = indent + "  "
        if len(indent) == 2 * levels:
            return json.dumps(value)
        if isinstance(value, dict) and value:
            lines = (f"{inner}{json.dumps(k)}: {layout(v, inner)}" for k, v in value.items())
            return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
        if isinstance(value, list) and value and isinstance(value[0], list | dict):
            return "[\n" + ",\n".join(inner + layout(v, inner) for v in value) + f"\n{indent}]"
        return json.dumps(value)

    return layout(data, "") + "\n"


def record(value: object, required: Collection[str], optional: Collection[str] = ()) -> Json:
    """Return the JSON object, less its nulls, if it has these keys and no others."""
    if not isinstance(value, dict):
        raise InputError(f"expected an object with {', '.join(required)}, not {quoted(value)}")
    known = [*required, *optional]
    if "format" in known and str(value.get("format", FORMAT)) not in ("1", "1.0"):
        raise InputError(
            f"format {quoted(value['format'])} is unknown; this release reads {FORMAT}"
        )
    for key in value:
        if key not in known:
            from difflib import get_close_matches

            close = get_close_matches(key.strip().lower()[:100], known, n=1)
            hint = f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(known)}"
            raise InputError(f"unknown key {quoted(key)}; {hint}")
    for key in required:
        if value.get(key) is None:
            raise InputError(f"{key!r} is missing")
    return {key: item for key, item in value.items() if item is not None}


def items(value: object, name: str) -> list[Any]:
    if not isinstance(value, list) or not value:
        found = "an empty list" if value == [] else quoted(value)
        raise InputError(f"{name} must be a list with at least one entry, not {found}")
    return value


def each(fields: Json, key: str, read: Callable[[Any], T]) -> tuple[T, ...]:
    """Read every entry of a list. An error names the entry."""
    if not isinstance(fields[key], list):
        raise InputError(f"{key} must be a list")
    found = []
    for j, entry in enumerate(fields[key]):
        with located(f"{key}[{j}]"):
            found.append(read(entry))
    return tuple(found)


def whole(value: object) -> int:
    number = rational(value)
    if number.denominator != 1:
        raise InputError(f"{quoted(value)} is not a whole number")
    return int(number)


def text(value: object, name: str, choices: Collection[str] = ()) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name} must be text, not {quoted(value)}")
    if choices and value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {quoted(value)}")
    return value


def flag(value: object, name: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false, not {quoted(value)}")
    return value


def _unique(pairs: list[tuple[str, Any]]) -> Json:
    found: Json = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {quoted(key)} appears twice in one object")
        found[key] = value
    return found


def _limit_nesting(source: str) -> None:
    if source.count("[") + source.count("{") <= limits.NESTING:
        return
    depth = 0
    for bracket in _BRACKET.finditer(_STRING.sub("", source)):
        depth += 1 if bracket[0] in "[{" else -1
        if depth > limits.NESTING:
            raise LimitError(f"the JSON is nested past the limit of {limits.NESTING} levels")
