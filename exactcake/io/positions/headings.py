"""What a heading says of its column. These word lists are all that the readers know of English."""

import re

from gmpy2 import mpq

from exactcake.model.durations import UNITS

_STARTS = {"start", "starts", "started", "starting", "from", "begin", "begins", "beginning"}
_ENDS = {"end", "ends", "ended", "ending", "to", "until", "till", "finish", "stop"}
_TIMES = {
    "time",
    "times",
    "timestamp",
    "timestamps",
    "datetime",
    "date",
    "weekday",
    "month",
    "year",
    "clock",
}
_METRES = dict.fromkeys(("m", "metre", "metres", "meter", "meters"), mpq(1)) | {"km": mpq(1000)}
_METRES |= dict.fromkeys(("mile", "miles", "mi"), mpq("1609.344"))
_METRES |= dict.fromkeys(("ft", "feet"), mpq("0.3048"))
_DISTANCES = set(_METRES)
_PLACES = {"position", "pos", "x", "t", "distance", "chainage", "milepost", "slot", "period"}
_PLACES |= {"interval", "range", "segment", "strip", "timeslot", "offset", "angle", "degrees"}
_POSITIONS = _TIMES | _DISTANCES | _PLACES | set(UNITS)
_FILLERS = {
    "of",
    "the",
    "at",
    "in",
    "utc",
    "local",
    "unix",
    "epoch",
    "gmt",
    "no",
    "number",
    "point",
}

_AGENTS = {"agent", "owner", "player", "person", "who", "participant", "user", "bidder", "party"}
_AGENTS |= {
    "claimant",
    "household",
    "airline",
    "carrier",
    "team",
    "tenant",
    "member",
    "customer",
    "client",
    "vendor",
    "employee",
}
_IDENTIFIERS = {"id", "name", "no", "nr", "number", "code"}
_VALUES = {"value", "worth", "utility", "valuation", "val", "count", "amount", "weight", "demand"}
_VALUES |= {
    "score",
    "kwh",
    "mwh",
    "load",
    "volume",
    "density",
    "rate",
    "preference",
    "bid",
    "price",
}
_REMARKS = {"note", "remark", "comment", "description", "label"}
_COUNTERS = {"id", "index", "idx", "row", "no", "nr", "n", "number", "seq", "item"}
_SUMS = {"total", "sum", "all", "overall", "average", "mean"}

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+|\d+")
_JOINED = re.compile(r"(start|end|from|to|begin)(time|date|hour|day|km|pos)")


def words(heading: str) -> list[str]:
    """
    >>> words("StartTime (UTC)"), words("from_km")
    (['start', 'time', 'utc'], ['from', 'km'])
    """
    found: list[str] = []
    for word in map(str.lower, _WORD.findall(heading[:200])):
        joined = _JOINED.fullmatch(word)
        found += joined.groups() if joined else [word]
    return found


def _singular(heading: str) -> set[str]:
    return {word.removesuffix("s") if len(word) > 3 else word for word in words(heading)}


def _before_brackets(heading: str) -> str:
    return re.split(r"[(\[]", heading)[0]


def plain_side(heading: str) -> str | None:
    """The word in a heading that is just start, end, from or to, with any "time" or bracket."""
    text = re.sub(r"[ _-]?time$", "", _before_brackets(heading).strip(' \t\xa0"#').strip().lower())
    return text if text in ("start", "end", "from", "to") else None


def side(heading: str) -> tuple[str, frozenset[str]] | None:
    """Whether the heading has a word for "start" or for "end", and its other words."""
    found = set(words(_before_brackets(heading)))
    for name, synonyms in (("start", _STARTS), ("end", _ENDS)):
        if found & synonyms and not found & ((_STARTS | _ENDS) - synonyms):
            return name, frozenset(found - synonyms)
    return None


def only_position_words(found: frozenset[str]) -> bool:
    return found <= _POSITIONS | _FILLERS


def names_positions(heading: str) -> bool:
    """Such as hour, Time of day, or km. A lone letter other than x or t may be an agent."""
    found = frozenset(words(_before_brackets(heading))) - _STARTS
    if not found:
        return side(heading) is not None
    letter = len(found) == 1 and len(min(found)) == 1 and not found & _PLACES
    return bool(found & _POSITIONS) and only_position_words(found) and not letter


def metres_in(heading: str) -> mpq | None:
    """The length of the unit of distance that the heading names."""
    return next((_METRES[word] for word in words(heading) if word in _METRES), None)


def unit_in(heading: str) -> mpq | None:
    """The minutes in the unit of time that the heading names first; one in brackets comes first."""
    bracket = heading.removeprefix(_before_brackets(heading))
    found = [*words(bracket), *words(heading)]
    if set(found) & _DISTANCES or "time of day" in " ".join(found[len(words(bracket)) :]):
        found = words(bracket)
    return next((UNITS[word] for word in found if word in UNITS), None)


def names_agents(heading: str) -> bool:
    found = _singular(heading)
    return bool(found & _AGENTS) and found <= _AGENTS | _IDENTIFIERS


def is_identifier(heading: str) -> bool:
    """Such as name or id, which may belong to agents or to stretches."""
    return bool(_singular(heading) & _IDENTIFIERS)


def names_values(heading: str) -> bool:
    return bool(_singular(_before_brackets(heading)) & _VALUES)


def names_lengths(heading: str) -> bool:
    found = set(words(_before_brackets(heading)))
    return bool(found & {"length", "duration", "width"})


def names_remarks(heading: str) -> bool:
    return heading.lower().removesuffix("s") in _REMARKS


def names_counter(heading: str) -> bool:
    found = set(words(heading))
    if len(heading) == 1 and heading != "#":
        return False
    return heading == "#" or (bool(found) and found <= _COUNTERS | _POSITIONS)


def names_sum(heading: str) -> bool:
    return bool(set(words(heading)) & _SUMS)


def names_code(heading: str) -> bool:
    """Such as Route ID."""
    return words(heading)[-1:] in (["id"], ["code"], ["key"])


def names_rate(heading: str) -> bool:
    """Such as "Ada per hour" or "EUR/km"."""
    match = re.search(r"(?:(?<![a-z])per[ _-]+|/\s*)([a-z]+)", heading.lower())
    units = _DISTANCES | set(UNITS) | {"unit", "month", "year"}
    return match is not None and match[1] in units and not re.fullmatch(r"\w/\w", heading)


def hints_at_rate(heading: str) -> bool:
    return bool(
        {*words(heading), *words(heading.lower())}
        & {"rate", "density", "hourly", "daily", "kw", "mw", "per"}
    )
