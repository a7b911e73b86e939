"""The Gantt chart as SVG, and as plain data from which a page draws it at any zoom."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from sim.result.model import Result
from visualizer.charts.lettering import SMALL, printable, width
from visualizer.charts.sheet import FOOT, WIDTH, Sheet, Tip, box, house_style
from visualizer.gantt import STOPS, THICKNESS, Bar, Row, describe_bar, gantt_rows, mark_rows
from visualizer.names import job_codes
from visualizer.palette import INK, LOOKS, PAPER, Key, job_colours, text_colour
from visualizer.times import TimeFormat

MOST_JOB_KEYS = 30
MOST_LABELS = 400
MOST_TIPS = 1500  # More bars are too thin to point at, and are drawn a colour at a time.
FEWEST_TICKS, MOST_TICKS = 100, 2000  # at the deepest zoom


def gantt_charts(
    result: Result, critical: Container[object], times: TimeFormat
) -> tuple[str, dict[str, object]]:
    """A run's chart in both forms. `critical` holds the work on its critical path."""
    groups = groupby([*gantt_rows(result, critical), *mark_rows(result, times)], lambda r: r.kind)
    rows = [row for _, group in groups for row in (Row(""), *group)][1:]
    codes = job_codes([job.name for job in result.scenario.jobs])
    jobs = {
        name: Key(name if codes[name] == name else f"{name} ({codes[name]})", colour)
        for name, colour in job_colours(result.scenario).items()
    }
    planned = result.planned_makespan
    return gantt_svg(rows, jobs, planned, times), _data(rows, jobs, planned, times)


@house_style()
def gantt_svg(
    rows: Sequence[Row], jobs: Mapping[str, Key], planned: float, times: TimeFormat
) -> str:
    """Bars of the kind `job` take that job's colour, and a line marks the `planned` end."""
    end = 1.01 * max(times.end, planned) or 1
    rows = [row._replace(bars=row.shown(end / WIDTH)) for row in rows]
    kinds: dict[str, list[tuple[int, Bar]]] = {kind: [] for kind in THICKNESS}
    for number, row in enumerate(rows):
        for bar in row.bars:
            kinds[bar.kind].append((number, bar))
    keys = [LOOKS[kind] for kind, bars in kinds.items() if bars and kind != "job"]
    keys += [Key("Critical path", INK, "-")] * any(bar.critical for _, bar in kinds["job"])
    keys += [Key("Planned makespan", INK, "--")] * (planned != times.end)
    if kinds["carrying"]:
        keys.append(Key("A vehicle's columns are shares of its time; blank is idle", PAPER, ""))
    named = jobs.values() if len(jobs) <= MOST_JOB_KEYS else ()
    pitch = min(28, max(16, 700 / len(rows)))
    sheet = Sheet("Gantt chart", FOOT + pitch * len(rows), named, keys)
    axes = sheet.rows([row.name for row in rows])
    axes.set_xlim(0, end)
    sheet.scale(axes.xaxis, times.heading("Time"), whole=end >= 5, times=times)
    crowded = sum(map(len, kinds.values())) > MOST_TIPS
    for kind, bars in kinds.items():
        if bars and crowded and THICKNESS[kind]:
            _draw_crowd(axes, kind, bars, jobs)
        elif bars:
            urls = sheet.explain(Tip(describe_bar(bar, times)) for _, bar in bars)
            if THICKNESS[kind]:
                _draw_bars(axes, kind, bars, jobs, urls)
            else:
                _draw_marks(axes, LOOKS[kind], bars, urls)
    _underline(axes, [(row, bar) for row, bar in kinds["job"] if bar.critical])
    _label(sheet, axes, rows, jobs)
    if planned != times.end:
        axes.axvline(planned, color=INK, ls="--", lw=1, zorder=0.9)
    return sheet.svg()


def _draw_bars(
    axes: Axes, kind: str, bars: Sequence[tuple[int, Bar]], jobs: Mapping[str, Key], urls: list[str]
) -> None:
    least = axes.get_xlim()[1] / axes.bbox.width  # Even work that takes no time shows.
    shapes = PolyCollection(
        [
            box(bar.start, max(bar.end, bar.start + least), row + bar.offset, bar.thickness)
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
        boxes[colour].append(box(bar.start, end, row + bar.offset, bar.thickness))
    hatch = None if kind == "job" else LOOKS[kind].hatch
    for colour, corners in boxes.items():
        outline = Path.make_compound_path_from_polys(np.array(corners))
        axes.add_artist(PathPatch(outline, facecolor=colour, hatch=hatch, linewidth=0))


def _draw_marks(axes: Axes, key: Key, bars: Sequence[tuple[int, Bar]], urls: list[str]) -> None:
    times = [max(0, bar.start) for _, bar in bars]  # A job may be overdue from the start.
    rows = [row + bar.offset for row, bar in bars]
    marks = axes.scatter(times, rows, 52, key.colour, marker=key.mark, edgecolors=PAPER, lw=0.7)
    marks.set(urls=urls, clip_on=False)


def _underline(axes: Axes, bars: Sequence[tuple[int, Bar]]) -> None:
    lines = [box(bar.start, bar.end, row + 0.41, 0.09) for row, bar in bars]
    axes.add_collection(PolyCollection(lines, facecolor=INK, linewidth=0), autolim=False)


def _label(sheet: Sheet, axes: Axes, rows: Sequence[Row], jobs: Mapping[str, Key]) -> None:
    """The widest bars first."""
    scale, labels = axes.bbox.width / axes.get_xlim()[1], []
    for number, row in enumerate(rows):
        for bar in (bar for bar in row.bars if bar.labels):
            start, end = bar.label_span
            room = (end - start) * scale - 3
            if text := next((t for t in bar.labels if width(t, SMALL) <= room), None):
                labels.append((room, (start + end) / 2, number, text, bar.job or ""))
    for _, time, number, text, job in sorted(labels, reverse=True)[:MOST_LABELS]:
        x, y = axes.bbox.x0 + time * scale, sheet.row_middle(number, len(rows))
        sheet.write(x, y, text, SMALL, ha="center", color=text_colour(jobs[job].colour))


def _data(
    rows: Sequence[Row], jobs: Mapping[str, Key], planned: float, times: TimeFormat
) -> dict[str, object]:
    """Bars come in the order of drawing. `axes` has the ticks for each zoom, the coarsest first."""
    end = 1.01 * max(times.end, planned) or 1
    placed = [
        (number, in_columns, bar)
        for number, row in enumerate(rows)
        for in_columns, bars in enumerate((row.bars, row.columns))
        for bar in bars
    ]
    placed.sort(key=lambda item: item[2].layer)
    kinds = list(dict.fromkeys(bar.kind for *_, bar in placed))
    numbers = {name: number for number, name in enumerate(jobs)}
    bars = [
        (
            *(row, in_columns, round(bar.offset, 3), round(bar.thickness, 3)),
            *(
                kinds.index(bar.kind),
                max(0, bar.start),
                max(0, bar.end),
                numbers.get(bar.job or ""),
            ),
            *(describe_bar(bar, times), bar.labels, bar.uncovered, int(bar.critical)),
        )
        for row, in_columns, bar in placed
    ]
    return {
        "end": end,
        "planned": planned if planned != times.end else None,
        "title": times.heading("Time"),
        "axes": _axes(times, end, min(max(FEWEST_TICKS, len(bars)), MOST_TICKS)),
        "rows": [{"name": printable(row.name), "finest": row.finest} for row in rows],
        "kinds": [
            {"name": kind, "covers": kind in STOPS, **LOOKS.get(kind, Key("", ""))._asdict()}
            for kind in kinds
        ],
        "jobs": [
            {"name": name, "colour": key.colour, "ink": text_colour(key.colour)}
            for name, key in jobs.items()
        ],
        "bars": bars,
    }


def _axes(times: TimeFormat, end: float, finest: int) -> list[list[tuple[float, str]]]:
    axes: dict[int, list[tuple[float, str]]] = {}
    most = 3.0
    while most < finest:
        ticks = times.ticks(0, end, most)
        axes.setdefault(len(ticks), ticks)
        most *= 1.5
    return list(axes.values())
