"""Text for LaTeX with no packages: how to escape it, and how wide it will be at most."""

import re
import unicodedata

from exactcake.display.notation import printable

_ESCAPES = {c: "\\" + c for c in "#$%&_{}"} | {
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
    "\u2013": "--",
    "\u2014": "---",
    "\u2018": "`",
    "\u2019": "'",
}
_ESCAPES |= {
    c: rf"\{name}{{}}"
    for c, name in zip("ßæÆœŒøØłŁ\u0131", ["ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L", "i"])
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
    )
)
# Points at the size \small, rounded up.
_WIDTHS = {"il.,:;'!()[] jft-/": 3.7, "rsezc0123456789": 4.7, "wm%&#@<>=+~MW": 9.6}
_CAPITAL, _OTHER, _CODE = 7.4, 5.3, 48.0


def escape(text: str, longest_word: float) -> str:
    """A word that is wider than `longest_word` points may break anywhere."""

    def word(match: re.Match[str]) -> str:
        joint = r"\allowbreak{}" if width(match[0]) > longest_word else ""
        return joint.join(map(_character, match[0])).replace("--", "-{}-", match[0].count("--"))

    return re.sub(r"\S+", word, unicodedata.normalize("NFC", printable(text)))


def width(text: str) -> float:
    return sum(map(_width, printable(text)))


def is_foreign(text: str) -> bool:
    """Whether it has a character that pdfLaTeX cannot set."""
    return any(_plain(c) is None for c in unicodedata.normalize("NFC", printable(text)))


def _plain(c: str) -> str | None:
    if c in _ESCAPES or c.isascii():
        return _ESCAPES.get(c, c)
    base, *marks = list(unicodedata.normalize("NFD", c))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return None


def _character(c: str) -> str:
    """XeLaTeX and LuaLaTeX get any character itself. pdfLaTeX may have to show its code."""
    return _plain(c) or rf"\ifdefined\Umathchar {c}\else{{[U+{ord(c):04X}]}}\fi{{}}"


def _width(c: str) -> float:
    if not c.isascii():
        return _CODE if _plain(c) is None else max(_WIDTHS.values())
    listed = (points for characters, points in _WIDTHS.items() if c in characters)
    return max(next(listed, _CAPITAL if c.isupper() else _OTHER), 4.7 if c == "/" else 0)
