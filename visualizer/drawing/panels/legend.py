"""What the colours and marks mean, for those that this run has."""

from __future__ import annotations

from pygame import Rect

from visualizer.drawing import theme
from visualizer.drawing.floor.ground import heat_colour
from visualizer.drawing.pen import Pen
from visualizer.palette import CHARGING, CLOSED, INK, MUTED, PAPER, REROUTE, SLOW, blend
from visualizer.replay.replay import Replay

WORDS = {
    "replan": "replan",
    "lost": "lost work",
    "closed": "closed",
    "slow": "slow",
    "reroute": "re-route",
    "broken": "breakdown",
    "charging": "charging",
    "setup": "setup",
    "off": "hours off",
    "downtime": "planned stop",
    "due": "due date",
    "held": "held up",
    "wait": "waiting",
    "drive": "empty drive",
    "planned": "planned end",
}
HATCHES = {"lost": INK, "broken": CLOSED, "downtime": theme.DOWNTIME, "charging": CHARGING}
LINES = {"held": theme.HELD_UP, "drive": theme.EMPTY_DRIVE}


def draw_legend(pen: Pen, replay: Replay, area: Rect) -> None:
    """Draw as many entries as fit, flush right."""
    kinds = [kind for kind in WORDS if kind in replay.marks]
    widths = [pen.width(WORDS[kind], 10.5) + pen.px(32) for kind in kinds]
    while widths and sum(widths) > area.width:
        widths.pop()
    x = area.right - sum(widths)
    for kind, width in zip(kinds, widths, strict=False):
        swatch = Rect(x + pen.px(12), area.centery - pen.px(6), pen.px(14), pen.px(12))
        _swatch(pen, kind, swatch)
        pen.text(WORDS[kind], (swatch.right + pen.px(5), area.centery), 10.5, MUTED)
        x += width


def draw_heat_scale(pen: Pen, replay: Replay, area: Rect) -> None:
    """Draw the heat map's colours, from one crossing to the most."""
    most = f"{max(replay.traffic, default=0):,} crossings a lane"
    right = pen.text(most, area.midright, 10.5, MUTED, anchor="midright").left - pen.px(6)
    width = pen.px(100)
    for x in range(width):
        column = (right - width + x, area.centery - pen.px(4), 1, pen.px(8))
        pen.surface.fill(heat_colour(x / width), column)
    pen.text("1", (right - width - pen.px(6), area.centery), 10.5, MUTED, anchor="midright")


def _swatch(pen: Pen, kind: str, rect: Rect) -> None:
    centre = complex(*rect.center)
    if kind in ("closed", "slow"):
        pen.disc(centre, pen.px(7), CLOSED if kind == "closed" else SLOW)
        pen.icon("no entry" if kind == "closed" else "slow", centre, 8, PAPER)
    elif kind in HATCHES:
        pen.hatch(rect, HATCHES[kind], blend(HATCHES[kind], PAPER, 0.8))
    elif kind == "off":
        pen.surface.fill(theme.HOURS_OFF, rect)
    elif kind in LINES:
        pen.surface.fill(LINES[kind], rect.inflate(0, -pen.px(8)))
    elif kind == "setup":
        pen.hatch(rect, blend(theme.ACCENT, PAPER, 0.3), PAPER)
    elif kind == "planned":
        for top in (rect.top, rect.bottom - pen.px(4)):
            pen.surface.fill(INK, (rect.centerx, top, pen.px(1), pen.px(4)))
    elif kind == "wait":
        pen.dots(rect, theme.ARROW)
    elif kind == "replan":
        pen.icon("diamond", centre, 11, theme.ACCENT)
    elif kind == "due":
        pen.icon("marker", centre, 10, MUTED)
    else:
        pen.icon("diamond", centre, 11, REROUTE)
