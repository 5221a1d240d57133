"""Text for LaTeX with no packages: how to escape it, and how wide it will be at most."""

import re
import unicodedata

from exactcake.display.notation import printable

_ESCAPES = {symbol: "\\" + symbol for symbol in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r'\texttt{"}',
    # After a line break, LaTeX would take a bare [ or * for an option.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "`": "{}`{}",
    "\N{EN DASH}": "--",
    "\N{EM DASH}": "---",
    "\N{LEFT SINGLE QUOTATION MARK}": "`",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
    "ß": r"\ss{}",
    "æ": r"\ae{}",
    "Æ": r"\AE{}",
    "œ": r"\oe{}",
    "Œ": r"\OE{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "\N{LATIN SMALL LETTER DOTLESS I}": r"\i{}",
}
_ACCENTS = {
    "\N{COMBINING GRAVE ACCENT}": "`",
    "\N{COMBINING ACUTE ACCENT}": "'",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "^",
    "\N{COMBINING TILDE}": "~",
    "\N{COMBINING MACRON}": "=",
    "\N{COMBINING BREVE}": "u",
    "\N{COMBINING DOT ABOVE}": ".",
    "\N{COMBINING DIAERESIS}": '"',
    "\N{COMBINING RING ABOVE}": "r",
    "\N{COMBINING DOUBLE ACUTE ACCENT}": "H",
    "\N{COMBINING CARON}": "v",
    "\N{COMBINING DOT BELOW}": "d",
    "\N{COMBINING CEDILLA}": "c",
}
# Widths are in points at the size \small, rounded up.
_WIDE = 9.6
_CAPITAL = 7.4
_ORDINARY = 5.3
_CODE = 48.0
_WIDTHS = {
    **dict.fromkeys("il.,:;'!()[] jft-", 3.7),
    **dict.fromkeys("rsezc0123456789/", 4.7),
    **dict.fromkeys("wm%&#@<>=+~MW", _WIDE),
}


def escape(text: str, longest_word: float) -> str:
    """Write text so that LaTeX sets it as it is.

    A word that is wider than `longest_word` points may break anywhere.
    """

    def escape_word(match: re.Match[str]) -> str:
        word = match[0]
        joint = r"\allowbreak{}" if width(word) > longest_word else ""
        escaped = joint.join(map(_character, word))
        # LaTeX would join the word's own double hyphens into dashes.
        return escaped.replace("--", "-{}-", word.count("--"))

    return re.sub(r"\S+", escape_word, _composed(text))


def width(text: str) -> float:
    """Return a bound on the width of the text, in points."""
    return sum(map(_width, printable(text)))


def is_foreign(text: str) -> bool:
    """Whether the text has a character that pdfLaTeX cannot set."""
    return any(_plain(character) is None for character in _composed(text))


def _composed(text: str) -> str:
    """Make the text printable, with plain spaces, and with each accent joined to its letter."""
    plainly_spaced = re.sub(r"\s", " ", printable(text))
    return unicodedata.normalize("NFC", plainly_spaced)


def _plain(character: str) -> str | None:
    """Write a character in LaTeX that needs no package, or return None if there is no way."""
    if character in _ESCAPES:
        return _ESCAPES[character]
    if character.isascii():
        return character
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return None


def _character(character: str) -> str:
    """Write any character. XeLaTeX and LuaLaTeX set it, but pdfLaTeX may have to show its code."""
    plain = _plain(character)
    if plain is not None:
        return plain
    return rf"\ifdefined\Umathchar {character}\else{{[U+{ord(character):04X}]}}\fi{{}}"


def _width(character: str) -> float:
    if character in _WIDTHS:
        return _WIDTHS[character]
    if character.isascii():
        return _CAPITAL if character.isupper() else _ORDINARY
    return _CODE if _plain(character) is None else _WIDE
