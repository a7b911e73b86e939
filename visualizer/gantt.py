"""A run as the rows of a Gantt chart, which window, charts and report all draw.

A new kind of bar needs a place in `THICKNESS` and a look in `palette.LOOKS`, and nothing else.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace
from statistics import median
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim import analysis
from sim.result.model import Result, Transport
from visualizer.names import job_codes, reading_order
from visualizer.palette import LOOKS
from visualizer.times import TimeFormat

Floats = NDArray[np.float64]
Stop = Literal["off", "downtime", "broken"]

# A bar's share of its row, in the order of drawing: the later cover the earlier. A mark has none.
THICKNESS = {
    "empty": 0.16,
    "waiting": 0.16,
    "carrying": 0.76,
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
    "reroute": 0,
    "replan": 0,
    "due": 0,
    "late": 0,
}
STOPS = {"off": "Hours off", "downtime": "Planned downtime", "broken": "Breakdown"}
STANDING = {
    "vehicle": "held",
    "closed": "held",
    "part": "waiting",
    "plan": "waiting",
    "charging": "charging",
}
STACKED = ("carrying", "empty", "held", "charging")  # in a vehicle's column, from below
COLUMN = 0.84  # a full column's share of its row
MOST_COLUMNS = 80
NARROWEST_TRIP = 4  # pixels
FEW_TRIPS = 15  # a vehicle; so few can be told apart however thin they are
MOST_BLOCKAGES = 300


class Bar(NamedTuple):
    """Something of a kind in `THICKNESS`. It bears the first of `labels` that fits.

    Part of a column has `heights`: where it begins and ends, from 0 to a full column's 1. Work that
    pauses has its label in its longest part that is `uncovered` by stops.
    """

    kind: str
    start: float
    end: float
    words: str
    job: str | None = None
    labels: tuple[str, ...] = ()
    critical: bool = False
    heights: tuple[float, float] | None = None
    uncovered: tuple[float, float] | None = None

    @property
    def layer(self) -> int:
        return list(THICKNESS).index(self.kind)

    @property
    def label_span(self) -> tuple[float, float]:
        return self.uncovered or (self.start, self.end)

    @property
    def thickness(self) -> float:
        if self.heights:
            return COLUMN * (self.heights[1] - self.heights[0])
        return THICKNESS[self.kind]

    @property
    def offset(self) -> float:
        """Of its middle below the row's. What befalls a loaded vehicle keeps clear of the label."""
        if self.heights:
            return COLUMN * (1 - sum(self.heights)) / 2
        if self.kind == "reroute":
            return -0.4
        return -0.3 if self.kind == "held" and self.job else 0


class Row(NamedTuple):
    """Where a pixel is more time than `finest`, the bars blur, and `columns` sum them up."""

    name: str
    bars: Sequence[Bar] = ()
    kind: Literal["machine", "vehicle", "blockages", "marks"] = "machine"
    columns: Sequence[Bar] = ()
    finest: float | None = None

    def shown(self, time_a_pixel: float) -> Sequence[Bar]:
        blurs = self.finest is not None and time_a_pixel > self.finest
        return self.columns if blurs else self.bars


def gantt_rows(result: Result, critical: Container[object] = ()) -> list[Row]:
    """The machines, the vehicles and any blockages. `critical` holds operations and transports."""
    codes = job_codes([job.name for job in result.scenario.jobs])
    return [
        *_machine_rows(result, codes, critical),
        *_vehicle_rows(result, codes, critical),
        *_blockage_rows(result),
    ]


def mark_rows(result: Result, times: TimeFormat) -> list[Row]:
    """Due dates and replans, if there are any."""
    due = []
    for job in analysis.job_ends(result):
        if job.due is not None:
            words = f"{job.name}\ncomplete at {times.moment(job.completion)}, and due"
            due.append(Bar("late" if job.tardiness else "due", job.due, job.due, words, job.name))
    replans = [Bar("replan", each.time, each.time, "Replanned") for each in result.replans]
    rows = (("Due dates", _until(result, due)), ("Replans", _until(result, replans)))
    return [Row(name, bars, "marks") for name, bars in rows if bars]


def describe_bar(bar: Bar, times: TimeFormat) -> str:
    """In lines, of which the last says when."""
    if not THICKNESS[bar.kind]:
        return f"{bar.words}\nat {times.moment(bar.start)}"
    return f"{bar.words}\n{times.span(bar.start, bar.end)} ({times.length(bar.end - bar.start)})"


def describe_trips(result: Result) -> dict[Transport, str]:
    """Each transport's part and stations."""
    stations = analysis.trip_stations(result)
    return {trip: f"{trip.job} from {a} to {b}" for trip, (a, b) in stations.items()}


def describe_standing(stretch: analysis.Stretch, place: str = "") -> str:
    """Why a vehicle stands still, at a `place` that is by default its node."""
    place = place or stretch.node
    if stretch.kind == "vehicle":
        return f"waits at {place} for {stretch.other} to pass"
    if stretch.lane and stretch.kind in ("closed", "shut in"):
        return f"waits at {place} for lane {' – '.join(stretch.lane)} to open"
    if stretch.kind == "charging":
        return f"charges at {place}"
    if stretch.kind == "part":
        return f"waits at {place} for {stretch.job} to be ready"
    return f"waits at {place} for its turn"


def stop_spans(result: Result) -> dict[str, list[tuple[float, float, Stop]]]:
    """Each machine's hours off up to the makespan, its downtime and its breakdowns."""
    scenario, clock = result.scenario, result.scenario.clock
    spans: dict[str, list[tuple[float, float, Stop]]] = {}
    for machine in scenario.machines:
        off = scenario.planned_stops(replace(machine, downtime=()), clock.ticks(result.makespan))
        spans[machine.name] = [(clock.time(start), clock.time(end), "off") for start, end in off]
        spans[machine.name] += [(start, end, "downtime") for start, end in machine.downtime]
    for breakdown in result.breakdowns:
        spans[breakdown.machine].append((breakdown.start, breakdown.end, "broken"))
    return spans


def mean_counts(starts: Floats, ends: Floats, edges: Floats) -> Floats:
    """How many of some spans hold at a time, on average between each two `edges`."""

    def time_since(moments: Floats) -> Floats:
        moments = np.sort(moments, kind="stable")
        passed = moments.searchsorted(edges)
        total: Floats = passed * edges - np.append(0, moments.cumsum())[passed]
        return total

    return (np.diff(time_since(starts) - time_since(ends)) / np.diff(edges)).round(6)


def _machine_rows(result: Result, codes: dict[str, str], critical: Container[object]) -> list[Row]:
    clock, stopped = result.scenario.clock, analysis.machine_stops(result)
    bars = defaultdict(list)
    for run in result.operations:
        step, code = f"{run.job} · {run.operation}", codes[run.job]
        labels = tuple(dict.fromkeys((step, f"{code} · {run.operation}", run.job, code)))
        words = f"{step}\non {run.machine}"
        bar = Bar("job", run.start, run.end, words, run.job, labels, run in critical)
        worked = stopped[run.machine][1].gaps(clock.ticks(run.start), clock.ticks(run.end))
        if longest := max(worked, key=lambda part: part[1] - part[0], default=None):
            bar = bar._replace(uncovered=(clock.time(longest[0]), clock.time(longest[1])))
        bars[run.machine].append(bar)
        if run.setup:
            words = f"Setup of {run.machine}\nfor {step}"
            bars[run.machine].append(Bar("setup", *run.setup, words, run.job))
    for run in result.abandoned:
        words = f"{run.job} · {run.operation}\nis given up on {run.machine}"
        begun = run.setup[0] if run.setup else run.start
        bars[run.machine].append(Bar("lost", begun, run.end, words, run.job))
    for name, stops in stop_spans(result).items():
        bars[name] += [Bar(kind, a, b, f"{STOPS[kind]} of {name}") for a, b, kind in stops]
    names = reading_order([machine.name for machine in result.scenario.machines])
    return [Row(name, _until(result, bars[name])) for name in names]


def _vehicle_rows(result: Result, codes: dict[str, str], critical: Container[object]) -> list[Row]:
    days = analysis.stretches(result)
    failures: dict[str, list[Bar]] = defaultdict(list)
    bars = {vehicle: list(_day_bars(vehicle, day)) for vehicle, day in days.items()}
    for trip, way in describe_trips(result).items():
        words, labels = f"{trip.vehicle} carries {way}", (trip.job, codes[trip.job])
        bar = Bar("job", trip.pickup, trip.dropoff, words, trip.job, labels, trip in critical)
        bars[trip.vehicle].append(bar)
    for change in result.reroutes:
        words = f"{change.vehicle} is re-routed"
        bars[change.vehicle].append(Bar("reroute", change.time, change.time, words))
    for vehicle, start, end in analysis.vehicle_failures(result):
        failures[vehicle] += _until(result, [Bar("broken", start, end, f"{vehicle} has failed")])
    rows = [Row(name, _until(result, bars[name]) + failures[name], "vehicle") for name in days]
    if not result.makespan or len(result.transports) <= FEW_TRIPS * len(rows):
        return rows
    finest = median(trip.dropoff - trip.pickup for trip in result.transports) / NARROWEST_TRIP
    edges = _column_edges(result)
    return [
        row._replace(
            columns=[*_vehicle_columns(row.name, days[row.name], edges), *failures[row.name]],
            finest=finest,
        )
        for row in rows
    ]


def _day_bars(vehicle: str, day: Iterable[analysis.Stretch]) -> Iterator[Bar]:
    for stretch in day:
        if stretch.kind == "empty":
            yield Bar("empty", stretch.start, stretch.end, f"{vehicle} drives empty")
        elif stretch.kind in STANDING:
            words = f"{vehicle} {describe_standing(stretch)}"
            yield Bar(STANDING[stretch.kind], stretch.start, stretch.end, words, stretch.job)


def _vehicle_columns(vehicle: str, day: Iterable[analysis.Stretch], edges: Floats) -> Iterator[Bar]:
    """How it spent the time between each two `edges`. What is left blank, it was idle."""
    kinds = STANDING | {"loaded": "carrying", "handling": "carrying", "empty": "empty"}
    spans = defaultdict(list)
    for stretch in day:
        spans[kinds.get(stretch.kind)].append((stretch.start, stretch.end))
    shares = np.transpose([_coverage(spans[kind], edges) for kind in STACKED])
    for start, end, column in zip(edges.tolist(), edges[1:].tolist(), shares, strict=False):
        parts = {kind: share for kind, share in zip(STACKED, column.tolist(), strict=True) if share}
        words = "\n".join(
            [vehicle, *(f"{LOOKS[k].label}: {part:.0%}" for k, part in parts.items())]
        )
        low = 0.0
        for kind, share in parts.items():
            yield Bar(kind, start, end, words, heights=(low, low + share))
            low += share


def _blockage_rows(result: Result) -> list[Row]:
    """A bar for each, or for very many a column for their mean number."""
    if len(result.blockages) <= MOST_BLOCKAGES or not result.makespan:
        bars = []
        for blockage in result.blockages:
            kind = "closed" if blockage.slowdown is None else "slow"
            words = f"Lane {' – '.join(blockage.lane)} is {kind}"
            bars.append(Bar(kind, blockage.start, blockage.end, words))
    else:
        kind = "slow" if all(blockage.slowdown for blockage in result.blockages) else "closed"
        edges = _column_edges(result)
        counts = _coverage([(each.start, each.end) for each in result.blockages], edges).tolist()
        bars = [
            Bar(
                kind,
                start,
                end,
                f"Blockages at a time: {mean:,.1f}",
                heights=(0, mean / max(counts)),
            )
            for start, end, mean in zip(edges.tolist(), edges[1:].tolist(), counts, strict=False)
            if mean
        ]
    bars = _until(result, bars)
    return [Row("Blockages", bars, "blockages")] if bars else []


def _column_edges(result: Result) -> Floats:
    """Round times, such as every half hour."""
    ticks = TimeFormat.of(result.scenario, result.makespan).ticks(0, result.makespan, MOST_COLUMNS)
    return np.unique(np.round([0.0, *(time for time, _ in ticks), result.makespan], 9))


def _coverage(spans: Sequence[tuple[float, float]], edges: Floats) -> Floats:
    starts, ends = np.array(spans, float).reshape(-1, 2).T
    return mean_counts(starts, ends, edges)


def _until(result: Result, bars: Iterable[Bar]) -> list[Bar]:
    """What there is of them up to the makespan."""
    end = result.makespan
    return [
        bar if bar.end <= end else bar._replace(end=end)
        for bar in bars
        if bar.start < end or bar.end == end
    ]
