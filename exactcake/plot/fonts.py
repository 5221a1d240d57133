"""Find a font for names that the default one cannot draw."""

from contextlib import suppress

from matplotlib import font_manager
from matplotlib.text import Text

from exactcake.model.errors import note, quoted
from exactcake.plot.style import Axes


def find_glyphs(ax: Axes) -> None:
    """Let each text fall back on installed fonts, and say once if some character has none."""
    texts = [text for text in ax.findobj(Text) if not text.get_text().isascii()]
    missing = {c for text in texts for c in text.get_text() if not c.isspace()}
    missing -= _drawn_by(font_manager.findfont(font_manager.FontProperties()), missing)
    fallbacks = []
    for path in sorted(font_manager.findSystemFonts()) if missing else ():
        if found := _drawn_by(path, missing):
            font_manager.fontManager.addfont(path)  # it may be newer than matplotlib's list
            fallbacks.append(font_manager.get_font(path).family_name)
            missing -= found
    for text in texts:
        text.set_fontfamily([*text.get_fontfamily(), *fallbacks])
    if missing:
        note(
            f"no installed font can draw {quoted(''.join(sorted(missing)))}; install one, such as "
            "Noto Sans CJK, or save the picture as .svg, which leaves fonts to the viewer"
        )


def _drawn_by(path: str, characters: set[str]) -> set[str]:
    with suppress(RuntimeError, OSError):  # a font that FreeType cannot open
        font = font_manager.get_font(path)
        return {c for c in characters if font.get_char_index(ord(c))}
    return set()
