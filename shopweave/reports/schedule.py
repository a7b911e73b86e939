"""A run as the rows of a Gantt chart, each bar with its details in words."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from shopweave.reports.phrases import describe_trips, describe_wait, length
from sim import analysis
from sim.checker.spans import Stops
from sim.result.model import Result
from visualizer.charts.gantt import Bar, Row, gantt, gantt_data
from visualizer.charts.sheet import Key
from visualizer.names import job_codes, reading_order
from visualizer.palette import job_colours
from visualizer.replay.work import planned_spans
from visualizer.times import TimeFormat

MOST_BLOCKAGES = 300
WAIT_LOOKS = {
    "vehicle": "held",
    "closed": "held",
    "part": "waiting",
    "plan": "waiting",
    "charging": "charging",
}


def schedule_chart(
    result: Result, path: Sequence[analysis.Link], times: TimeFormat
) -> tuple[str, dict[str, object]]:
    """The chart as SVG, and as data for the page to draw."""
    scenario = result.scenario
    bars = _Bars(result, path, times)
    machines, vehicles = bars.of_machines(), bars.of_vehicles()
    groups = [
        [Row(name, machines[name]) for name in reading_order([m.name for m in scenario.machines])],
        [Row(name, vehicles[name]) for name in scenario.vehicles],
        [row for row in (bars.blockages(), bars.due_dates(), bars.replans()) if row.bars],
    ]
    rows = [row for group in groups if group for row in (Row(""), *group)][1:]
    jobs = {
        name: Key(name if bars.codes[name] == name else f"{name} ({bars.codes[name]})", colour)
        for name, colour in job_colours(scenario).items()
    }
    planned = result.planned_makespan
    svg = gantt(rows, jobs, result.makespan, planned, times.heading("Time"), times)
    return svg, gantt_data(rows, jobs, planned, times)


class _Bars:
    def __init__(self, result: Result, path: Sequence[analysis.Link], times: TimeFormat) -> None:
        self.result, self.times = result, times
        self.codes = job_codes([job.name for job in result.scenario.jobs])
        self.critical = {link.work for link in path if link.kind in ("operation", "carry")}

    def of_machines(self) -> dict[str, list[Bar]]:
        bars = defaultdict(list)
        for run in self.result.operations:
            step, code = f"{run.job} · {run.operation}", self.codes[run.job]
            labels = tuple(dict.fromkeys((step, run.job, code)))
            bar = self._bar("job", run.start, run.end, f"{step}\non {run.machine}", run.job)
            bars[run.machine].append(bar._replace(labels=labels, critical=run in self.critical))
            if run.setup:
                words = f"Setup of {run.machine}\nfor {step}"
                bars[run.machine].append(self._bar("setup", *run.setup, words, run.job))
        for run in self.result.abandoned:
            words = f"{run.job} · {run.operation}\nis given up on {run.machine}"
            begun = run.setup[0] if run.setup else run.start
            bars[run.machine] += self._in_time(self._bar("lost", begun, run.end, words, run.job))
        for name, stops in planned_spans(self.result).items():
            for start, end, kind in stops:
                words = f"{'Hours off' if kind == 'off' else 'Planned downtime'} of {name}"
                bars[name] += self._in_time(self._bar(kind, start, end, words))
        for fault in self.result.breakdowns:
            bar = self._bar("broken", fault.start, fault.end, f"Breakdown of {fault.machine}")
            bars[fault.machine] += self._in_time(bar)
        return bars

    def of_vehicles(self) -> dict[str, list[Bar]]:
        bars = defaultdict(list)
        for trip, way in describe_trips(self.result).items():
            words = f"{trip.vehicle} carries {way}"
            bar = self._bar("job", trip.pickup, trip.dropoff, words, trip.job)
            labels = (trip.job, self.codes[trip.job])
            bars[trip.vehicle].append(bar._replace(labels=labels, critical=trip in self.critical))
        for vehicle, day in analysis.stretches(self.result).items():
            for stretch in day:
                if stretch.kind == "empty":
                    kind, words = "empty", f"{vehicle} drives empty"
                elif stretch.kind in WAIT_LOOKS:
                    kind, words = WAIT_LOOKS[stretch.kind], f"{vehicle} {describe_wait(stretch)}"
                else:
                    continue
                bar = self._bar(kind, stretch.start, stretch.end, words, stretch.job)
                bars[vehicle] += self._in_time(bar)
        for failure in analysis.vehicle_failures(self.result):
            bar = self._bar("broken", failure.start, failure.end, f"{failure.vehicle} has failed")
            bars[failure.vehicle][:0] = self._in_time(bar)
        for change in self.result.reroutes:
            words = f"{change.vehicle} is re-routed\nat {self.times.moment(change.time)}"
            bars[change.vehicle] += self._in_time(Bar("reroute", change.time, change.time, words))
        return bars

    def blockages(self) -> Row:
        bars: list[Bar] = []
        for blockage in self.result.blockages:
            kind = "closed" if blockage.slowdown is None else "slow"
            words = f"Lane {' – '.join(blockage.lane)} is {kind}"
            bars += self._in_time(self._bar(kind, blockage.start, blockage.end, words))
        return Row("Blockages", bars if len(bars) <= MOST_BLOCKAGES else self._joined(bars))

    def due_dates(self) -> Row:
        bars: list[Bar] = []
        for job in analysis.job_ends(self.result):
            if job.due is not None:
                due, done = self.times.moment(job.due), self.times.moment(job.completion)
                words = f"{job.name}\ndue at {due}, complete at {done}"
                kind = "late" if job.tardiness else "due"
                at = max(0, job.due)  # It may have been overdue from the start.
                bars += self._in_time(Bar(kind, at, at, words, job.name))
        return Row("Due dates", bars)

    def replans(self) -> Row:
        times = [replan.time for replan in self.result.replans]
        marks = (Bar("replan", t, t, f"Replanned\nat {self.times.moment(t)}") for t in times)
        return Row("Replans", [bar for mark in marks for bar in self._in_time(mark)])

    def _joined(self, blockages: Sequence[Bar]) -> list[Bar]:
        """A bar for each span in which some lane is blocked."""
        clock = self.result.scenario.clock
        union = Stops((clock.ticks(bar.start), clock.ticks(bar.end)) for bar in blockages)
        kind = "slow" if all(bar.kind == "slow" for bar in blockages) else "closed"
        return [
            self._bar(kind, clock.time(start), clock.time(end), "One lane or more is blocked")
            for start, end in union.within(0, clock.ticks(self.result.makespan))
        ]

    def _bar(self, kind: str, start: float, end: float, words: str, job: str | None = None) -> Bar:
        taken = self.times.length(length(self.result, start, end))
        return Bar(kind, start, end, f"{words}\n{self.times.span(start, end)} ({taken})", job)

    def _in_time(self, bar: Bar) -> Iterator[Bar]:
        """What there is of a bar up to the makespan."""
        end = self.result.makespan
        if bar.start < end or bar.end == end:
            yield bar._replace(end=min(bar.end, end))
