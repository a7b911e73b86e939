"""A result, indexed so that any moment of it can be looked up at once."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from layouts.layout import Layout, Zone, lane_key
from scenarios.disturbances import Blockage
from sim.analysis import battery_logs, lane_traffic
from sim.result.model import Breakdown, Result
from visualizer.floor_map import FloorMap
from visualizer.gantt import Row, describe_bar, gantt_rows, mean_counts
from visualizer.names import job_codes, reading_order
from visualizer.palette import job_colours
from visualizer.replay.spans import Spans
from visualizer.replay.vehicles import Status, holds, share_out_depots, status, tracks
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
        self.rows = gantt_rows(result)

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

    def blocked_counts(self, edges: NDArray[np.float64]) -> list[NDArray[np.float64]]:
        """The mean number of closures, and of slow lanes, between each two `edges`."""
        starts, ends = self.blockages.starts, self.blockages.ends
        return [mean_counts(starts[k], ends[k], edges) for k in (~self._is_slow, self._is_slow)]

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

    def explain(self, row: Row, time: float, time_a_pixel: float) -> list[str]:
        """What a row of the Gantt chart shows within two pixels of `time`, in a few lines."""
        start, end = time - 2 * time_a_pixel, time + 2 * time_a_pixel
        if row.kind == "blockages":
            found = self.blockages.indices(start, end)
            lines = [self.describe(self.blockages.items[index]) for index in found[:5]]
            return lines + [f"and {len(found) - 5:,} more"] * (len(found) > 5)
        bars = [bar for bar in row.shown(time_a_pixel) if start <= bar.end and bar.start <= end]
        bar = max(bars, key=lambda bar: bar.layer, default=None)
        return describe_bar(bar, self.times).split("\n") if bar else []

    @cached_property
    def _incidents(self) -> list[Incident]:
        incidents: list[Incident] = [*self.blockages.items, *self.result.breakdowns]
        return sorted((i for i in incidents if i.start <= self.end), key=lambda i: i.start)

    @cached_property
    def _moments(self) -> list[float]:
        times = {0.0, self.end, *self.blockages.starts.tolist(), *self.blockages.ends.tolist()}
        for row in self.rows:
            times.update(time for bar in row.bars for time in (bar.start, bar.end))
        times.update(visit.arrive for track in self.tracks.values() for visit in track.route)
        return sorted(time for time in times if time <= self.end)


def _resting_places(result: Result) -> set[str]:
    """Where vehicles end up, which shows the bays that were chosen for a floor without any."""
    if not isinstance(result.scenario.layout, Layout):
        return set()
    return {vehicle.route[-1].node for vehicle in result.vehicles}
