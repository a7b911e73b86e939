"""Text as pictures: DejaVu Sans, and a system font for what that lacks."""

from __future__ import annotations

import importlib.util
import itertools
import unicodedata
import warnings
from functools import cache, lru_cache
from pathlib import Path

import pygame
import pygame.freetype

LONGEST_TEXT = 200
DEEPEST = "g_"  # these reach below the height that the font states
FALLBACK_HINTS = (
    *("notosanscjk", "microsoftyahei", "pingfang", "hiragino", "yugothic", "malgun"),
    *("applesdgothic", "sourcehansans", "wenquanyi", "arialunicode", "nirmala", "leelawadee"),
    *("notosans", "droidsans", "segoeui", "freesans", "unifont"),
)


@lru_cache(maxsize=4096)
def render(
    text: str, size: int, colour: str, bold: bool = False, width: int | None = None
) -> pygame.Surface:
    """One line of `size` pixels, shortened with an ellipsis if it is wider than `width`."""
    line = _printable(text)
    if width is not None and _width(line, size, bold) > width:
        line = _shorten(line, size, bold, width)
    own = _font(_bundled(bold), size)
    height = own.size(DEEPEST)[1]
    picture = pygame.Surface((_width(line, size, bold), height), pygame.SRCALPHA)
    x = 0
    for font, run in _runs(line, size, bold):
        if font.size(run)[0] > 0:  # SDL refuses to draw text without width
            piece = font.render(run, True, colour)
            picture.blit(piece, (x, own.get_ascent() - font.get_ascent()))
        x += font.size(run)[0]
    return picture


@lru_cache(maxsize=16384)
def measure(text: str, size: int, bold: bool = False) -> int:
    """How wide `render` draws `text`."""
    return _width(_printable(text), size, bold)


def _printable(text: str) -> str:
    """Control codes become spaces, and invisible marks such as direction overrides go."""
    text = unicodedata.normalize("NFC", text[:LONGEST_TEXT])
    kinds = ((character, unicodedata.category(character)) for character in text)
    return "".join(
        " " if kind in ("Cc", "Cs", "Zl", "Zp") else character
        for character, kind in kinds
        if kind != "Cf"
    )


def _shorten(line: str, size: int, bold: bool, width: int) -> str:
    """Keep the end too, which is where names such as `Gearbox#12` differ."""
    tail = line[-3:].lstrip() if line[-1:].isdigit() else ""
    for kept in range(min(len(line), width // 2), 0, -1):
        shorter = line[:kept].rstrip() + "…" + tail
        if _width(shorter, size, bold) <= width:
            return shorter
    return ""


def _width(line: str, size: int, bold: bool) -> int:
    return sum(font.size(run)[0] for font, run in _runs(line, size, bold))


def _runs(line: str, size: int, bold: bool) -> list[tuple[pygame.font.Font, str]]:
    """Split a line into stretches of one font and one direction."""
    if line.isascii():
        return [(_font(_bundled(bold), size), line)]
    styles: list[tuple[str, str | None]] = []
    for character in line:
        joins = styles and (character == " " or unicodedata.combining(character))
        script = {"R": "Hebr", "AL": "Arab"}.get(unicodedata.bidirectional(character))
        styles.append(styles[-1] if joins else (_file_with(character, bold), script))
    groups = itertools.groupby(zip(styles, line, strict=True), key=lambda pair: pair[0])
    return [
        (_font(file, size, script), "".join(character for _, character in group))
        for (file, script), group in groups
    ]


@lru_cache(maxsize=64)
def _font(file: str, size: int, right_to_left: str | None = None) -> pygame.font.Font:
    pygame.font.init()
    font = pygame.font.Font(file, size)
    if right_to_left:
        font.set_script(right_to_left)
        font.set_direction(pygame.DIRECTION_RTL)
    return font


@cache
def _bundled(bold: bool) -> str:
    """Matplotlib's copy of DejaVu Sans, found without the second it takes to import that."""
    spec = importlib.util.find_spec("matplotlib")
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    file = Path((spec and spec.origin) or "").parent / "mpl-data" / "fonts" / "ttf" / name
    # Linux distributions strip the fonts out of matplotlib.
    spare = Path(pygame.__file__).parent / pygame.font.get_default_font()
    return str(file if file.is_file() else spare)


@cache
def _file_with(character: str, bold: bool) -> str:
    own = _bundled(bold)
    if _has(own, character):
        return own
    return next((file for file in _system_fonts() if _has(file, character)), own)


@cache
def _system_fonts() -> list[str]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pygame warns where the system lists no fonts
        names = sorted(pygame.font.get_fonts())
        likely = (name for hint in FALLBACK_HINTS for name in names if name.startswith(hint))
        files = (pygame.font.match_font(name) for name in likely)
        return list(dict.fromkeys(file for file in files if file))


def _has(file: str, character: str) -> bool:
    pygame.freetype.init()
    try:
        return pygame.freetype.Font(file, 12).get_metrics(character)[0] is not None
    except (OSError, pygame.error):
        return False
