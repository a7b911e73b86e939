"""What floats above the window: the tip at the pointer, a notice, and the help."""

from __future__ import annotations

import pygame
from pygame import Rect

from visualizer.drawing import theme
from visualizer.drawing.pen import Pen
from visualizer.palette import INK, MUTED, PAPER
from visualizer.window.state import Viewer

HELP = {
    "Time": (
        ("Space", "play or pause"),
        ("↑  ↓", "faster, slower"),
        ("←  →", "step to the next event"),
        ("Shift ←  →", "leap a twentieth"),
        ("R,  End", "restart, go to the end"),
        ("B,  Shift B", "next, previous blockage"),
    ),
    "Gantt chart": (
        ("Drag", "move the time cursor"),
        ("Wheel", "zoom"),
        ("Right drag", "pan"),
        ("G", "taller or shorter"),
    ),
    "Floor": (
        ("Wheel,  +  −", "zoom"),
        ("Drag,  Alt arrows", "pan"),
        ("F", "fit everything"),
        ("Click,  V", "follow a vehicle"),
        ("T", "traffic heat map"),
        ("N", "names of nodes"),
    ),
    "Window": (
        ("S", "save a screenshot"),
        ("H", "this help"),
        ("Esc", "close, let go, or quit"),
        ("Q", "quit"),
    ),
}


def draw_tip(pen: Pen, viewer: Viewer) -> None:
    """Say what the pointer is on."""
    if viewer.pointer is None or viewer.dragging or viewer.shows_help:
        return
    tips = (target.tip for target in pen.frame.under(viewer.pointer) if target.tip)
    lines = next(tips, None) or _node_tip(pen, viewer, viewer.pointer)
    if not lines:
        return
    window = viewer.regions.window
    widest = max(pen.width(line, 11.5, bold=row == 0) for row, line in enumerate(lines))
    width = min(widest, window.width - pen.px(40))
    rect = Rect(0, 0, width + pen.px(20), pen.px(17) * len(lines) + pen.px(12))
    rect.topleft = (viewer.pointer[0] + pen.px(14), viewer.pointer[1] + pen.px(18))
    if rect.bottom > window.bottom:
        rect.bottom = viewer.pointer[1] - pen.px(10)
    rect.clamp_ip(window.inflate(-8, -8))
    pen.box(rect, INK)
    for row, line in enumerate(lines):
        at = (rect.left + pen.px(10), rect.top + pen.px(14) + row * pen.px(17))
        pen.text(line, at, 11.5, theme.RULE if row else PAPER, bold=row == 0, width=width)


def _node_tip(pen: Pen, viewer: Viewer, pointer: tuple[int, int]) -> tuple[str, ...]:
    camera, floor = viewer.camera, viewer.floor
    node = floor.nearest(camera.to_floor(complex(*pointer)), pen.px(12) / camera.scale)
    if node is None or not camera.view.collidepoint(pointer):
        return ()
    with pen.inside(camera.view):
        pen.disc(camera.to_screen(floor.point[node]), pen.px(8), None, theme.ACCENT, 2)
    kind = "Depot" if node in floor.depots else "Bay" if node in floor.bays else "Node"
    return (f"{kind} {node}", *(f"Station {name}" for name in floor.stations_at.get(node, [])[:8]))


def draw_notice(pen: Pen, viewer: Viewer) -> None:
    """Show the latest notice at the foot of the floor."""
    if viewer.notice:
        area = viewer.regions.floor
        width = min(pen.width(viewer.notice, 12), area.width - pen.px(48))
        rect = Rect(0, 0, width + pen.px(28), pen.px(28))
        rect.midbottom = (area.centerx, area.bottom - pen.px(10))
        pen.box(rect, INK, radius=14)
        pen.text(viewer.notice, rect.center, 12, PAPER, anchor="center", width=width)


def draw_help(pen: Pen, viewer: Viewer) -> None:
    """List every key over the dimmed window."""
    pen.surface.fill("#9AA3AE", special_flags=pygame.BLEND_RGB_MULT)
    pen.frame.labels.clear()
    card = Rect(0, 0, pen.px(700), pen.px(400))
    card.center = viewer.regions.window.center
    pen.box(card, PAPER, radius=12)
    pen.text("Keys and mouse", (card.left + pen.px(32), card.top + pen.px(36)), 17, bold=True)
    for number, (title, keys) in enumerate(HELP.items()):
        column, lower = divmod(number, 2)
        x, y = card.left + pen.px(32 + 330 * column), card.top + pen.px(78 + 184 * lower)
        pen.text(title.upper(), (x, y), 10, MUTED, bold=True)
        for key, meaning in keys:
            y += pen.px(24)
            pen.text(key, (x, y), 12, theme.ACCENT, bold=True)
            pen.text(meaning, (x + pen.px(112 + 24 * column), y), 12)
