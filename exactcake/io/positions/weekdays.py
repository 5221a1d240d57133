"""Put a column of weekdays into English.

One cell seldom shows its language: Di is Tuesday in German and Sunday in French, and Sam may be an
agent. So one language has to explain the whole column.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from exactcake.io.positions.column import is_blank
from exactcake.io.positions.kinds import LINK_WORDS, kind_of
from exactcake.io.positions.languages import (
    Language,
    all_languages,
    folded,
    main_languages,
    number_of,
)
from exactcake.io.positions.stamps import WEEKDAY_WORD, as_stamp
from exactcake.model.axis import WEEKDAYS
from exactcake.model.errors import InputError, note, quoted

_NAME = re.compile(rf"({WEEKDAY_WORD})\.?")
_LINK = rf"\s*[-\N{{EN DASH}}]\s*|\s(?:{LINK_WORDS})\s"
# A day opens the cell, an entry of a list, or the end of a range.
_DAY = re.compile(rf"(^\s*|[,;&\n]\s*|{_LINK}){_NAME.pattern}(?=,?\s*\d|{_LINK}|\s*$)")
_TIME_AFTER_DAY = re.compile(r"\D+\d\d?(?::\d|h| ?uhr|\.\d\d|-\d)", re.I)
# A week may have each of its days both in full and for short.
_MOST_NAMES = 14
_TELLING_NAMES = 3
_Days = dict[str, int]


def in_english(cells: Sequence[object], are_expected: bool = False) -> Sequence[object]:
    """Rewrite the cells, if each begins with a weekday. Otherwise return them as they are.

    Unless weekdays `are_expected`, a few short words are not taken for them.

    >>> in_english(["Mo 8 Uhr", "Di 9 Uhr"]), in_english(["M", "T", "W", "Th"])
    (['Mon 8 Uhr', 'Tue 9 Uhr'], ['Mon', 'Tue', 'Wed', 'Thu'])
    """
    words = _first_words(cells)
    if not words or all(kind_of(word) == "week" for word in set(words)):
        return cells
    texts = {cell for cell in cells if isinstance(cell, str)}
    are_expected = are_expected or any(map(_TIME_AFTER_DAY.match, texts))
    # A day may also stand in a list, or at a range's end.
    all_words = {match[2].lower() for text in texts for match in _DAY.finditer(text)}
    if names := _names_in_one_language(all_words, are_expected):

        def english(match: re.Match[str]) -> str:
            return match[1] + WEEKDAYS[names[match[2].lower()]]

        return [_DAY.sub(english, cell) if isinstance(cell, str) else cell for cell in cells]
    if days := _by_first_letters(words):
        remaining = (WEEKDAYS[day] for day in days)
        return [
            cell if is_blank(cell) else _NAME.sub(next(remaining), str(cell), count=1)
            for cell in cells
        ]
    return cells


def _first_words(cells: Sequence[object]) -> list[str]:
    """List the word with which each filled cell begins, or none if they cannot all be weekdays."""
    words = []
    distinct = set()
    for cell in cells:
        if is_blank(cell):
            continue
        match = _DAY.match(cell) if isinstance(cell, str) else None
        if match is None or "year" in (as_stamp(str(cell)).date or ()):
            return []
        words.append(folded(match[2]))
        distinct.add(words[-1])
        if len(distinct) > _MOST_NAMES:
            return []
    return words


def _names_in_one_language(words: set[str], are_expected: bool) -> _Days | None:
    """Return each word's weekday, in the language that has them all."""
    fitting = _fitting(main_languages(), words, fewest_short=1 if are_expected else 2)
    if not fitting and (are_expected or len(words) > 1):
        fitting = _fitting(all_languages(), words, 2 if are_expected else _TELLING_NAMES)
    first = next(iter(fitting), "")
    for other in fitting:
        if fitting[other] != fitting[first]:
            raise InputError(
                f"days such as {quoted(min(words))} could be {first} or {other}; write them in full"
            )
    if first and len(words) < _TELLING_NAMES and min(map(len, words)) <= 2:
        note(f"days such as {quoted(min(words))} are read as {first}; if not, write them in full")
    return fitting.get(first)


def _fitting(languages: Iterable[Language], words: set[str], fewest_short: int) -> dict[str, _Days]:
    """Read the words in each language that has them in full, or for short if there are enough."""
    exact: dict[str, _Days] = {}
    but_for_accents: dict[str, _Days] = {}
    for language in languages:
        names = language.weekdays if len(words) >= fewest_short else language.whole_weekdays
        days = {word: day for word in words if (day := number_of(word, names)) is not None}
        if len(days) == len(words):
            (exact if words <= names.keys() else but_for_accents)[language.name] = days
    return exact or but_for_accents


def _by_first_letters(words: list[str]) -> list[int] | None:
    """Read words such as M, T, W, Th. Where a letter could be two days, their order decides."""
    if len(set(words)) < _TELLING_NAMES:
        return None
    runs = [list(run) for _, run in groupby(words)]
    for language in main_languages():
        names = [*language.whole_weekdays.items(), *zip(language.initials, range(7))]
        options = {word: {j for name, j in names if name.startswith(word)} for word in set(words)}
        if all(len(days) == 1 for days in options.values()):
            return [min(options[word]) for word in words]
        # Either each word is another day, or the rows of one day repeat its word.
        if days := _in_succession([options[word] for word in words]):
            return days
        if days := _in_succession([options[run[0]] for run in runs]):
            return [day for day, run in zip(days, runs) for _ in run]
    return None


def _in_succession(options: list[set[int]]) -> list[int] | None:
    """Choose a day from each set, so that each day follows the one before."""
    for first in sorted(options[0]):
        days = [(first + j) % 7 for j in range(len(options))]
        if all(day in own for day, own in zip(days, options)):
            return days
    return None
