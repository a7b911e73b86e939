"""Where a shop's vehicles drive and wait, and what another way would save them.

These are rough figures in ticks of one vehicle's time. They only choose the edits to simulate.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from layouts.layout import LaneKey, Way
from shopweave.studies.suggest.site import Site
from sim.analysis import stretches
from sim.analysis.vehicles import trips_by_vehicle
from sim.result.model import Result

BYPASSED_LANES = 30  # those with the longest waits


class _Bypass(NamedTuple):
    """The waits for a lane, and without that lane the drives from its start and to its end."""

    waits: Any
    ticks: int
    outward: Any
    inward: Any
    detour: float


class Evidence:
    """From a plan, and from its runs without recovery, in which every blockage shows as a wait."""

    def __init__(self, plan: Result, runs: Sequence[Result]) -> None:
        self.scenario = scenario = plan.scenario
        assert scenario.layout is not None
        self.layout = scenario.layout
        self.crossings = Counter(
            way for each in plan.vehicles for way in pairwise(stop.node for stop in each.route)
        )
        self.trips = Counter(_trips(plan))
        self.charges = sum(len(vehicle.charges or ()) for vehicle in plan.vehicles)
        self.queueing: Counter[str] = Counter()  # at each node, for other vehicles
        self._waits: dict[LaneKey, list[int]] = defaultdict(list)  # in all the runs together
        self._runs = len(runs)
        for ticks, node, lane in _waits(plan, "vehicle"):
            self.queueing[node] += ticks
            if lane:
                self._waits[lane] += [ticks] * len(runs)
        for ticks, _, lane in (wait for run in runs for wait in _waits(run, "closed", "shut in")):
            if lane:
                self._waits[lane].append(ticks)
        graph = scenario.floor_graph
        self._index = graph.index
        stops = list(dict.fromkeys(node for trip in self.trips for node in trip))
        self._stop = {node: number for number, node in enumerate(stops)}
        self._outward, self._inward = graph.times_from(stops), graph.times_to(stops)

    @cached_property
    def site(self) -> Site:
        return Site(self.scenario)

    def waiting(self, lane: LaneKey) -> float:
        """For this lane, in one run."""
        return sum(self._waits.get(lane, ())) / self._runs

    def drive(self, source: str, target: str) -> float:
        """From a node at which some trip ends."""
        return float(self._outward[self._stop[source], self._index[target]])

    def saving(self, way: Way, ticks: int) -> float:
        """What a new way of so many ticks saves, as a short cut and as a way round waits."""
        a, b = (self._index[node] for node in way)
        sources, targets, counts, drives = self._trip_table
        short_cut = drives - (self._outward[sources, a] + ticks + self._inward[targets, b])
        saved = float(counts @ np.maximum(short_cut, 0))
        for waits, own, outward, inward, detour in self._bypasses:
            if (shorter := max(0, outward[a] + ticks + inward[b] - own)) < detour:
                saved += (np.minimum(waits, detour) - np.minimum(waits, shorter)).sum() / self._runs
        return saved

    @cached_property
    def _trip_table(self) -> tuple[Any, Any, Any, Any]:
        sources, targets = ([self._stop[trip[end]] for trip in self.trips] for end in (0, 1))
        drives = [self.drive(*trip) for trip in self.trips]
        counts = list(self.trips.values())
        return np.array(sources, int), np.array(targets, int), np.array(counts), np.array(drives)

    @cached_property
    def _bypasses(self) -> list[_Bypass]:
        bypasses = []
        for lane in sorted(self._waits, key=lambda lane: -self.waiting(lane))[:BYPASSED_LANES]:
            ways = [way for way in (lane, lane[::-1]) if way in self.scenario.drive_ticks]
            a, b = max(ways, key=self.crossings.__getitem__)
            graph = self.scenario.floor_graph.without_lane(lane)
            (outward,), (inward,) = graph.times_from([a]), graph.times_to([b])
            ticks, waits = self.scenario.drive_ticks[a, b], np.array(self._waits[lane])
            bypasses.append(_Bypass(waits, ticks, outward, inward, outward[self._index[b]] - ticks))
        return bypasses


def _trips(plan: Result) -> Iterator[Way]:
    """Each transport, and each empty drive between two."""
    for trips in trips_by_vehicle(plan).values():
        stops = [node for trip in trips for node in (trip.source, trip.target)]
        yield from ((a, b) for a, b in pairwise(stops) if a != b)


def _waits(run: Result, *kinds: str) -> Iterator[tuple[int, str, LaneKey | None]]:
    ticks = run.scenario.clock.ticks
    for day in stretches(run).values():
        yield from ((ticks(s.end - s.start), s.node, s.lane) for s in day if s.kind in kinds)
