"""The machines' cards: state, operation, progress and waiting parts. In rows, without a layout."""

from __future__ import annotations

import math
from typing import Literal

from pygame import Rect

from visualizer.drawing import theme
from visualizer.drawing.pen import Pen
from visualizer.palette import CLOSED, INK, MUTED, PAPER, SLOW, blend
from visualizer.replay.replay import Replay
from visualizer.replay.work import MachineState

Style = Literal["card", "tile", "name"]

NARROWEST_TILE = 68
WORDS = {
    "idle": ("idle", MUTED),
    "working": ("working", theme.GOOD),
    "setup": ("setup", SLOW),
    "off": ("off shift", MUTED),
    "downtime": ("planned stop", MUTED),
    "broken": ("broken", CLOSED),
}
QUEUE = blend(SLOW, PAPER, 0.7)
STOPS = {"off": theme.DOWNTIME, "downtime": theme.DOWNTIME, "broken": CLOSED}
SHAPES: tuple[tuple[Style, float], ...] = (
    *(("card", 1.6), ("card", 1.3), ("card", 1)),
    *(("tile", 1), ("name", 1)),
)


def name_size(pen: Pen, name: str) -> tuple[int, int]:
    """The size of a sign that holds only a name."""
    return min(pen.width(name, 11, bold=True), pen.px(150)) + pen.px(14), pen.px(20)


def card_size(pen: Pen, replay: Replay, name: str, style: Style) -> tuple[int, int]:
    """Wide enough for a machine's name and its operations, within reason."""
    title = name_size(pen, name)
    if style == "name":
        return title[0] + pen.px(22), title[1]
    runs = replay.machines[name].operations.items
    code = max((pen.tag_size(replay.codes[run.job], 9.5)[0] for run in runs), default=0)
    work = code + max((pen.width(run.operation, 10) for run in runs), default=0) + pen.px(18)
    if style == "tile":
        return max(title[0] + pen.px(22), min(work, pen.px(104)), pen.px(NARROWEST_TILE)), pen.px(
            38
        )
    return min(max(title[0] + pen.px(48), work, pen.px(124)), pen.px(176)), pen.px(56)


def draw_machine(
    pen: Pen, replay: Replay, name: str, time: float, rect: Rect, style: Style
) -> None:
    """Draw a machine in `rect`, with as much detail as `style` has room for."""
    state = replay.machines[name].at(time)
    stop = STOPS.get(state.activity)
    fill = blend(stop, PAPER, 0.86) if stop else PAPER
    pen.box(rect, fill, stop or theme.OUTLINE, line=2 if stop else 1)
    inner = rect.inflate(-2 * pen.px(5 if style == "tile" else 7), 0)
    if style == "card":
        _card(pen, replay, name, state, inner)
    elif style == "tile":
        _tile(pen, replay, name, state, inner)
    else:
        _name(pen, replay, name, state, inner)
    pen.target(rect, "tip", name, *_tip(replay, name, state))


def _card(pen: Pen, replay: Replay, name: str, state: MachineState, area: Rect) -> None:
    word, colour = WORDS[state.activity]
    y = area.top + pen.px(11)
    if pen.width(word, 9.5) + pen.width(name, 11, bold=True) > area.width - pen.px(3):
        word = word.removeprefix("planned ")
    status = pen.text(word, (area.right, y), 9.5, colour, anchor="midright")
    pen.text(name, (area.left, y), 11, bold=True, width=status.left - area.left - pen.px(3))
    _work(pen, replay, state, Rect(area.left, area.top + pen.px(20), area.width, pen.px(16)))
    line = Rect(area.left, area.top + pen.px(39), area.width, pen.px(13))
    if state.finished:
        share = line.width // 2 if state.waiting else line.width
        out = Rect(line.right - share, line.top, share, line.height)
        line.width -= _parts(pen, replay, "out", state.finished, out, flush_right=True)
    if state.waiting:
        _parts(pen, replay, "in", state.waiting, line, flush_right=False)


def _work(pen: Pen, replay: Replay, state: MachineState, bar: Rect) -> None:
    """The job's chip, and the operation's name on a bar that fills."""
    pen.box(bar, theme.FLOOR, radius=4)
    if run := state.operation:
        code = replay.codes[run.job]
        chip = Rect(bar.topleft, (pen.tag_size(code, 9.5)[0], bar.height))
        rest = Rect(chip.right, bar.top, bar.right - chip.right, bar.height)
        _progress(pen, rest, state, blend(replay.colours[run.job], PAPER, 0.6))
        pen.tag(code, chip, replay.colours[run.job], 9.5)
        at = (rest.left + pen.px(3), rest.centery)
        pen.text(run.operation, at, 10, width=rest.width - pen.px(3))


def _progress(pen: Pen, bar: Rect, state: MachineState, colour: str) -> None:
    done = Rect(bar.topleft, (round(bar.width * state.progress), bar.height))
    if state.activity == "setup":
        pen.hatch(done, colour, PAPER)
    else:
        pen.surface.fill(colour, done.clip(pen.surface.get_clip()))


def _parts(
    pen: Pen, replay: Replay, word: str, jobs: list[str], area: Rect, flush_right: bool
) -> int:
    """A chip a part, and a count for those without room. Returns the width used."""
    gap = pen.px(2)
    widths = [pen.tag_size(replay.codes[job], 8.5)[0] - gap for job in jobs[:8]]
    for shown in range(len(widths), -1, -1):
        rest = len(jobs) - shown
        more = "" if not rest else f"+{rest}" if shown else str(rest)
        used = pen.width(word, 9) + sum(widths[:shown]) + gap * (shown + 1) + pen.width(more, 9)
        if used <= area.width:
            break
    x = area.right - used if flush_right else area.left
    x = pen.text(word, (x, area.centery), 9, MUTED).right + gap
    for job, width in zip(jobs[:shown], widths, strict=False):
        pen.tag(replay.codes[job], Rect(x, area.top, width, area.height), replay.colours[job], 8.5)
        x += width + gap
    pen.text(more, (x, area.centery), 9, MUTED)
    return used + 2 * gap


def _tile(pen: Pen, replay: Replay, name: str, state: MachineState, area: Rect) -> None:
    y, right = area.top + pen.px(10), area.right
    if state.waiting:
        right = _queue(pen, len(state.waiting), right, y)
    pen.text(name, (area.left, y), 11, bold=True, width=right - area.left)
    bar = Rect(area.left, area.top + pen.px(19), area.width, pen.px(14))
    if state.activity == "working":
        _work(pen, replay, state, bar)
    else:
        word, colour = WORDS[state.activity]
        pen.text(word.removeprefix("planned "), bar.midleft, 9.5, colour, width=bar.width)


def _name(pen: Pen, replay: Replay, name: str, state: MachineState, area: Rect) -> None:
    y, right = area.centery - pen.px(1), area.right + 1
    if state.waiting:
        right = _queue(pen, len(state.waiting), right + pen.px(3), y)
    pen.text(name, (area.left, y), 11, INK, bold=True, width=right - area.left)
    if run := state.operation:
        bar = Rect(area.left, area.bottom - pen.px(5), area.width, pen.px(3))
        _progress(pen, bar, state, replay.colours[run.job])


def _queue(pen: Pen, parts: int, right: int, y: int) -> int:
    """The number of waiting parts, as a badge that ends at `right`. Returns its left edge."""
    badge = Rect(0, 0, pen.width(f"+{parts}", 9.5, bold=True) + pen.px(5), pen.px(13))
    badge.midright = (right, y)
    pen.box(badge, QUEUE, radius=4)
    pen.text(f"+{parts}", badge.center, 9.5, INK, anchor="center", bold=True)
    return badge.left


def _tip(replay: Replay, name: str, state: MachineState) -> list[str]:
    lines = [f"{name}: {WORDS[state.activity][0]}"]
    if run := state.operation:
        lines.append(f"{run.job} · {run.operation}, {state.progress:.0%}")
        lines.append(replay.span(run.start, run.end))
    if state.waiting:
        lines.append(f"Queue of {len(state.waiting)}: " + ", ".join(state.waiting[:12]))
    if state.finished:
        lines.append("To be fetched: " + ", ".join(state.finished[:12]))
    return lines


class Hall:
    """A shop without a layout: its machines stand in rows in `area`, as large as will fit."""

    def __init__(self, pen: Pen, replay: Replay, area: Rect) -> None:
        self._replay = replay
        names = list(replay.machines)
        for style, scale in SHAPES:
            self._style, self._scale, large = style, scale, pen.scaled(scale)
            gap = large.px(12 if style == "card" else 6)
            widest = max(card_size(large, replay, name, style) for name in names)
            width, height = widest[0] + gap, widest[1] + gap
            most_columns, most_rows = max(1, area.width // width), max(1, area.height // height)
            if most_columns * most_rows >= len(names):
                break
        shapely = int(math.sqrt(len(names) / 1.5))
        rows = min(most_rows, max(math.ceil(len(names) / most_columns), shapely))
        columns = min(most_columns, math.ceil(len(names) / rows))
        left = area.centerx - (columns * width - gap) // 2
        top = area.centery - (rows * height - gap) // 2
        self._places = {
            name: Rect(0, 0, width - gap, height - gap).move(
                left + number % columns * width, top + number // columns * height
            )
            for number, name in enumerate(names[: rows * columns])
        }

    def draw(self, pen: Pen, time: float) -> None:
        """Draw every machine as it is at `time`."""
        for name, rect in self._places.items():
            draw_machine(pen.scaled(self._scale), self._replay, name, time, rect, self._style)
