"""Distances, which are kept in metres."""

import re

from gmpy2 import mpq

from exactcake.model.rational import rational

METRES_IN = {
    **dict.fromkeys(["m", "metre", "metres", "meter", "meters", "metro", "metros"], mpq(1)),
    **dict.fromkeys(["km", "kilometre", "kilometres", "kilometer", "kilometers"], mpq(1000)),
    **dict.fromkeys(["kilometro"], mpq(1000)),
    **dict.fromkeys(["mi", "mile", "miles"], mpq("1609.344")),
    **dict.fromkeys(["ft", "feet"], mpq("0.3048")),
}
"""The metres in each unit that a heading may name."""

# In a heading these may mean something else, as in "hh:mm".
_UNITS = METRES_IN | {"cm": mpq(1, 100), "mm": mpq(1, 1000), "yd": mpq("0.9144")}
_DISTANCE = re.compile(r"(-?[\d./]{1,40})\s*([a-z]+)")


def distance(value: object) -> mpq | None:
    """Return the metres in a number with a unit of distance, or None for anything else.

    >>> distance("1.5 km"), distance("20min")
    (mpq(1500,1), None)
    """
    match = _DISTANCE.fullmatch(value.strip().lower()) if isinstance(value, str) else None
    if match is None or match[2] not in _UNITS:
        return None
    return rational(match[1]) * _UNITS[match[2]]
