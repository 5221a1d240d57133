"""Words that stand for worths: the answers to a poll, and the marks for a missing number."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from gmpy2 import mpq

from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.languages import folded
from exactcake.model.errors import InputError, note, option, quoted
from exactcake.model.names import entries_of
from exactcake.model.rational import ONE, ZERO, rational

_HALF = mpq(1, 2)
_TICKS = "✓✔✅☑√"
_WORDS = {
    ONE: "yes, y, true, x, ok, available, ja, wahr, oui, vrai, si, verdadero, " + ", ".join(_TICKS),
    ZERO: "no, n, false, off, unavailable, not available, not free, nein, falsch, nicht verfugbar, "
    "non, faux, indisponible, falso, no disponible, ✗, ✘, ✖, ❌, ☐",
    _HALF: "maybe, if need be, ifneedbe, if needed, under reserve, (ok), (yes), (x), ❓, ❔, "
    "vielleicht, wenn notig, wenn es sein muss, notfalls, unter vorbehalt, (ja), peut etre, "
    "si necessaire, si besoin, (oui), quizas, quiza, tal vez, si es necesario, (si)",
}
_ANSWERS = {word: worth for worth, words in _WORDS.items() for word in words.split(", ")}
_MISSING = {
    *("na", "n/a", "n.a.", "nan", "<na>", "null", "none", "#n/a", "#nv", "k.a.", "n/d"),
    *("unknown", "unbekannt", "inconnu", "desconocido"),
    *("", "?", "\N{EN DASH}", "\N{EM DASH}"),
}
_LONGEST_WORD = 24
LABELLED_NUMBER = re.compile(r"(\d{1,3})(?: [-\u2013\u2014] | \(| ?= ?)[^\W\d]\D*")
# These are the user's own answers, and those of them that some cell has matched.
_given: ContextVar[tuple[dict[str, mpq], set[str]]] = ContextVar("answers")


@contextmanager
def answering(given: object) -> Iterator[None]:
    """Within this block, the answers that the user has `given` come before the usual ones."""
    if isinstance(given, Mapping):
        given = [f"{word}={worth}" for word, worth in given.items()]
    worths: dict[str, mpq] = {}
    for entry in map(str, entries_of(given or [])):
        word, _, number = entry.rpartition("=")
        place = f"answers: {quoted(entry)}"
        if not word.strip() or kind_of(word) != "text":
            raise InputError(f"{place} is not a word and its worth, such as Ideal=5")
        worth = rational(number.strip(), place)
        if worth < 0:
            raise InputError(f"{place}: the worth is negative")
        if worths.setdefault(_spelling(word), worth) != worth:
            raise InputError(f"{place}: the word has another worth already")
    matched: set[str] = set()
    token = _given.set((worths, matched))
    try:
        yield
    finally:
        _given.reset(token)
    for word in sorted(worths.keys() - matched):
        note(f"answers: {quoted(word)} matches no cell")


def _spelling(cell: object) -> str:
    return " ".join(folded(str(cell)).replace("\N{VARIATION SELECTOR-16}", "").split())


def given_worth(cell: object) -> mpq | None:
    """Return the worth that the user has given to the cell's word, if there is one."""
    worths, matched = _given.get(({}, set()))
    if not worths or cell is None or (word := _spelling(cell)) not in worths:
        return None
    matched.add(word)
    return worths[word]


def _word(cell: object) -> str | None:
    """Fold a cell that may be one of the usual words. A dash is left empty."""
    if type(cell).__name__ in ("bool", "bool_"):
        return str(cell).lower()
    if not isinstance(cell, str) or len(cell) > _LONGEST_WORD or cell[:1].isdigit():
        return None
    return _spelling(cell.replace("-", " "))


def worth_of_answer(cell: object) -> mpq | None:
    """Return the worth of a yes, a no, a maybe or one of the user's own answers, or else None."""
    worth = given_worth(cell)
    return _ANSWERS.get(_word(cell) or "") if worth is None else worth


def is_answer(cell: object) -> bool:
    """Say whether the cell is an answer.

    >>> [is_answer(cell) for cell in ("Sí", "If-need-be", False, "Ida")]
    [True, True, True, False]
    """
    return worth_of_answer(cell) is not None


def is_missing(cell: object) -> bool:
    """Say whether the cell is blank, or only says that it has no number."""
    return cell is None or (_word(cell) in _MISSING and given_worth(cell) is None)


def worth_of_word(cell: object) -> mpq | None:
    """Read an answer, a missing number, or a label such as 5 - Ideal. Other numbers give None."""
    worth = worth_of_answer(cell)
    if worth == _HALF and given_worth(cell) is None:
        note(f"{quoted(str(cell).strip())} is read as 1/2, between yes (1) and no (0)")
    if worth is not None or not isinstance(cell, str) or not (text := cell.strip()):
        return worth
    if (labelled := LABELLED_NUMBER.fullmatch(text)) or is_missing(text):
        worth = rational(labelled[1]) if labelled else ZERO
        note(f"{quoted(text)} is read as {worth}")
    elif not re.search(r"\d", text):
        raise InputError(f"{quoted(text)} is not a number or a known answer{advice(text)}")
    return worth


def advice(*cells: object, worth: str = "N") -> str:
    """End a message with the option that gives the first unknown word among the cells a worth."""
    unknown = [cell for cell in cells if kind_of(cell) == "text" and not is_answer(cell)]
    if not unknown or _given.get(None) is None:  # A plan is read without that option.
        return ""
    word = " ".join(str(unknown[0]).split())
    return f"; if {quoted(word)} stands for a worth, give it with {_giving(word, worth)}"


def _giving(word: str, worth: str) -> str:
    """Write the option that gives this word a worth, as well as those that have one already."""
    worths, _ = _given.get(({}, set()))
    return option("answers", [f"{key}={x}" for key, x in [*worths.items(), (word, worth)]])


def question_crosses(cells: list[object]) -> None:
    """An x alone marks a yes, but beside ticks people use it for a no."""
    words = set(map(_word, cells))
    if "x" in words and not words.isdisjoint(_TICKS) and given_worth("x") is None:
        note(f"both x and a tick are read as yes; if x means no, use {_giving('x', '0')}")
