"""The title and view buttons above the floor, and the play buttons and legend below it."""

from __future__ import annotations

from pygame import Rect

from visualizer.drawing import theme
from visualizer.drawing.floor.ground import heat_colour
from visualizer.drawing.panels.gantt import draw_look
from visualizer.drawing.pen import Pen
from visualizer.gantt import THICKNESS
from visualizer.palette import CLOSED, INK, LOOKS, MUTED, PAPER, SLOW
from visualizer.replay.replay import Replay
from visualizer.window.state import Viewer

PLAY_BUTTONS = (
    ("restart", "Restart (R)"),
    ("previous", "Previous blockage (Shift+B)"),
    ("back", "Step back (←)"),
    ("play", "Play or pause (Space)"),
    ("forward", "Step forward (→)"),
    ("next", "Next blockage (B)"),
)


def draw_header(pen: Pen, viewer: Viewer) -> None:
    """Draw the title, what the shop consists of, and the buttons that change the view."""
    area, floor = viewer.regions.header, viewer.floor
    buttons = [("help", "Help", "All keys (H)", viewer.shows_help)]
    buttons.append(("screenshot", "Screenshot", "Save this picture (S)", False))
    if floor.lanes and viewer.replay:
        buttons.append(("heat", "Traffic", "Heat map of the whole run (T)", viewer.shows_heat))
    if floor.names:
        buttons.append(("names", "Names", "Names of nodes (N)", viewer.shows_names))
    buttons.append(("fit", "Fit", "Show everything (F)", False))
    right = area.right - pen.px(10)
    for action, text, tip, active in buttons:
        rect = Rect(0, 0, pen.width(text, 11.5) + pen.px(18), pen.px(26))
        rect.midright = (right, area.centery)
        colour = _button(pen, viewer, rect, action, tip, active)
        pen.text(text, rect.center, 11.5, colour, anchor="center")
        right = rect.left - pen.px(2)
    left = area.left + pen.px(16)
    title = pen.text(viewer.title, (left, area.centery), 16, bold=True, width=right - left)
    left, facts = title.right + pen.px(14), _facts(viewer)
    while facts and pen.width(" · ".join(facts), 11.5) > right - left - pen.px(10):
        facts.pop()
    pen.text(" · ".join(facts), (left, area.centery + pen.px(1)), 11.5, MUTED)


def draw_play_buttons(pen: Pen, viewer: Viewer) -> int:
    """Draw the buttons that move time, and return where they end."""
    area = viewer.regions.toolbar
    rect = Rect(0, 0, pen.px(30), pen.px(30))
    rect.midleft = (pen.px(12), area.centery)
    for action, tip in PLAY_BUTTONS:
        colour = _button(pen, viewer, rect, action, tip)
        if action == "play":
            pen.box(rect, INK, radius=15)
            pen.icon("pause" if viewer.playing else "play", complex(*rect.center), 12, PAPER)
        else:
            pen.icon(action, complex(*rect.center), 13, colour)
        rect = rect.move(pen.px(32), 0)
    slower, faster = rect.move(pen.px(8), 0), rect.move(pen.px(82), 0)
    for rect, action, icon, tip in (
        (slower, "slower", "minus", "Slower (↓)"),
        (faster, "faster", "plus", "Faster (↑)"),
    ):
        pen.icon(icon, complex(*rect.center), 12, _button(pen, viewer, rect, action, tip))
    speed = f"{viewer.speed:g}×" if viewer.speed >= 1 else f"1/{1 / viewer.speed:g}×"
    pen.text(speed, slower.union(faster).center, 12, anchor="center")
    return faster.right


def _button(
    pen: Pen, viewer: Viewer, rect: Rect, action: str, tip: str, active: bool = False
) -> str:
    """Draw a button's background, and return the colour for what stands on it."""
    if active or (viewer.pointer and rect.collidepoint(viewer.pointer)):
        pen.box(rect, theme.SELECTED if active else theme.FLOOR)
    pen.target(rect, "button", action, tip)
    return theme.ACCENT if active else theme.VEHICLE


def _facts(viewer: Viewer) -> list[str]:
    floor, replay = viewer.floor, viewer.replay
    if replay is None:
        counts = {
            "node": len(floor.names),
            "lane": len(floor.lanes),
            "station": len(floor.stations),
        }
        return [_count(number, noun) for noun, number in counts.items() if number]
    facts = [_count(len(replay.jobs), "job"), _count(len(replay.machines), "machine")]
    facts.append(_count(len(replay.tracks), "AGV") if floor.names else "no transport")
    if floor.is_matrix:
        facts.append("travel-time matrix")
    for replan in replay.result.replans[-1:]:
        facts.append(f"replanned at {replay.times.moment(replan.time)}")
    if replay.result.recovery:
        facts.append(f"recovery: {replay.result.recovery}")
    return facts


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def draw_legend(pen: Pen, replay: Replay, kinds: set[str], area: Rect) -> None:
    """Draw as many entries as fit on two lines, flush right: the bars' `kinds`, and the axis."""
    result = replay.result
    words = {k: LOOKS[k].label.lower() for k in reversed(THICKNESS) if k in kinds - {"job"}}
    if result.replans:
        words["replan"] = "replan"
    if any(job.due is not None for job in replay.jobs.values()):
        words["due"] = "due date"
    if result.planned_makespan != result.makespan:
        words["planned"] = "planned end"
    widths = {kind: pen.width(text, 10.5) + pen.px(32) for kind, text in words.items()}
    lines: list[list[str]] = [[]]
    for kind, width in widths.items():
        if lines[-1] and width + sum(widths[each] for each in lines[-1]) > area.width:
            lines.append([])
        lines[-1].append(kind)
    for number, line in enumerate(lines[:2]):
        x = area.right - sum(widths[kind] for kind in line)
        y = area.centery + pen.px(9) * (2 * number - (len(lines) > 1))
        for kind in line:
            swatch = Rect(x + pen.px(12), y - pen.px(6), pen.px(14), pen.px(12))
            _swatch(pen, kind, swatch)
            pen.text(words[kind], (swatch.right + pen.px(5), y), 10.5, MUTED)
            x += widths[kind]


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
    elif kind == "planned":
        for top in (rect.top, rect.bottom - pen.px(4)):
            pen.surface.fill(INK, (rect.centerx, top, pen.px(1), pen.px(4)))
    elif kind == "replan":
        pen.icon("diamond", centre, 11, theme.ACCENT)
    elif kind == "due":
        pen.icon("marker", centre, 10, MUTED)
    else:
        draw_look(pen, LOOKS[kind], rect)
