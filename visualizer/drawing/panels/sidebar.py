"""The panel beside floor and chart: jobs and vehicles or stations, the clock and the figures."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial

from pygame import Rect

from visualizer.drawing import theme
from visualizer.drawing.floor.vehicles import draw_body, draw_gauge
from visualizer.drawing.pen import Pen
from visualizer.palette import CLOSED, INK, MUTED
from visualizer.replay.replay import Replay
from visualizer.window.state import Viewer

TITLE = 32
ROW = 24
VEHICLE_COLUMNS = 8


def draw_lists(pen: Pen, viewer: Viewer) -> None:
    """A list with no room for a line an entry becomes a grid, and scrolls if that is too long."""
    area = viewer.regions.lists.inflate(-2 * pen.px(16), 0)
    area.height -= pen.px(6)
    replay = viewer.replay
    if replay is None:
        _stations(pen, viewer, area)
        return
    rows = (area.height - pen.px(TITLE) * (2 if replay.tracks else 1)) // pen.px(ROW)
    jobs, vehicles = len(replay.jobs), len(replay.tracks)
    if jobs + vehicles > rows and vehicles > 0.6 * rows:
        vehicles = min(math.ceil(vehicles / VEHICLE_COLUMNS), max(1, rows // 2))
    job_rows = max(1, min(jobs, rows - vehicles))
    upper = Rect(area.topleft, (area.width, pen.px(TITLE) + job_rows * pen.px(ROW)))
    _jobs(pen, viewer, replay, upper)
    if replay.tracks:
        lower = Rect(area.left, upper.bottom, area.width, area.bottom - upper.bottom)
        _vehicles(pen, viewer, replay, lower)


def _cells(
    pen: Pen, viewer: Viewer, title: str, names: Sequence[str], area: Rect, columns: int
) -> Iterator[tuple[str, Rect]]:
    """Draw a list's title and scroll bar, and give the place of each entry in view."""
    pen.text(title.upper(), (area.left, area.top + pen.px(19)), 10, MUTED, bold=True)
    top, height = area.top + pen.px(TITLE), pen.px(ROW)
    shown = max(0, (area.bottom - top) // height)
    columns = 1 if len(names) <= shown else columns
    rows = math.ceil(len(names) / columns)
    hidden = pen.frame.hidden_rows[title] = max(0, rows - shown)
    first = min(viewer.scroll[title], hidden)
    pen.target(area, "list", title)
    if hidden:
        length = shown * height / rows
        bar = Rect(area.right + pen.px(6), top + first * length, pen.px(4), max(8, shown * length))
        pen.box(bar, theme.NODE, radius=2)
    for number, name in enumerate(names[first * columns : (first + shown) * columns]):
        row, column = divmod(number, columns)
        width = area.width // columns
        yield name, Rect(area.left + column * width, top + row * height, width, height)


def _jobs(pen: Pen, viewer: Viewer, replay: Replay, area: Rect) -> None:
    chip_width = max(pen.tag_size(code)[0] for code in replay.codes.values())
    columns = max(2, area.width // (max(chip_width, pen.px(34)) + pen.px(4)))
    for name, cell in _cells(pen, viewer, "Jobs", list(replay.jobs), area, columns):
        job, colour = replay.jobs[name], replay.colours[name]
        state, state_colour = _job_state(replay, name, viewer.time)
        if cell.width == area.width:
            chip = Rect(cell.left, cell.top + pen.px(3), chip_width, pen.px(17))
            bar = Rect(chip.right + pen.px(8), chip.bottom - pen.px(2), 0, pen.px(2))
            bar.width, y = cell.right - bar.left, cell.top + pen.px(9)
            left = pen.text(state, (cell.right, y), 10, state_colour, anchor="midright").left
            pen.text(name, (bar.left, y), 11.5, width=left - bar.left - pen.px(6))
        else:
            chip = Rect(cell.topleft, (cell.width - pen.px(4), pen.px(15)))
            bar = Rect(chip.left, chip.bottom + pen.px(2), chip.width, pen.px(3))
        pen.tag(replay.codes[name], chip, colour)
        pen.surface.fill(theme.RULE, bar)
        bar.width = round(bar.width * job.progress(viewer.time))
        pen.surface.fill(CLOSED if job.is_late(viewer.time) else colour, bar)
        pen.target(cell, "tip", name, name, state)


def _job_state(replay: Replay, name: str, time: float) -> tuple[str, str]:
    job, times = replay.jobs[name], replay.times
    if job.due is not None and job.is_late(time):
        late = times.length(job.done - job.due, bare=True)
        return f"{late} late" if time >= job.done else "overdue", CLOSED
    if time >= job.done:
        return "done", theme.GOOD
    if time < job.release:
        return f"from {times.moment(job.release, bare=True)}", MUTED
    if job.due is None:
        return f"{job.progress(time):.0%}", MUTED
    return f"due {times.moment(job.due, bare=True)}", MUTED


def _vehicles(pen: Pen, viewer: Viewer, replay: Replay, area: Rect) -> None:
    for name, cell in _cells(pen, viewer, "Vehicles", list(replay.tracks), area, VEHICLE_COLUMNS):
        status = replay.status(name, viewer.time)
        if name == viewer.following or status.held_up:
            fill = theme.SELECTED if name == viewer.following else theme.WAITING_PALE
            pen.box(cell.inflate(pen.px(8) * (cell.width == area.width), -2), fill)
        colour = replay.colours[status.job] if status.job else theme.VEHICLE
        centre = complex(cell.left + pen.px(12), cell.centery)
        draw_body(pen, name, centre, pen.px(10), 0, colour)
        if cell.width == area.width:
            at = (cell.left + pen.px(31), cell.centery)
            right = cell.right
            if battery := replay.batteries.get(name):
                gauge = Rect(0, 0, pen.px(24), pen.px(10)).move_to(midright=cell.midright)
                draw_gauge(pen, gauge, battery, viewer.time)
                right = gauge.left - pen.px(4)
            words = ": ".join(filter(None, (replay.tracks[name].type, status.phrase)))
            pen.text(words, at, 11, INK, width=right - at[0])
        pen.target(cell, "vehicle", name, replay.title(name, viewer.time), status.sentence)


def _stations(pen: Pen, viewer: Viewer, area: Rect) -> None:
    stations = viewer.floor.stations
    for name, cell in _cells(pen, viewer, "Stations and their nodes", list(stations), area, 1):
        node = stations[name]
        width = max(cell.width * 2 // 5, cell.width - pen.width(name, 11.5) - pen.px(10))
        left = pen.text(node, cell.midright, 11, MUTED, anchor="midright", width=width).left
        pen.text(name, cell.midleft, 11.5, width=left - cell.left - pen.px(8))
        pen.target(cell, "node", node, name, f"Station at node {node}")
    if not stations:
        for row, line in enumerate(
            ("This layout has no stations.", "Zoom in for the names of nodes,", "or point at one.")
        ):
            pen.text(line, (area.left, area.top + pen.px(TITLE + 12 + 18 * row)), 11, MUTED)


def draw_figures(pen: Pen, replay: Replay, time: float, region: Rect) -> None:
    """Draw the figures for the moment `time`."""
    area = region.inflate(-2 * pen.px(16), 0)
    digits = _clock(replay, time)
    clock = pen.text(
        digits, (area.left, area.top + pen.px(30)), 28 if len(digits) < 13 else 20, bold=True
    )
    at = (clock.right + pen.px(6), clock.centery + pen.px(5))
    pen.text(replay.times.bare_unit, at, 13, MUTED, width=area.right - at[0])

    done = sum(job.done <= time for job in replay.jobs.values())
    y = area.top + pen.px(68)
    _line(pen, area, y, "Jobs done", f"{done} of {len(replay.jobs)}", INK)
    bar = Rect(area.left, y + pen.px(13), area.width, pen.px(6))
    pen.box(bar, theme.RULE, radius=3)
    bar.width = round(bar.width * done / max(1, len(replay.jobs)))
    pen.box(bar, theme.GOOD, radius=3)
    y += pen.px(40)
    for name, value, colour in _lines(replay, time):
        if y + pen.px(10) < area.bottom:
            _line(pen, area, y, name, value, colour)
        y += pen.px(22)


def _clock(replay: Replay, time: float) -> str:
    """With a fixed number of digits, so that it stands still while it runs."""
    if replay.times.in_hours:
        return replay.times.moment(time, seconds=True)
    decimals = min(max(2 - math.floor(math.log10(replay.end or 1)), 0), 3)
    return f"{time:{',' * (replay.end >= 10_000)}.{decimals}f}"


def _lines(replay: Replay, time: float) -> list[tuple[str, str, str]]:
    result, length = replay.result, partial(replay.times.length, bare=True)
    lost = round(result.makespan - result.planned_makespan, 9)
    lines = [
        ("Planned makespan", length(result.planned_makespan), INK),
        ("Actual makespan", length(result.makespan), INK),
    ]
    if result.recovery is not None or lost:
        share = lost / (result.planned_makespan or 1)
        change = f"{'+' * (lost > 0)}{length(lost)} ({share:+.1%})" if lost else "none"
        lines.append(("Delay", change, CLOSED if lost > 0 else theme.GOOD))
    if result.tardiness is not None and any(job.due is not None for job in replay.jobs.values()):
        colour = CLOSED if result.tardiness else theme.GOOD
        lines.append(("Tardiness", length(result.tardiness), colour))
    flat = [name for name, track in replay.tracks.items() if track.flat is not None]
    if flat:
        lines.insert(0, ("Not valid: runs flat", flat[0] + ", …" * (len(flat) > 1), CLOSED))
    if result.energy is not None:
        lines.append(("Energy in all", f"{result.energy:,.6g}", INK))
    if replay.blockages:
        blocked = len(set(replay.blocked_lanes[replay.blockages.indices(time, time)].tolist()))
        lines.append(("Lanes blocked now", f"{blocked:,}", CLOSED if blocked else INK))
    if result.lower_bound is not None and result.scenario.objective == "makespan":
        lines.append(("Lower bound", length(result.lower_bound), INK))
    if result.tardiness_bound is not None and result.planned_tardiness:
        lines.append(("Tardiness bound", length(result.tardiness_bound), INK))
    return lines


def _line(pen: Pen, area: Rect, y: int, name: str, value: str, colour: str) -> None:
    figure = pen.text(value, (area.right, y), 12, colour, anchor="midright", bold=True)
    pen.text(name, (area.left, y), 12, MUTED, width=figure.left - area.left - pen.px(6))
