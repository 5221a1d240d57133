"""The JSON form of what the positions stand for: times of the week, or dates."""

import datetime
import re

from exactcake.io.json_fields import Json, items, record, text
from exactcake.model.axis import ISO_DATE, Axis, Offset
from exactcake.model.clock import DAY
from exactcake.model.durations import MINUTE
from exactcake.model.errors import InputError, located, quoted
from exactcake.model.rational import rationals

_UNITS = {"minute": MINUTE, "day": DAY}


def calendar_to_json(axis: Axis) -> Json:
    """Write an axis of weekdays or of dates."""
    data: Json = {"kind": axis.kind, "unit": "day" if axis.unit == DAY else "minute"}
    if axis.origin is not None:
        data |= {"origin": axis.origin.isoformat(), "pattern": axis.pattern}
    if axis.offsets:
        data["offsets"] = [list(map(str, offset)) for offset in axis.offsets]
    if axis.zone is not None:
        data["zone"] = axis.zone
    return data


def calendar_from_json(data: object) -> Axis:
    """Read back what `calendar_to_json` wrote."""
    with located("calendar"):
        fields = record(data, ["kind", "unit"], ["origin", "pattern", "offsets", "zone"])
        unit = _UNITS[text(fields["unit"], "unit", _UNITS)]
        if text(fields["kind"], "kind", ("week", "date")) == "week":
            return Axis("week", unit)
        pattern = text(fields.get("pattern", ISO_DATE), "pattern")
        if not re.fullmatch(r"%[Ymd]([-/.])%[Ymd]\1%[Ymd]", pattern):
            raise InputError(f"pattern must be like {ISO_DATE}, not {quoted(pattern)}")
        try:
            origin = datetime.date.fromisoformat(text(fields.get("origin"), "origin"))
        except ValueError:
            raise InputError("origin must be a date such as 2031-07-25") from None
        offsets = items(fields["offsets"], "offsets") if "offsets" in fields else []
        changes = tuple(map(_offset, offsets))
        if list(changes) != sorted(changes, key=lambda change: change.since):
            raise InputError("the offsets must be in the order of their positions")
        zone = text(fields["zone"], "zone") if "zone" in fields else None
        if zone is not None and not changes:
            raise InputError("a zone needs its offsets; or write the breakpoints as dates")
        return Axis("date", unit, origin, changes, pattern, zone=zone)


def _offset(entry: object) -> Offset:
    pair = rationals(entry, "an offset")
    if len(pair) != 2 or abs(pair[1]) > DAY:
        raise InputError("an offset is a pair: a position, and minutes ahead of UTC")
    return Offset(*pair)
