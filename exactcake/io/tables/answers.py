"""Words that stand for worths: the answers to a poll, and the marks for a missing number."""

from gmpy2 import mpq

from exactcake.io.positions.languages import folded
from exactcake.model.errors import note, quoted
from exactcake.model.rational import ONE, ZERO

_TICKS = (
    "\N{CHECK MARK}",
    "\N{HEAVY CHECK MARK}",
    "\N{WHITE HEAVY CHECK MARK}",
    "\N{BALLOT BOX WITH CHECK}",
    "\N{SQUARE ROOT}",
)
_CROSSES = ("\N{BALLOT X}", "\N{HEAVY BALLOT X}", "\N{CROSS MARK}", "\N{BALLOT BOX}")
_YES = (
    "yes",
    "y",
    "true",
    "x",
    "ok",
    "available",
    "ja",
    "wahr",
    "oui",
    "vrai",
    "si",
    "verdadero",
    *_TICKS,
)
_NO = (
    "no",
    "n",
    "false",
    "nein",
    "falsch",
    "non",
    "faux",
    "falso",
    "off",
    "unavailable",
    *_CROSSES,
)
_MAYBE = (
    *("maybe", "if need be", "ifneedbe", "if needed", "under reserve", "(ok)", "(yes)", "(x)"),
    *("vielleicht", "wenn notig", "wenn es sein muss", "notfalls", "unter vorbehalt", "(ja)"),
    *("peut etre", "si necessaire", "si besoin", "(oui)"),
    *("quizas", "quiza", "tal vez", "si es necesario", "(si)"),
)
_HALF = mpq(1, 2)
_ANSWERS = dict.fromkeys(_YES, ONE) | dict.fromkeys(_NO, ZERO) | dict.fromkeys(_MAYBE, _HALF)
_MISSING = {
    *("na", "n/a", "n.a.", "nan", "<na>", "null", "none", "#n/a", "#nv", "k.a.", "n/d"),
    *("unknown", "unbekannt", "inconnu", "desconocido"),
    *("", "?", "\N{EN DASH}", "\N{EM DASH}"),
}
_LONGEST_WORD = 24


def _word(cell: object) -> str | None:
    """Fold a cell that may be a word. A dash is left empty."""
    if type(cell).__name__ in ("bool", "bool_"):
        return str(cell).lower()
    if not isinstance(cell, str) or len(cell) > _LONGEST_WORD or cell[:1].isdigit():
        return None
    bare = cell.replace("\N{VARIATION SELECTOR-16}", "").replace("-", " ")
    return " ".join(folded(bare).split())


def is_answer(cell: object) -> bool:
    """Say whether the cell is a yes, a no or a maybe.

    >>> [is_answer(cell) for cell in ("Sí", "If-need-be", False, "Ida")]
    [True, True, True, False]
    """
    return _word(cell) in _ANSWERS


def is_no(cell: object) -> bool:
    """Say whether the cell is a no."""
    return _ANSWERS.get(_word(cell) or "") == 0


def is_missing(cell: object) -> bool:
    """Say whether the cell is blank, or only says that it has no number."""
    return cell is None or _word(cell) in _MISSING


def worth_of_word(cell: object) -> mpq | None:
    """Return the worth of an answer or of a missing number, or None for any other cell."""
    word = _word(cell)
    if word in _MISSING:
        if str(cell).strip():
            note(f"{quoted(str(cell).strip())} is read as 0")
        return ZERO
    worth = _ANSWERS.get(word or "")
    if worth == _HALF:
        note(f"{quoted(str(cell).strip())} is read as 1/2, between yes (1) and no (0)")
    return worth


def question_crosses(cells: list[object]) -> None:
    """An x alone marks a yes, but beside ticks people use it for a no."""
    words = set(map(_word, cells))
    if "x" in words and not words.isdisjoint(_TICKS):
        note("both x and a tick are read as yes; if x means no, write no or leave the cell empty")
