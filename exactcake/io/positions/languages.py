"""The names of months and weekdays, from Babel.

English, German, French and Spanish are asked first. The other languages take half a second to
load, so they are asked only where a word could hardly be anything but such a name.
"""

import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

_MAIN_LANGUAGES = ("en", "de", "fr", "es")
# Excel's German for March is in no list of Babel's.
_OTHER_MONTHS = {"mrz": 3}
_SHORTEST_MONTH = 3


def folded(text: str) -> str:
    """Return the text in lower case, without accents.

    >>> folded("März"), folded("DURÉE")
    ('marz', 'duree')
    """
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def number_of(word: str, names: dict[str, int]) -> int | None:
    """Look a word up, by its accents if they tell two names apart, as in Slovak st and št."""
    return names.get(unicodedata.normalize("NFC", word.lower()), names.get(folded(word)))


class Language(NamedTuple):
    """Names in lower case, with their numbers. Months count from 1, and weekdays from 0."""

    name: str
    months: dict[str, int]
    weekdays: dict[str, int]
    whole_months: dict[str, int]
    whole_weekdays: dict[str, int]
    initials: list[str]


@cache
def _language(code: str) -> Language:
    from babel import Locale

    locale = Locale(code)
    return Language(
        name=locale.english_name or code,
        months=_names(locale.months, "wide", "abbreviated"),
        weekdays=_names(locale.days, "wide", "abbreviated", "short"),
        whole_months=_names(locale.months, "wide"),
        whole_weekdays=_names(locale.days, "wide"),
        initials=[folded(locale.days["format"]["narrow"][day]) for day in range(7)],
    )


def _names(calendar: Any, *widths: str) -> dict[str, int]:
    """Collect the names of these widths, both as they stand in a date and by themselves."""
    return {
        spell(name).rstrip("."): number
        for spell in (folded, str.lower)
        for context in ("format", "stand-alone")
        for width in widths
        for number, name in calendar[context][width].items()
    }


def main_languages() -> Iterator[Language]:
    """Yield English, German, French and Spanish."""
    return map(_language, _MAIN_LANGUAGES)


def all_languages() -> Iterator[Language]:
    """Yield every language that Babel has."""
    return map(_language, _language_codes())


@cache
def _language_codes() -> list[str]:
    from babel.localedata import locale_identifiers

    return sorted(code for code in locale_identifiers() if "_" not in code and code != "root")


@cache
def months_beside(word: str, words: frozenset[str]) -> set[int]:
    """Read a month in the languages that have all the `words`. Official languages come first."""
    from babel.core import get_global
    from babel.languages import get_official_languages

    official = set().union(*map(get_official_languages, get_global("territory_languages")))
    names = set(map(folded, words))
    codes = {code for code in _language_codes() if names <= _language(code).months.keys()}
    return {_language(code).months[folded(word)] for code in codes & official or codes}


def months_named(word: str, in_any_language: bool) -> set[int]:
    """Return each month that the word can name. In the main languages, its first letters suffice.

    >>> months_named("Sept", False), months_named("févr", False), months_named("jui", False)
    ({9}, {2}, {6, 7})
    """
    name = folded(word)
    months = {_OTHER_MONTHS[name]} if name in _OTHER_MONTHS else set()
    for language in main_languages() if len(name) >= _SHORTEST_MONTH else ():
        months |= {j for whole, j in language.whole_months.items() if whole.startswith(name)}
    if months or not in_any_language:
        return months
    return {language.months[name] for language in all_languages() if name in language.months}


def weekdays_named(word: str) -> Iterator[int]:
    """Yield each weekday that the word can name, in the main languages first."""
    name = folded(word)
    for language in main_languages() if len(name) > 1 else ():
        yield from (j for whole, j in language.whole_weekdays.items() if whole.startswith(name))
    for language in all_languages():
        if (day := number_of(word, language.weekdays)) is not None:
            yield day
