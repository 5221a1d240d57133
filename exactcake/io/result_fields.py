"""The JSON of what all results have in common: their setting, their axis and their tolerance.

Every kind of result writes and reads its setting through the two functions here.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from gmpy2 import mpq

from exactcake.io.calendars import calendar_from_json, calendar_to_json
from exactcake.io.instance_json import constraints_to_json
from exactcake.io.json_fields import FORMAT, Json, each, flag
from exactcake.model.axis import as_separation
from exactcake.model.closed import bookings, pauses
from exactcake.model.constraints import OPTION_NAMES
from exactcake.model.errors import InputError, located
from exactcake.model.geometry import Partition, Piece
from exactcake.model.rational import rational, rationals
from exactcake.model.setting import ROWS, Constraints, Setting, as_shape
from exactcake.results.parts import UNSTATED_SPAN, InstanceFields, OfInstance, tolerance_caveat

T = TypeVar("T")

COMMON_KEYS = ["format", "span", "clock", "calendar", "tolerance", "share_error", "caveat"]
COMMON_KEYS += OPTION_NAMES
"""Any result may have these keys."""


def setting_to_json(setting: Setting) -> Json:
    """The keys that state a setting, and the format that it needs."""
    data: Json = {"format": FORMAT, "shape": setting.shape, "separation": str(setting.separation)}
    if setting.span != UNSTATED_SPAN:
        data["span"] = list(map(str, setting.span))
    return data | constraints_to_json(setting.constraints)


def setting_from_json(fields: Json) -> Setting:
    """The setting that a result states. A curve states no separation and no shape."""
    span = UNSTATED_SPAN
    if "span" in fields:
        with located("span"):
            span = pair_from_json(fields["span"])
            if span[0] >= span[1]:
                raise InputError("the start must come before the end")
    separation = as_separation(fields.get("separation", 0))
    shape = as_shape(fields.get("shape", "cake"))
    return Setting(span, separation, shape, _constraints_from_json(fields))


def _constraints_from_json(fields: Json) -> Constraints:
    if "span" not in fields and fields.keys() & set(OPTION_NAMES):
        raise InputError("'span' is missing")
    return Constraints(
        grid=ROWS if fields.get("grid") == ROWS else optional(fields, "grid", rational),
        closed=each(fields, "closed", pair_from_json) if "closed" in fields else (),
        unbroken=flag(fields.get("unbroken", False), "unbroken"),
        shortest=rational(fields.get("shortest", 0), "shortest"),
        longest=rationals(fields.get("longest", []), "longest"),
    )


def bookings_to_json(setting: Setting, pieces: Iterable[Piece]) -> Json:
    """The key that lists the open parts of a bundle, if one of its pieces pauses."""
    given = list(pieces)
    if not any(pauses(setting, piece) for piece in given):
        return {}
    return {"bookings": pairs_to_json(part for piece in given for part in bookings(setting, piece))}


def require_bookings(fields: Json, setting: Setting, pieces: Partition) -> None:
    """A bundle's bookings follow from its pieces, so they are not kept. They must be right."""
    stated = pairs_to_json(pieces_from_json(fields, "bookings"))
    if stated and stated != bookings_to_json(setting, pieces).get("bookings"):
        raise InputError("bookings: these are not the open parts of the pieces")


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
