"""What a heading says of its column. These word lists are all that the readers know of English."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.durations import UNITS

# fmt: off
_STARTS = {"start", "starts", "started", "starting", "from", "begin", "begins", "beginning"}
_ENDS = {"end", "ends", "ended", "ending", "to", "until", "till", "finish", "stop"}
_TIMES = {
    "time", "times", "timestamp", "timestamps", "datetime", "date", "weekday", "month", "year",
    "clock",
}
_METRES = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), mpq(1)),
    "km": mpq(1000),
    **dict.fromkeys(("mile", "miles", "mi"), mpq("1609.344")),
    **dict.fromkeys(("ft", "feet"), mpq("0.3048")),
}
_DISTANCES = set(_METRES)
_PLACES = {
    "position", "pos", "x", "t", "distance", "chainage", "milepost", "slot", "period", "interval",
    "range", "segment", "strip", "timeslot", "offset", "angle", "degrees",
}
_POSITIONS = _TIMES | _DISTANCES | _PLACES | set(UNITS)
_FILLERS = {
    "of", "the", "at", "in", "utc", "local", "unix", "epoch", "gmt", "no", "number", "point",
}
_LENGTHS = {"length", "duration", "width"}

_AGENTS = {
    "agent", "owner", "player", "person", "who", "participant", "user", "bidder", "party",
    "claimant", "household", "airline", "carrier", "team", "tenant", "member", "customer",
    "client", "vendor", "employee",
}
_IDENTIFIERS = {"id", "name", "no", "nr", "number", "code"}
_VALUES = {
    "value", "worth", "utility", "valuation", "val", "count", "amount", "weight", "demand",
    "score", "kwh", "mwh", "load", "volume", "density", "rate", "preference", "bid", "price",
}
_REMARKS = {"note", "remark", "comment", "description", "label"}
_COUNTERS = {"id", "index", "idx", "row", "no", "nr", "n", "number", "seq", "item"}
_SUMS = {"total", "sum", "all", "overall", "average", "mean"}
_RATE_UNITS = _DISTANCES | set(UNITS) | {"unit", "month", "year"}
_RATE_HINTS = {"rate", "density", "hourly", "daily", "kw", "mw", "per"}
# fmt: on

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+|\d+")
_JOINED = re.compile(r"(start|end|from|to|begin)(time|date|hour|day|km|pos)")
_PER_UNIT = re.compile(r"(?:(?<![a-z])per[ _-]+|/\s*)([a-z]+)")


class HeadingSide(NamedTuple):
    """The side that a heading names, "start" or "end", and the heading's other words."""

    name: str
    other_words: frozenset[str]

    @property
    def opposite(self) -> "HeadingSide":
        """The other side with the same words, as end_km is to start_km."""
        name = "end" if self.name == "start" else "start"
        return HeadingSide(name, self.other_words)


def words(heading: str) -> list[str]:
    """Split a heading into words in lower case.

    >>> words("StartTime (UTC)"), words("from_km")
    (['start', 'time', 'utc'], ['from', 'km'])
    """
    found: list[str] = []
    for word in map(str.lower, _WORD.findall(heading[:200])):
        if joined := _JOINED.fullmatch(word):
            found.extend(joined.groups())
        else:
            found.append(word)
    return found


def _singular_words(heading: str) -> set[str]:
    return {word.removesuffix("s") if len(word) > 3 else word for word in words(heading)}


def _before_brackets(heading: str) -> str:
    return re.split(r"[(\[]", heading)[0]


def plain_side(heading: str) -> str | None:
    """Return "start", "end", "from" or "to", if the heading is that word alone.

    The word "time" and anything in brackets may follow it.

    >>> plain_side("From (m)"), plain_side("end_time"), plain_side("start_km")
    ('from', 'end', None)
    """
    text = _before_brackets(heading).strip(' \t\xa0"#').strip().lower()
    word = re.sub(r"[ _-]?time$", "", text)
    return word if word in ("start", "end", "from", "to") else None


def include_start_and_end(headings: Iterable[str]) -> bool:
    """Say whether one of the headings is a plain start, and another a plain end."""
    sides = set(map(plain_side, headings))
    return bool(sides & {"start", "from"}) and bool(sides & {"end", "to"})


def side(heading: str) -> HeadingSide | None:
    """Return the heading's side, if it has a word for "start" or for "end" but not for both.

    >>> side("until_km")
    HeadingSide(name='end', other_words=frozenset({'km'}))
    """
    found = frozenset(words(_before_brackets(heading)))
    if found & _STARTS and not found & _ENDS:
        return HeadingSide("start", found - _STARTS)
    if found & _ENDS and not found & _STARTS:
        return HeadingSide("end", found - _ENDS)
    return None


def only_position_words(found: frozenset[str]) -> bool:
    """Say whether each of the words either speaks of positions, or is a filler such as "of"."""
    return found <= _POSITIONS | _FILLERS


def names_positions(heading: str) -> bool:
    """Say whether the heading is one for positions, as "hour", "Time of day" and "km" are."""
    found = frozenset(words(_before_brackets(heading))) - _STARTS
    if not found:
        return side(heading) is not None
    is_one_letter = len(found) == 1 and all(len(word) == 1 for word in found)
    if is_one_letter:  # Any letter but x and t may be an agent's name.
        return found <= _PLACES
    return bool(found & _POSITIONS) and only_position_words(found)


def metres_in(heading: str) -> mpq | None:
    """Return the metres in the unit of distance that the heading names, if it names one."""
    return next((_METRES[word] for word in words(heading) if word in _METRES), None)


def unit_in(heading: str) -> mpq | None:
    """Return the minutes in the unit of time that the heading names, if it names one.

    A unit in brackets comes first. Beside a distance, and in "time of day", no other counts.
    """
    bracketed = words(heading.removeprefix(_before_brackets(heading)))
    everywhere = words(heading)
    candidates = bracketed + everywhere
    if _DISTANCES.intersection(candidates) or "time of day" in " ".join(everywhere):
        candidates = bracketed
    return next((UNITS[word] for word in candidates if word in UNITS), None)


def names_agents(heading: str) -> bool:
    """Say whether the heading is one for agents' names, as "Owner" and "team id" are."""
    found = _singular_words(heading)
    return bool(found & _AGENTS) and found <= _AGENTS | _IDENTIFIERS


def is_identifier(heading: str) -> bool:
    """Say whether the heading has a word such as "name" or "id", of agents or of stretches."""
    return bool(_singular_words(heading) & _IDENTIFIERS)


def names_values(heading: str) -> bool:
    """Say whether the heading has a word such as "value", "demand" or "price"."""
    return bool(_singular_words(_before_brackets(heading)) & _VALUES)


def names_lengths(heading: str) -> bool:
    """Say whether the heading has a word such as "length" or "duration"."""
    return bool(_LENGTHS.intersection(words(_before_brackets(heading))))


def names_remarks(heading: str) -> bool:
    """Say whether the heading is a single word such as "Notes" or "comment"."""
    return heading.lower().removesuffix("s") in _REMARKS


def names_counter(heading: str) -> bool:
    """Say whether the heading is one for the rows' numbers, as "#" and "row no" are."""
    if len(heading) == 1:
        return heading == "#"
    found = set(words(heading))
    return bool(found) and found <= _COUNTERS | _POSITIONS


def names_sum(heading: str) -> bool:
    """Say whether the heading has a word such as "total" or "average"."""
    return bool(_SUMS.intersection(words(heading)))


def names_code(heading: str) -> bool:
    """Say whether the heading ends in a word for a code, as "Route ID" does."""
    found = words(heading)
    return bool(found) and found[-1] in ("id", "code", "key")


def names_rate(heading: str) -> bool:
    """Say whether the heading is surely that of a rate, as "Ada per hour" and "EUR/km" are."""
    if re.fullmatch(r"\w/\w", heading):  # These are more likely initials.
        return False
    match = _PER_UNIT.search(heading.lower())
    return match is not None and match[1] in _RATE_UNITS


def hints_at_rate(heading: str) -> bool:
    """Say whether the heading has a word, such as "hourly" or "kW", that suggests a rate."""
    # The heading is also split in lower case, as a capital would split "kW" in two.
    found = {*words(heading), *words(heading.lower())}
    return bool(found & _RATE_HINTS)
