"""The Gantt chart: a row of bars for each machine and vehicle."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from visualizer.charts.activities import LOOKS
from visualizer.charts.lettering import SMALL, printable, width
from visualizer.charts.sheet import FOOT, Key, Sheet, Tip, box, house_style
from visualizer.palette import INK, PAPER, REROUTE, text_colour
from visualizer.times import TimeFormat

MOST_JOB_KEYS = 30
MOST_LABELS = 400
MOST_TIPS = 1500  # More bars are too thin to point at, and are drawn a colour at a time.
COVERS = ("off", "downtime", "broken")
# A bar's share of its row, in the order of drawing: the later cover the earlier.
THICKNESS = {
    "empty": 0.16,
    "waiting": 0.16,
    "charging": 0.76,
    "setup": 0.76,
    "lost": 0.76,
    "job": 0.76,
    "held": 0.16,
    "off": 1.0,
    "downtime": 0.76,
    "broken": 0.76,
    "slow": 0.5,
    "closed": 0.5,
}
MARKS = {
    "reroute": Key("Re-route", REROUTE, "D"),
    "replan": Key("Replan", INK, "D"),
    "due": Key("Due date met", "#7B8794", "v"),
    "late": Key("Due date missed", LOOKS["closed"].colour, "X"),
}
FEWEST_TICKS, MOST_TICKS = 100, 2000  # at the deepest zoom


class Bar(NamedTuple):
    """Something of a kind in `THICKNESS` or `MARKS`. It bears the first of `labels` that fits."""

    kind: str
    start: float
    end: float
    tip: str
    job: str | None = None
    labels: tuple[str, ...] = ()
    critical: bool = False


class Row(NamedTuple):
    name: str
    bars: Sequence[Bar] = ()


@house_style()
def gantt(
    rows: Sequence[Row],
    jobs: Mapping[str, Key],
    end: float,
    planned: float,
    axis: str,
    times: TimeFormat | None = None,
) -> str:
    """Bars of the kind `job` take that job's colour, and a line marks the `planned` end."""
    kinds: dict[str, list[tuple[int, Bar]]] = defaultdict(list)
    for number, row in enumerate(rows):
        for bar in row.bars:
            kinds[bar.kind].append((number, bar))
    keys = [
        (LOOKS | MARKS)[kind] for kind in (*THICKNESS, *MARKS) if kind in kinds.keys() - {"job"}
    ]
    keys += [Key("Critical path", INK, "-")] * any(bar.critical for _, bar in kinds["job"])
    keys += [Key("Planned makespan", INK, "--")] * (planned != end)
    named = jobs.values() if len(jobs) <= MOST_JOB_KEYS else ()
    pitch = min(28, max(16, 700 / len(rows)))
    sheet = Sheet("Gantt chart", FOOT + pitch * len(rows), named, keys)
    axes = sheet.rows([row.name for row in rows])
    axes.set_xlim(0, 1.01 * max(end, planned) or 1)
    sheet.scale(axes.xaxis, axis, whole=end >= 5, times=times)
    crowded = sum(map(len, kinds.values())) > MOST_TIPS
    for kind in (*THICKNESS, *MARKS):
        bars = kinds[kind]
        if bars and crowded and kind in THICKNESS:
            _draw_crowd(axes, kind, bars, jobs)
        elif bars:
            urls = sheet.explain(Tip(bar.tip) for _, bar in bars)
            if kind in MARKS:
                _draw_marks(axes, MARKS[kind], bars, urls)
            else:
                _draw_bars(axes, kind, bars, jobs, urls)
    _underline(axes, [(row, bar) for row, bar in kinds["job"] if bar.critical])
    _label(sheet, axes, rows, jobs)
    if planned != end:
        axes.axvline(planned, color=INK, ls="--", lw=1, zorder=0.9)
    return sheet.svg()


def _draw_bars(
    axes: Axes, kind: str, bars: Sequence[tuple[int, Bar]], jobs: Mapping[str, Key], urls: list[str]
) -> None:
    least = axes.get_xlim()[1] / axes.bbox.width  # Even work that takes no time shows.
    shapes = PolyCollection(
        [
            box(bar.start, max(bar.end, bar.start + least), row + lift(bar), THICKNESS[kind])
            for row, bar in bars
        ],
        urls=urls,
    )
    if kind == "job":
        colours = [jobs[bar.job or ""].colour for _, bar in bars]
        edges = [0.8 if bar.end - bar.start > 5 * least else 0 for _, bar in bars]
        shapes.set(facecolor=colours, edgecolor=PAPER, linewidth=edges)
    else:
        shapes.set(facecolor=LOOKS[kind].colour, hatch=LOOKS[kind].hatch, linewidth=0)
        shapes.set_alpha(0.55 if kind in ("closed", "slow") else None)  # They overlap.
    axes.add_collection(shapes, autolim=False)


def _draw_crowd(
    axes: Axes, kind: str, bars: Sequence[tuple[int, Bar]], jobs: Mapping[str, Key]
) -> None:
    least, boxes = axes.get_xlim()[1] / axes.bbox.width / 2, defaultdict(list)
    for row, bar in bars:
        colour = jobs[bar.job or ""].colour if kind == "job" else LOOKS[kind].colour
        end = max(bar.end, bar.start + least)
        boxes[colour].append(box(bar.start, end, row + lift(bar), THICKNESS[kind]))
    hatch = None if kind == "job" else LOOKS[kind].hatch
    for colour, corners in boxes.items():
        outline = Path.make_compound_path_from_polys(np.array(corners))
        axes.add_artist(PathPatch(outline, facecolor=colour, hatch=hatch, linewidth=0))


def _draw_marks(axes: Axes, key: Key, bars: Sequence[tuple[int, Bar]], urls: list[str]) -> None:
    times, rows = [bar.start for _, bar in bars], [row + lift(bar) for row, bar in bars]
    marks = axes.scatter(times, rows, 52, key.colour, marker=key.mark, edgecolors=PAPER, lw=0.7)
    marks.set(urls=urls, clip_on=False)


def lift(bar: Bar) -> float:
    """What happens to a vehicle with a part aboard goes along the top, clear of the label."""
    if bar.kind == "reroute":
        return -0.4
    return -0.3 if bar.kind == "held" and bar.job else 0


def _underline(axes: Axes, bars: Sequence[tuple[int, Bar]]) -> None:
    lines = [box(bar.start, bar.end, row + 0.41, 0.09) for row, bar in bars]
    axes.add_collection(PolyCollection(lines, facecolor=INK, linewidth=0), autolim=False)


def _label(sheet: Sheet, axes: Axes, rows: Sequence[Row], jobs: Mapping[str, Key]) -> None:
    """The widest bars first, each in its longest part that nothing covers."""
    scale, labels = axes.bbox.width / axes.get_xlim()[1], []
    for number, row in enumerate(rows):
        covers = [(b.start, b.end) for b in row.bars if b.kind in COVERS]
        covers.sort()
        for bar in (bar for bar in row.bars if bar.labels):
            start, end = _clear_part(bar, covers)
            room = (end - start) * scale - 3
            if text := next((t for t in bar.labels if width(t, SMALL) <= room), None):
                labels.append((room, (start + end) / 2, number, text, bar.job or ""))
    for _, time, number, text, job in sorted(labels, reverse=True)[:MOST_LABELS]:
        x, y = axes.bbox.x0 + time * scale, sheet.row_middle(number, len(rows))
        sheet.write(x, y, text, SMALL, ha="center", color=text_colour(jobs[job].colour))


def _clear_part(bar: Bar, covers: Sequence[tuple[float, float]]) -> tuple[float, float]:
    parts, start = [], bar.start
    for first, last in covers:
        if first < bar.end and last > start:
            parts.append((start, first))
            start = last
    return max([*parts, (start, bar.end)], key=lambda part: part[1] - part[0])


def gantt_data(
    rows: Sequence[Row], jobs: Mapping[str, Key], planned: float, times: TimeFormat
) -> dict[str, object]:
    """Bars come in the order of drawing. `axes` has the ticks for each zoom, the coarsest first."""
    end = 1.01 * max(times.end, planned) or 1
    used = {bar.kind for row in rows for bar in row.bars}
    kinds = {kind: n for n, kind in enumerate(k for k in (*THICKNESS, *MARKS) if k in used)}
    numbers = {name: number for number, name in enumerate(jobs)}
    placed = [(number, bar) for number, row in enumerate(rows) for bar in row.bars]
    bars = [
        (
            *(row, lift(bar), kinds[bar.kind], bar.start, bar.end, numbers.get(bar.job or "")),
            *(bar.tip, bar.labels, int(bar.critical)),
        )
        for row, bar in sorted(placed, key=lambda item: kinds[item[1].kind])
    ]
    return {
        "end": end,
        "planned": planned if planned != times.end else None,
        "title": times.heading("Time"),
        "axes": _axes(times, end, min(max(FEWEST_TICKS, len(bars)), MOST_TICKS)),
        "rows": [printable(row.name) for row in rows],
        "kinds": [_kind(kind) for kind in kinds],
        "jobs": [
            {"name": name, "colour": key.colour, "ink": text_colour(key.colour)}
            for name, key in jobs.items()
        ],
        "bars": bars,
    }


def _kind(name: str) -> dict[str, object]:
    key = (LOOKS | MARKS).get(name, Key("", ""))
    return {"name": name, "thickness": THICKNESS.get(name), **key._asdict()}


def _axes(times: TimeFormat, end: float, finest: int) -> list[list[tuple[float, str]]]:
    axes: dict[int, list[tuple[float, str]]] = {}
    most = 3.0
    while most < finest:
        ticks = times.ticks(0, end, most)
        axes.setdefault(len(ticks), ticks)
        most *= 1.5
    return list(axes.values())
