"""A result, indexed so that any moment of it can be looked up at once."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from layouts.layout import Layout, Zone, lane_key
from scenarios.disturbances import Blockage
from sim.analysis import battery_logs, lane_traffic, vehicle_failures
from sim.result.model import Breakdown, Result
from visualizer.floor_map import FloorMap
from visualizer.names import job_codes, reading_order
from visualizer.palette import job_colours
from visualizer.replay.bars import Row, machine_row, vehicle_row
from visualizer.replay.spans import Spans
from visualizer.replay.status import Status, holds, status
from visualizer.replay.tracks import share_out_depots, tracks
from visualizer.replay.work import job_logs, machine_logs
from visualizer.times import TimeFormat

Incident = Blockage | Breakdown

LANE_SECONDS = 0.6  # at normal speed, unless the run would then be shorter or longer than
RUN_SECONDS = (8, 180)


class Replay:
    """Everything about a run that does not depend on how it is looked at."""

    def __init__(self, result: Result) -> None:
        scenario = result.scenario
        self.result = result
        stations = {*scenario.used_stations, *(machine.name for machine in scenario.machines)}
        self.floor = FloorMap(scenario.layout, _resting_places(result), stations)
        self.colours = job_colours(scenario)
        self.codes = job_codes([job.name for job in scenario.jobs])
        self.jobs = job_logs(result)
        logs = machine_logs(result)
        self.machines = {name: logs[name] for name in reading_order(list(logs))}
        self.tracks = tracks(result, self.floor)
        self.batteries = battery_logs(result)
        self.depot_slots = share_out_depots(list(self.tracks.values()), self.floor)
        self._holds = holds(result, self.floor, self.codes)
        last_arrivals = [track.route[-1].arrive for track in self.tracks.values()]
        self.end = float(max([result.makespan, *last_arrivals]))
        self.times = TimeFormat.of(scenario, result.makespan)

        numbers = self.floor.lane_number
        self.blockages = Spans(
            (blockage.start, blockage.end, blockage)
            for blockage in result.blockages
            if lane_key(*blockage.lane) in numbers
        )
        self.blocked_lanes = np.array(
            [numbers[lane_key(*blockage.lane)] for blockage in self.blockages.items], dtype=np.intp
        )
        self._is_slow = np.array([bool(b.slowdown) for b in self.blockages.items], dtype=bool)
        self.rows = [machine_row(name, log) for name, log in self.machines.items()]
        failures = list(vehicle_failures(result))
        self.rows += [
            vehicle_row(track, self._holds[name], [f[1:] for f in failures if f.vehicle == name])
            for name, track in self.tracks.items()
        ]
        self.rows += [Row("blockages", "Blockages", [])] if self.blockages else []

    @cached_property
    def pace(self) -> float:
        """The run's time that passes in a second at normal speed."""
        drives = [
            following.arrive - (visit.depart or 0)
            for track in self.tracks.values()
            for visit, following in pairwise(track.route)
        ]
        pace = float(np.median(drives)) / LANE_SECONDS if drives else self.end / 30
        return min(max(pace, self.end / RUN_SECONDS[1]), self.end / RUN_SECONDS[0]) or 1

    @cached_property
    def traffic(self) -> list[int]:
        """How often each of the floor's lanes is crossed."""
        crossings = lane_traffic(self.result)
        return [crossings[lane_key(*lane)] for lane in self.floor.lanes]

    @cached_property
    def marks(self) -> set[str]:
        """The kinds of things that occur, for the legend."""
        occurs = {
            "closed": not self._is_slow.all(),
            "slow": self._is_slow.any(),
            "due": any(job.due is not None for job in self.jobs.values()),
            "replan": bool(self.result.replans),
            "planned": self.result.planned_makespan != self.result.makespan,
        }
        kinds = {bar.kind for row in self.rows for bar in row.bars.items}
        return kinds | {kind for kind, occurred in occurs.items() if occurred}

    def status(self, vehicle: str, time: float) -> Status:
        """What a vehicle is doing."""
        hold = self._holds[vehicle].latest(time)
        return status(self.tracks[vehicle], time, self.floor, self.codes, hold)

    def title(self, vehicle: str, time: float) -> str:
        """A vehicle's name, with its type and its battery's level."""
        battery = self.batteries.get(vehicle)
        level = f"battery {battery.share(time):.0%}" if battery else None
        return " · ".join(filter(None, (vehicle, self.tracks[vehicle].type, level)))

    def count_inside(self, zone: Zone, time: float) -> int:
        places = (track.nodes_at(time) for track in self.tracks.values())
        return sum(all(node in zone.nodes for node in nodes) for nodes in places)

    def moment_beside(self, time: float, direction: int) -> float:
        """The first moment after `time`, or the last before it, at which something happens."""
        moments = self._moments
        index = bisect_right(moments, time) if direction > 0 else bisect_left(moments, time) - 1
        return moments[min(max(index, 0), len(moments) - 1)]

    def incident_beside(
        self, time: float, direction: int, last: Incident | None
    ) -> Incident | None:
        """The next or previous incident; from `last`, those that start with it come in turn."""
        incidents = self._incidents
        first = bisect_left(incidents, time, key=lambda incident: incident.start)
        after = bisect_right(incidents, time, key=lambda incident: incident.start)
        shown = [index for index in range(first, after) if incidents[index] is last]
        index = shown[0] + direction if shown else first if direction > 0 else first - 1
        return incidents[index] if 0 <= index < len(incidents) else None

    def point_of(self, incident: Incident) -> complex | None:
        """Where on the floor an incident is."""
        if isinstance(incident, Breakdown):
            node = self.floor.stations.get(incident.machine)
            return None if node is None else self.floor.point[node]
        return (self.floor.point[incident.lane[0]] + self.floor.point[incident.lane[1]]) / 2

    def blocked_counts(self, edges: NDArray[np.float64]) -> list[NDArray[np.intp]]:
        """How many closures, and how many slow lanes, there are between each two `edges`.

        One that follows another does not count twice, and one shorter than a gap still counts.
        """
        counts = []
        for starts, ends in self._sorted_blockage_times:
            begun, over = starts.searchsorted(edges, "right"), ends.searchsorted(edges, "right")
            counts.append(np.maximum(begun[:-1] - over[:-1], begun[1:] > over[:-1]))
        return counts

    def span(self, start: float, end: float) -> str:
        """Two moments in words."""
        return f"{self.times.span(start, end)} {self.times.bare_unit}".rstrip()

    def describe(self, incident: Incident) -> str:
        """An incident in a sentence."""
        span = f"from {self.span(incident.start, incident.end)}"
        if isinstance(incident, Breakdown):
            return f"{incident.machine} is broken {span}"
        state = f"{incident.slowdown:g} times as slow" if incident.slowdown else "closed"
        return f"Lane {incident.lane[0]} – {incident.lane[1]} is {state} {span}"

    def explain(self, row: Row, start: float, end: float) -> list[str]:
        """What a row of the Gantt chart shows between two times, in a few lines."""
        if row.kind == "blockages":
            found = self.blockages.indices(start, end)
            lines = [self.describe(self.blockages.items[index]) for index in found[:5]]
            return lines + [f"and {len(found) - 5:,} more"] * (len(found) > 5)
        bars = [row.bars.items[index] for index in row.bars.indices(start, end)]
        if not bars:
            return []
        bar = max(bars, key=lambda bar: bar.layer)
        at = f"at {self.times.moment(bar.end)}"
        when = self.span(bar.start, bar.end) if bar.start < bar.end else at
        return [bar.meaning, f"{row.name}, {when}"]

    @cached_property
    def _sorted_blockage_times(self) -> list[tuple[NDArray[np.float64], NDArray[np.float64]]]:
        spans = self.blockages
        return [(spans.starts[k], np.sort(spans.ends[k])) for k in (~self._is_slow, self._is_slow)]

    @cached_property
    def _incidents(self) -> list[Incident]:
        incidents: list[Incident] = [*self.blockages.items, *self.result.breakdowns]
        return sorted((i for i in incidents if i.start <= self.end), key=lambda i: i.start)

    @cached_property
    def _moments(self) -> list[float]:
        times = {0.0, self.end, *self.blockages.starts.tolist(), *self.blockages.ends.tolist()}
        for row in self.rows:
            times.update(row.bars.starts.tolist(), row.bars.ends.tolist())
        times.update(visit.arrive for track in self.tracks.values() for visit in track.route)
        return sorted(time for time in times if time <= self.end)


def _resting_places(result: Result) -> set[str]:
    """Where vehicles end up, which shows the bays that were chosen for a floor without any."""
    if not isinstance(result.scenario.layout, Layout):
        return set()
    return {vehicle.route[-1].node for vehicle in result.vehicles}
