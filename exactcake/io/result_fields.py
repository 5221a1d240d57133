"""The JSON of what all results have in common: their setting, their axis and their tolerance.

Every kind of result writes and reads its setting through the two functions here.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from gmpy2 import mpq

from exactcake.io.calendars import calendar_from_json, calendar_to_json
from exactcake.io.json_fields import Json, each, flag
from exactcake.model.axis import as_separation
from exactcake.model.errors import InputError, located
from exactcake.model.geometry import Partition, Piece
from exactcake.model.rational import rational, rationals
from exactcake.model.setting import Setting, as_shape
from exactcake.results.parts import UNSTATED_SPAN, InstanceFields, OfInstance, tolerance_caveat

T = TypeVar("T")

COMMON_KEYS = ["format", "span", "clock", "calendar", "tolerance", "share_error", "caveat"]
"""Any result may have these keys."""


def setting_to_json(setting: Setting) -> Json:
    """The keys that state a setting."""
    data: Json = {"shape": setting.shape, "separation": str(setting.separation)}
    if setting.span != UNSTATED_SPAN:
        data["span"] = list(map(str, setting.span))
    return data


def setting_from_json(fields: Json) -> Setting:
    """The setting that a result states. A curve states no separation and no shape."""
    span = UNSTATED_SPAN
    if "span" in fields:
        with located("span"):
            span = pair_from_json(fields["span"])
            if span[0] >= span[1]:
                raise InputError("the start must come before the end")
    separation = as_separation(fields.get("separation", 0))
    return Setting(span, separation, as_shape(fields.get("shape", "cake")))


def instance_fields_to_json(result: OfInstance) -> Json:
    """The keys that say what a result's positions are, and how exact its figures."""
    data: Json = {"clock": True} if result.clock else {}
    if result.calendar:
        data["calendar"] = calendar_to_json(result.calendar)
    return data | tolerance_to_json(result.tolerance, result.share_error)


def tolerance_to_json(tolerance: mpq | None, share_error: mpq | None = None) -> Json:
    """The keys that go with figures for sloped densities; none if there is no tolerance."""
    caveat = tolerance_caveat(tolerance, share_error)
    if caveat is None:
        return {}
    data = {"tolerance": str(tolerance)}
    if share_error is not None:
        data["share_error"] = str(share_error)
    return data | {"caveat": caveat.sentence}


def instance_fields_from_json(fields: Json) -> InstanceFields:
    """Read back what `instance_fields_to_json` wrote."""
    return {
        "clock": flag(fields.get("clock", False), "clock"),
        "calendar": calendar_from_json(fields["calendar"]) if "calendar" in fields else None,
        "tolerance": optional(fields, "tolerance", rational),
    }


def optional(fields: Json, key: str, read: Callable[[Any, str], T]) -> T | None:
    """Read a key that may be absent."""
    return read(fields[key], key) if key in fields else None


def pairs_to_json(rows: Iterable[Sequence[mpq]]) -> list[list[str]]:
    """Write pieces, or a curve's corners."""
    return [list(map(str, row)) for row in rows]


def pair_from_json(entry: object) -> tuple[mpq, mpq]:
    """Read a list of exactly two numbers."""
    numbers = rationals(entry, "pair")
    if len(numbers) != 2:
        raise InputError(f"expected two numbers, not {len(numbers)}")
    return numbers[0], numbers[1]


def pieces_from_json(fields: Json, key: str) -> Partition:
    """Read a list of pieces. If the key is absent, there are none."""
    if key not in fields:
        return ()
    return each(fields, key, lambda entry: Piece(*pair_from_json(entry)))
