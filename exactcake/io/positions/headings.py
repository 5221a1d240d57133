"""What a heading says of its column. `vocabulary` has the words."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.io.positions import vocabulary
from exactcake.io.positions.languages import folded
from exactcake.model.distances import METRES_IN

_LONGEST_HEADING = 200
_SIDES = vocabulary.STARTS | vocabulary.ENDS
_WORD = re.compile(r"[^\W\d_]+|\d+")
_CAPITAL_IN_WORD = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_JOINED = re.compile(
    r"(start|end|from|to|begin|anfangs)(time|date|hour|day|km|pos|zeit|uhrzeit|datum|tag)"
)
_AFTER_QUESTION = re.compile(r"[^\[]*\[(.+)\]", re.S)
_PER_UNIT = re.compile(r"(?:(?<![a-z])(?:per|pro|par|por)[ _-]+|/\s*)([a-z]+)")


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
    """Split a heading into folded words.

    >>> words("StartTime (UTC)"), words("from_km"), words("Début")
    (['start', 'time', 'utc'], ['from', 'km'], ['debut'])
    """
    found: list[str] = []
    spaced = _CAPITAL_IN_WORD.sub(" ", heading[:_LONGEST_HEADING])
    for word in _WORD.findall(folded(spaced)):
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
    if found & vocabulary.STARTS and not found & vocabulary.ENDS:
        return HeadingSide("start", found - vocabulary.STARTS)
    if found & vocabulary.ENDS and not found & vocabulary.STARTS:
        return HeadingSide("end", found - vocabulary.ENDS)
    return None


def only_position_words(found: frozenset[str]) -> bool:
    """Say whether each of the words either speaks of positions, or is a filler such as "of"."""
    return found <= vocabulary.POSITIONS | vocabulary.FILLERS


def names_positions(heading: str) -> bool:
    """Say whether the heading is one for positions, as "hour", "Time of day" and "km" are."""
    found = frozenset(words(_before_brackets(heading))) - vocabulary.STARTS
    if not found:
        return side(heading) is not None
    is_one_letter = len(found) == 1 and all(len(word) == 1 for word in found)
    if is_one_letter:  # Any letter but x and t may be an agent's name.
        return found <= vocabulary.PLACES
    return bool(found & vocabulary.POSITIONS) and only_position_words(found)


def metres_in(heading: str) -> mpq | None:
    """Return the metres in the unit of distance that the heading names, if it names one."""
    return next(
        (METRES_IN[word] for word in words(heading) if word in METRES_IN),
        None,
    )


def unit_in(heading: str) -> mpq | None:
    """Return the minutes in the unit of time that the heading names, if it names one.

    A unit in brackets comes first. Beside a distance, and in "time of day", no other counts.
    """
    bracketed = words(heading.removeprefix(_before_brackets(heading)))
    everywhere = words(heading)
    candidates = bracketed + everywhere
    if METRES_IN.keys() & candidates or "time of day" in " ".join(everywhere):
        candidates = bracketed
    return next(
        (vocabulary.MINUTES_IN[word] for word in candidates if word in vocabulary.MINUTES_IN), None
    )


def names_agents(heading: str) -> bool:
    """Say whether the heading is one for agents' names, as "Owner" and "team id" are."""
    found = _singular_words(heading)
    return bool(found & vocabulary.AGENTS) and found <= vocabulary.AGENTS | vocabulary.IDENTIFIERS


def is_identifier(heading: str) -> bool:
    """Say whether the heading has a word such as "name" or "id", of agents or of stretches."""
    return bool(_singular_words(heading) & vocabulary.IDENTIFIERS)


def names_values(heading: str) -> bool:
    """Say whether the heading has a word such as "value", "demand" or "price"."""
    return bool(_singular_words(_before_brackets(heading)) & vocabulary.VALUES)


def names_lengths(heading: str) -> bool:
    """Say whether the heading has a word such as "length" or "duration"."""
    return bool(vocabulary.LENGTHS.intersection(words(_before_brackets(heading))))


def names_counted_units(heading: str) -> bool:
    """Say whether the heading is a single word such as "Hours" or "Minuten"."""
    return folded(heading) in vocabulary.COUNTED_UNITS


def names_days(heading: str) -> bool:
    """Say whether the heading is one for days, as "Weekday" and "Jour de début" are."""
    found = frozenset(words(_before_brackets(heading))) - vocabulary.FILLERS
    return bool(found & vocabulary.DAYS) and found <= vocabulary.DAYS | _SIDES | {"week"}


def is_unit(text: str) -> bool:
    """Say whether the text is just a unit of time or of distance."""
    return folded(text) in vocabulary.MINUTES_IN or folded(text) in METRES_IN


def names_remarks(heading: str) -> bool:
    """Say whether the heading is a single word such as "Notes" or "comment"."""
    return folded(heading).removesuffix("s") in vocabulary.REMARKS


def names_counter(heading: str) -> bool:
    """Say whether the heading is one for the rows' numbers, as "#" and "row no" are."""
    if len(heading) == 1:
        return heading == "#"
    found = set(words(heading))
    return bool(found) and found <= vocabulary.COUNTERS | vocabulary.POSITIONS


def names_sum(heading: str) -> bool:
    """Say whether the heading has a word such as "total" or "average"."""
    return bool(vocabulary.SUMS.intersection(words(heading)))


def names_totals(label: str) -> bool:
    """Say whether a row's label is a few words such as "Grand total" or "Count"."""
    found = words(label)
    return found == ["count"] or (len(found) <= 3 and names_sum(label))


def names_units(label: str) -> bool:
    """Say whether a row's label is "Unit" or the like, or is in brackets."""
    return label.startswith(("(", "[")) or folded(label).removesuffix("s") in vocabulary.UNIT


def after_question(title: object) -> object:
    """Take off the question that a form puts before each choice.

    >>> after_question("When can you come? [Mon 9:00]")
    'Mon 9:00'
    """
    match = _AFTER_QUESTION.fullmatch(title.strip()) if isinstance(title, str) else None
    return match[1] if match else title


def names_code(heading: str) -> bool:
    """Say whether the heading ends in a word for a code, as "Route ID" does."""
    found = words(heading)
    return bool(found) and found[-1] in ("id", "code", "key")


def names_rate(heading: str) -> bool:
    """Say whether the heading is surely that of a rate, as "Ada per hour" and "EUR/km" are."""
    if re.fullmatch(r"\w/\w", heading):  # These are more likely initials.
        return False
    match = _PER_UNIT.search(folded(heading))
    return match is not None and match[1] in vocabulary.RATE_UNITS


def hints_at_rate(heading: str) -> bool:
    """Say whether the heading has a word, such as "hourly" or "kW", that suggests a rate."""
    # The heading is also split in lower case, as a capital would split "kW" in two.
    found = {*words(heading), *words(heading.lower())}
    return bool(found & vocabulary.RATE_HINTS)
