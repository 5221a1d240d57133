"""Find a font for names that the default one cannot draw."""

from matplotlib import font_manager
from matplotlib.text import Text

from exactcake.model.errors import note, quoted
from exactcake.plot.style import Axes


def find_glyphs(ax: Axes) -> None:
    """Let each text fall back on installed fonts, and say once if some character has none."""
    texts = [text for text in ax.findobj(Text) if not text.get_text().isascii()]
    characters = set("".join(text.get_text() for text in texts))
    missing = {character for character in characters if not character.isspace()}
    default_font = font_manager.findfont(font_manager.FontProperties())
    missing -= _drawn_by(default_font, missing)
    if not missing:
        return
    fallbacks = []
    for path in sorted(font_manager.findSystemFonts()):
        found = _drawn_by(path, missing)
        if found:
            font_manager.fontManager.addfont(path)  # It may be newer than matplotlib's list.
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
    """Return those of the characters that the font in this file has."""
    try:
        font = font_manager.get_font(path)
        return {character for character in characters if font.get_char_index(ord(character))}
    except (RuntimeError, OSError):  # FreeType cannot open every installed font.
        return set()
