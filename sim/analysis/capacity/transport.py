"""The load on the fleet, and on the lanes that no route can avoid."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from layouts.layout import Layout, lane_key
from scenarios.scenario import Job, Scenario
from scenarios.specs import VehicleSpec
from sim.analysis.capacity.load import Load

Matrix = NDArray[np.float64]
Places = list[int]

# Of the empty drives from each drop to a random pickup; a plan chains trips better than that.
EMPTY_SHARE = 0.5


class Trips:
    """The drives to expect between stations, if an operation's machines are equally likely.

    Times are in ticks.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        nodes = scenario.layout.stations if scenario.layout else {}
        self._nodes = list(dict.fromkeys(nodes[name] for name in scenario.used_stations))
        self._place = {name: self._nodes.index(nodes[name]) for name in scenario.used_stations}
        self._handling = 2 * min(spec.handling for spec in scenario.specs)
        self._floor = nx.DiGraph()
        self._floor.add_nodes_from(self._nodes)
        self._floor.add_weighted_edges_from((*way, t) for way, t in scenario.drive_ticks.items())
        self._drives = [self._drives_from(node) for node in self._nodes]

    def shortest(self, sources: Places, targets: Places) -> int:
        """The least that a transport takes, from loading to unloading."""
        ways = product(sources, targets)
        return min((self._drives[a][b] + self._handling * (a != b) for a, b in ways), default=0)

    def places(self, job: Job) -> tuple[Places, dict[str, Places], Places]:
        """Where a job comes from, where each operation may run, and where it goes."""
        steps = {step.name: list(step.machines) for step in job.operations}
        origin, destination = (self._at([end]) for end in self.scenario.ends(job))
        return origin, {name: self._at(steps[name]) for name in steps}, destination

    def loads(self) -> Iterator[Load]:
        loaded = self._loaded()
        if not (trips := loaded.sum()):
            return
        every = loaded + EMPTY_SHARE * np.outer(loaded.sum(axis=0), loaded.sum(axis=1)) / trips
        vehicles = self.scenario.vehicles
        driving, shares = (every * self._drives).sum(), Counter(self.scenario.vehicle_specs)
        carrying = (loaded * self._drives).sum() / (driving or 1)
        # Each type does the share of the work that its speed and number allow.
        rate = sum(n / (self._alone(s, driving, carrying, trips) or 1) for s, n in shares.items())
        each = self._time(1 / rate) if driving or self._handling else 0
        yield Load("fleet", vehicles, round(trips), each, each)
        if isinstance(layout := self.scenario.layout, Layout) and len(vehicles) > 1:
            yield from sorted(self._lane_loads(layout, every), key=lambda load: -load.needs)[:1]

    def _alone(self, spec: VehicleSpec, driving: float, carrying: float, trips: float) -> float:
        """The time in which one such vehicle would do it all, with the charging that this needs."""
        quickest = sum(self.scenario.drive_ticks[way] for way in spec.drive_ticks)
        driving *= sum(spec.drive_ticks.values()) / quickest if quickest else 1
        time, battery = driving + 2 * trips * spec.handling, spec.battery
        if battery and battery.charge:
            drawn = driving * (carrying * battery.loaded + (1 - carrying) * battery.drive)
            stored = len(self.scenario.vehicles) * (battery.start - battery.reserve)
            time += max(0, drawn - stored) / battery.charge
        return time

    def _loaded(self) -> Matrix:
        trips = np.zeros((len(self._nodes),) * 2)
        for job in self.scenario.jobs if self._nodes else ():
            for sources, targets in self._moves(job):
                for way in product(sources, targets):
                    trips[way] += 1 / (len(sources) * len(targets))
        np.fill_diagonal(trips, 0)
        return trips

    def _moves(self, job: Job) -> Iterator[tuple[Places, Places]]:
        origin, at, destination = self.places(job)
        followed = {name for step in job.operations for name in step.after}
        for step in job.operations:
            for sources in [at[name] for name in step.after] or [origin]:
                yield sources, at[step.name]
            if step.name not in followed:
                yield at[step.name], destination
        if not job.operations:
            yield origin, destination

    def _lane_loads(self, layout: Layout, trips: Matrix) -> Iterator[Load]:
        """A bridge of the graph carries every drive between the stations on its two sides."""
        floor, drives = nx.Graph(self._floor), self.scenario.drive_ticks
        bridges = {lane_key(*lane) for lane in nx.bridges(floor)}
        beyond = defaultdict(set, {node: {place} for place, node in enumerate(self._nodes)})
        for near, far in reversed(list(nx.dfs_edges(floor, self._nodes[0]))):
            beyond[near] |= beyond[far]
            if beyond[far] and lane_key(near, far) in bridges:
                side = np.isin(np.arange(len(trips)), list(beyond[far]))
                crossings = trips[side][:, ~side].sum() + trips[~side][:, side].sum()
                drive = drives.get((near, far)) or drives[far, near]
                ways = {layout.lane_of(near, far), layout.lane_of(far, near)}
                holds = sum(self.scenario.lane_capacity.get(way, 1) for way in ways)
                held = self._time(crossings * (drive / holds + self.scenario.clearance_ticks))
                yield Load("lane", lane_key(near, far), round(crossings), held, held)

    def _drives_from(self, source: str) -> list[int]:
        if isinstance(self.scenario.layout, Layout):
            reached = nx.single_source_dijkstra_path_length(self._floor, source)
            return [reached.get(node, 0) for node in self._nodes]
        return [self.scenario.drive_ticks.get((source, node), 0) for node in self._nodes]

    def _at(self, stations: Sequence[str | None]) -> Places:
        return [self._place[name] for name in stations if name and name in self._place]

    def _time(self, ticks: float) -> float:
        return self.scenario.clock.time(round(ticks))
