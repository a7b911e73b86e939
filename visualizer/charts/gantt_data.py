"""The Gantt chart as plain data, from which a page draws it at any zoom."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from visualizer.charts.activities import LOOKS
from visualizer.charts.gantt import MARKS, THICKNESS, Row, lift
from visualizer.charts.lettering import printable
from visualizer.charts.sheet import Key
from visualizer.palette import text_colour
from visualizer.times import TimeFormat

FEWEST_TICKS, MOST_TICKS = 100, 2000  # at the deepest zoom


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
