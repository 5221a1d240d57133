"""The keys that results have in common: their setting, their axis and their tolerance.

A saved instance has the same keys for its constraints.
"""

from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq

from exactcake.io.calendars import calendar_from_json, calendar_to_json
from exactcake.io.json_fields import FORMAT, FORMAT_WITH_CONSTRAINTS, FORMAT_WITH_PINS, Json
from exactcake.io.schema import FLAG, NUMBER, NUMBERS, PAIR, Codec, Key, list_of, write_keys
from exactcake.model.axis import as_separation
from exactcake.model.errors import InputError, located
from exactcake.model.geometry import Piece, Span
from exactcake.model.rational import ZERO, rational
from exactcake.model.setting import ROWS, Constraints, Pin, Setting, as_shape
from exactcake.results.parts import UNSTATED_SPAN, OfInstance, tolerance_caveat


def _span(data: object, name: str) -> Span:
    with located(name):
        start, end = PAIR.read(data, name)
        if start >= end:
            raise InputError("the start must come before the end")
    return start, end


def _shortest(data: object, name: str) -> Any:
    """One length for all is written by itself, and one for each agent as a list."""
    return (NUMBERS if isinstance(data, list) else NUMBER).read(data, name)


def _shortest_to_json(lengths: mpq | tuple[mpq, ...]) -> object:
    return (NUMBERS if isinstance(lengths, tuple) else NUMBER).write(lengths)


def _pins(data: object, name: str) -> tuple[Pin, ...]:
    if not isinstance(data, dict):
        raise InputError(f"{name} must be an object with a stretch for each pinned agent")
    with located(name):
        pins = [Pin(agent, Piece(*PAIR.read(pair, name))) for agent, pair in data.items()]
    return tuple(sorted(pins, key=lambda pin: pin.piece))


SHAPE = Key("shape", Codec(lambda data, _: as_shape(data)))
SEPARATION = Key("separation", Codec(lambda data, _: as_separation(data), str))
SPAN = Key("span", Codec(_span, PAIR.write), UNSTATED_SPAN)
SETTING = (SHAPE, SEPARATION, SPAN)

CONSTRAINTS = (
    Key(
        "grid", Codec(lambda data, name: ROWS if data == ROWS else rational(data, name), str), None
    ),
    Key("closed", list_of(PAIR), ()),
    Key("unbroken", FLAG, False),
    Key("shortest", Codec(_shortest, _shortest_to_json), ZERO),
    Key("longest", NUMBERS, ()),
    Key("pin", Codec(_pins, lambda pins: {pin.name: PAIR.write(pin.piece) for pin in pins}), ()),
)

TOLERANCE = Key("tolerance", NUMBER, None)
INSTANCE_FIELDS = (
    Key("clock", FLAG, False),
    Key("calendar", Codec(lambda data, _: calendar_from_json(data), calendar_to_json), None),
    TOLERANCE,
)


def constraints_to_json(constraints: Constraints) -> Json:
    """The keys of the constraints that are set, and the format that such a file has."""
    data = write_keys(CONSTRAINTS, constraints)
    if constraints.pin or isinstance(constraints.shortest, tuple):
        return {"format": FORMAT_WITH_PINS, **data}
    return {"format": FORMAT_WITH_CONSTRAINTS if data else FORMAT, **data}


def setting_to_json(setting: Setting, keys: Sequence[Key] = SETTING) -> Json:
    """The keys that state a setting, and the format that it needs."""
    return {"format": FORMAT} | write_keys(keys, setting) | constraints_to_json(setting.constraints)


def instance_fields_to_json(result: OfInstance) -> Json:
    """The keys that say what a result's positions are, and how exact its figures."""
    bounds = tolerance_to_json(result.tolerance, result.share_error)
    return write_keys(INSTANCE_FIELDS, result) | bounds


def tolerance_to_json(tolerance: mpq | None, share_error: mpq | None = None) -> Json:
    """The keys that go with figures for sloped densities; none if there is no tolerance."""
    caveat = tolerance_caveat(tolerance, share_error)
    if caveat is None:
        return {}
    data = {"tolerance": str(tolerance)}
    if share_error is not None:
        data["share_error"] = str(share_error)
    return data | {"caveat": caveat.sentence}
