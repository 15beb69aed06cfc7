"""Users' text in a picture: never typeset as a formula, and never drawn as boxes."""

import re
from functools import cache
from typing import Any

from maxcut_ta.formats.results.output import visible

_LONGEST_TEXT = 70
#: Last Resort's glyphs are the boxes, mathematical fonts misplace theirs, and emoji are bitmaps.
_UNFIT = re.compile("Last ?Resort|^cm|STIXNon|STIXSize|Emoji")


@cache
def _glyphs(file: str) -> frozenset[int]:
    from matplotlib.font_manager import get_font

    try:
        return frozenset(get_font(file).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()


def _fonts_for(text: str) -> tuple[list[str], set[str]]:
    """The usual font and then others that are installed, and the characters that none of them has."""
    from matplotlib import font_manager

    usual = font_manager.findfont(font_manager.FontProperties())
    families = [font_manager.get_font(usual).family_name]
    lacking = set(map(ord, text)) - _glyphs(usual)
    for font in font_manager.fontManager.ttflist if lacking else ():
        is_plain = font.style == "normal" and font.weight in (400, "normal") and not _UNFIT.search(font.name)
        if is_plain and (covered := lacking & _glyphs(font.fname)):
            families.append(font.name)
            lacking -= covered
    return families, set(map(chr, lacking))


def can_draw(text: Any) -> bool:
    return not _fonts_for(visible(str(text)))[1]


def lettered(text: Any, argument: str = "text", most: int = _LONGEST_TEXT) -> dict[str, Any]:
    """Arguments for matplotlib. A character that no font has is spelled as its escape."""
    shown = visible(str(text))
    families, lacking = _fonts_for(shown)
    shown = "".join(ascii(char)[1:-1] if char in lacking else char for char in shown)
    shown = shown if len(shown) <= most else shown[: most - 3] + "..."
    return {argument: shown, "fontfamily": families, "parse_math": False, "usetex": False}
