"""How wide text is, and text cut to a width.

Charts keep text as text, so the reader's own fonts draw it. It is measured in DejaVu Sans, which
matplotlib brings along and which is wider than the fonts that stand in for it.
"""

from __future__ import annotations

import unicodedata
from functools import cache

from matplotlib import font_manager

FONT = "DejaVu Sans"
SIZE = 12.0
SMALL = 10.5
FOREIGN_WIDTH = 1.1  # In em, for a character that the font lacks.


def printable(text: str) -> str:
    """Without the control codes that XML forbids, or marks that would reverse a line."""
    if text.isprintable():
        return text
    kinds = ((character, unicodedata.category(character)) for character in text)
    return "".join(
        " " if kind in ("Cc", "Cs", "Zl", "Zp") or character in "\ufffe\uffff" else character
        for character, kind in kinds
        if kind != "Cf" or character in "\u200c\u200d"
    )


def width(text: str, size: float = SIZE) -> float:
    return size * sum(map(_advance, printable(text)))


def shorten(text: str, room: float, size: float = SIZE) -> str:
    """Cut from the middle, as names such as `Gearbox#12` differ at the end."""
    if width(text, size) <= room:
        return text
    for kept in range(min(len(text), int(4 * room / size)), 0, -1):
        tail = kept // 3
        shorter = f"{text[: kept - tail]}…{text[len(text) - tail :]}"
        if width(shorter, size) <= room:
            return shorter
    return "…"


@cache
def _advance(character: str) -> float:
    font = font_manager.get_font(font_manager.findfont(FONT))
    if not font.get_char_index(ord(character)):
        return FOREIGN_WIDTH
    font.set_size(100, 72)
    return font.load_char(ord(character)).linearHoriAdvance / 65536 / 100
