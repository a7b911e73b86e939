"""A machine on the floor: its state, operation and progress, and the parts that wait."""

from __future__ import annotations

import math

from pygame import Rect

from visualizer.drawing import theme
from visualizer.drawing.floor.signs import CARD, STRIP_EXTRA, Style
from visualizer.drawing.pen import Pen
from visualizer.palette import CLOSED, INK, MUTED, PAPER, SLOW, blend
from visualizer.replay.machines import MachineState
from visualizer.replay.names import format_time
from visualizer.replay.replay import Replay

WORDS = {
    "idle": ("idle", MUTED),
    "working": ("working", theme.GOOD),
    "setup": ("setup", SLOW),
    "downtime": ("planned stop", MUTED),
    "broken": ("broken", CLOSED),
}
STOPS = {"downtime": theme.DOWNTIME, "broken": CLOSED}


def draw_machine(
    pen: Pen, replay: Replay, name: str, time: float, rect: Rect, style: Style
) -> None:
    """Draw a machine in `rect`, with as much detail as `style` has room for."""
    state = replay.machines[name].at(time)
    stop = STOPS.get(state.activity)
    fill = blend(stop, PAPER, 0.86) if stop else PAPER
    pen.box(rect, fill, stop or theme.OUTLINE, line=2 if stop else 1)
    inner = rect.inflate(-2 * pen.px(7), 0)
    if style == "card":
        _card(pen, replay, name, state, inner, time)
    else:
        _strip(pen, replay, name, state, inner, pen.px(STRIP_EXTRA) if style == "strip" else 0)
    pen.target(rect, "tip", name, *_tip(replay, name, state))


def draw_machine_hall(pen: Pen, replay: Replay, time: float, area: Rect) -> None:
    """Without a layout, the machines stand in rows, as large as there is room for."""
    count, gap = len(replay.machines), pen.px(14)
    styles: dict[Style, tuple[int, int]] = {
        "card": (CARD[0] + 24, CARD[1]),
        "strip": (116, 25),
        "name": (60, 20),
    }
    for style, size in styles.items():
        width, height = pen.px(size[0]) + gap, pen.px(size[1]) + gap
        most_columns, most_rows = max(1, area.width // width), max(1, area.height // height)
        if most_columns * most_rows >= count or style == "name":
            break
        gap = pen.px(6)
    rows = min(most_rows, max(math.ceil(count / most_columns), int(math.sqrt(count / 1.5))))
    columns = min(most_columns, math.ceil(count / rows))
    left = area.centerx - (columns * width - gap) // 2
    top = area.centery - (rows * height - gap) // 2
    for number, name in enumerate(list(replay.machines)[: rows * columns]):
        row, column = divmod(number, columns)
        rect = Rect(left + column * width, top + row * height, width - gap, height - gap)
        draw_machine(pen, replay, name, time, rect, style)


def _card(
    pen: Pen, replay: Replay, name: str, state: MachineState, area: Rect, time: float
) -> None:
    word, colour = WORDS[state.activity]
    run = state.operation
    if run and state.activity == "working" and replay.jobs[run.job].is_late(time):
        word, colour = "overdue", CLOSED
    y = area.top + pen.px(12)
    status = pen.text(word, (area.right, y), 9.5, colour, anchor="midright")
    pen.text(name, (area.left, y), 11, bold=True, width=status.left - area.left - pen.px(3))
    bar = Rect(area.left, area.top + pen.px(22), area.width, pen.px(16))
    pen.box(bar, theme.FLOOR, radius=4)
    if run:
        code = replay.codes[run.job]
        chip = Rect(bar.topleft, (pen.tag_size(code, 9.5)[0], bar.height))
        rest = Rect(chip.right, bar.top, bar.right - chip.right, bar.height)
        _progress(pen, rest, state, blend(replay.colours[run.job], PAPER, 0.6))
        pen.tag(code, chip, replay.colours[run.job], 9.5)
        at = (rest.left + pen.px(4), rest.centery)
        pen.text(run.operation, at, 10, width=rest.width - pen.px(6))
    line = Rect(area.left, area.top + pen.px(42), area.width, pen.px(13))
    if state.finished:
        share = line.width // 2 if state.waiting else line.width
        out = Rect(line.right - share, line.top, share, line.height)
        line.width -= _parts(pen, replay, "out", state.finished, out, flush_right=True)
    if state.waiting:
        _parts(pen, replay, "in", state.waiting, line, flush_right=False)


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


def _strip(
    pen: Pen, replay: Replay, name: str, state: MachineState, area: Rect, extra: int
) -> None:
    y = area.centery - pen.px(2 if extra else 1)
    left = pen.text(name, (area.left, y), 11, INK, bold=True, width=area.width - extra + 1).right
    run = state.operation
    if run:
        bar = Rect(area.left, area.bottom - pen.px(5), area.width, pen.px(3))
        _progress(pen, bar, state, replay.colours[run.job])
    if not extra:
        return
    right = area.right + pen.px(2)
    if state.waiting:
        right = pen.text(f"+{len(state.waiting)}", (right, y), 9, MUTED, anchor="midright").left
    room = Rect(left + pen.px(3), y - pen.px(6), right - left - pen.px(4), pen.px(13))
    if run and state.activity == "working":
        room.width = min(room.width, pen.tag_size(replay.codes[run.job], 8.5)[0])
        pen.tag(replay.codes[run.job], room, replay.colours[run.job], 8.5)
    else:
        word, colour = WORDS[state.activity]
        pen.text(word.split()[-1], room.midleft, 9, colour, width=room.width)


def _tip(replay: Replay, name: str, state: MachineState) -> list[str]:
    lines = [f"{name}: {WORDS[state.activity][0]}"]
    if run := state.operation:
        lines.append(f"{run.job} · {run.operation}, {state.progress:.0%}")
        lines.append(f"{format_time(run.start)} to {replay.with_unit(run.end)}")
    if state.waiting:
        lines.append("Waiting: " + ", ".join(state.waiting[:12]))
    if state.finished:
        lines.append("To be fetched: " + ", ".join(state.finished[:12]))
    return lines
