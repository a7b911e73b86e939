"""The lanes that matter: those on which a blockage costs most, and those without a way round.

A lane's cost is found by experiment: block it once, and see what that adds. Its figure is the mean
over all start times within the makespan. Only a blockage that is in force when the plan enters the
lane can delay it, so only those starts are sampled, and their mean is scaled by their share of the
makespan. The sample is stratified: evenly spaced starts would fall in step with periodic traffic.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from random import Random
from statistics import stdev
from typing import Any

from layouts.layout import LaneKey, Layout, lane_key
from scenarios.clock import exact
from scenarios.disturbances import Blockage, Disturbances
from scenarios.scenario import Objective, Scenario
from scenarios.variants.default_blockages import default_blockages
from shopweave.studies.cases import CutLane, LaneCost
from shopweave.studies.runs import Task, plan_name, read_figures, run_effort
from shopweave.studies.statistics import mean, student
from shopweave_base.values import plain_number
from sim.result.model import Recovery, Result
from sim.result.objective import Figures

PROBES_PER_RUN = 2  # A probe meets one blockage, so it costs a fraction of a run.
LEAST_EFFORT = 100_000  # A study of few runs still gets this many probes, divided by `run_effort`.
LEAST_PROBES = 100
FEWEST_STARTS, MOST_STARTS = 2, 64  # for each lane


class Survey:
    """The probes of one plan and recovery. Their blockages are like those of its scenario."""

    def __init__(self, name: str, plan: Result, recovery: Recovery, runs: int, seed: int) -> None:
        self.plan, self._name, self._recovery = plan, f"{name} {plan_name(plan)}", recovery
        self._clock = clock = plan.scenario.clock
        self._spans: dict[LaneKey, list[range]] = {}
        if isinstance(plan.scenario.layout, Layout):
            blockages = plan.scenario.disturbances.blockages or default_blockages(plan.scenario)
            self._duration = max(1, (sum(map(clock.ticks, blockages.duration)) + 1) // 2)
            self._slowdown = blockages.slowdown
            self._spans = {lane: self._starts(ticks) for lane, ticks in self._entries(plan).items()}
        budget = max(PROBES_PER_RUN * runs, LEAST_EFFORT // run_effort(plan), LEAST_PROBES)
        exposed = sorted(self._spans, key=lambda lane: (-self._exposure(lane), lane))
        lanes = exposed[: budget // FEWEST_STARTS]
        # A lane's delay is scaled by its exposure, and so is the error that more probes shrink.
        spare = (budget - FEWEST_STARTS * len(lanes)) / max(1, sum(map(self._exposure, lanes)))
        self._probes = {
            lane: list(self._spread(lane, FEWEST_STARTS + int(spare * self._exposure(lane)), seed))
            for lane in lanes
        }
        self.unprobed = len(exposed) - len(lanes)

    def tasks(self) -> list[Task]:
        return [probe for probes in self._probes.values() for probe in probes]

    def ranking(self, entries: Mapping[str, Any], measure: Objective) -> tuple[LaneCost, ...]:
        """Worst lane first, once the journal's `entries` hold all probes."""
        if not all(probe.key in entries for probe in self.tasks()):
            return ()
        delays, added = self._added(entries, "makespan"), self._added(entries, measure)
        scatter = _scatter([each for own in added.values() for each in own])
        costs = []
        for lane, own in added.items():
            share = self._exposure(lane) / self._clock.ticks(self.plan.makespan)
            cost, margin = share * mean(own), share * self._margin(lane, own, scatter)
            ci95 = max(0, cost - margin), cost + margin
            costs.append(LaneCost(lane, share * mean(delays[lane]), max(delays[lane]), cost, ci95))
        return tuple(sorted(costs, key=lambda c: (-c.objective_delay, -c.delay, c.lane)))

    def _added(self, entries: Mapping[str, Any], measure: Objective) -> dict[LaneKey, list[float]]:
        """By each probe. Where a recovery happens to beat the plan, it counts as 0."""
        planned = exact(Figures.of(self.plan).value(measure))

        def added(probe: Task) -> float:
            value = exact(read_figures(entries[probe.key]).value(measure))
            return plain_number(max(0.0, float(value - planned)))

        return {lane: list(map(added, probes)) for lane, probes in self._probes.items()}

    def _margin(self, lane: LaneKey, added: list[float], scatter: float) -> float:
        """A few probes can agree by chance, so a lane is given at least the `scatter` of all."""
        if not (untried := 1 - len(added) / self._exposure(lane)):
            return 0
        return student(len(added)) * max(_scatter(added), scatter) * math.sqrt(untried / len(added))

    def _entries(self, plan: Result) -> dict[LaneKey, list[int]]:
        entries = defaultdict(list)
        for vehicle in plan.vehicles:
            for here, there in pairwise(vehicle.route):
                if here.depart is not None and here.depart < plan.makespan:
                    entries[lane_key(here.node, there.node)].append(self._clock.ticks(here.depart))
        return entries

    def _starts(self, entries: list[int]) -> list[range]:
        """The starts of the blockages that cover one of these entries, each start once."""
        spans: list[range] = []
        for entry in sorted(entries):
            covered = spans[-1].stop if spans else 0
            spans.append(range(max(covered, entry - self._duration + 1), entry + 1))
        return spans

    def _exposure(self, lane: LaneKey) -> int:
        return sum(map(len, self._spans[lane]))

    def _spread(self, lane: LaneKey, most: int, seed: int) -> Iterator[Task]:
        """One at random from each of equal parts of the lane's starts."""
        exposure, rng = self._exposure(lane), Random(f"{seed} {lane!a}")
        parts = min(most, exposure, MOST_STARTS)
        for part in range(parts):
            offset = (part * exposure + int(rng.random() * exposure)) // parts
            for span in self._spans[lane]:
                if offset < len(span):
                    yield self._probe(lane, span[offset])
                    break
                offset -= len(span)

    def _probe(self, lane: LaneKey, tick: int) -> Task:
        start, end = self._clock.time(tick), self._clock.time(tick + self._duration)
        blocked = Disturbances(events=(Blockage(lane, start, end, self._slowdown),))
        return Task(f"{self._name} {lane!a} {tick}", blocked, self._recovery)


def find_cut_lanes(scenario: Scenario) -> tuple[CutLane, ...]:
    """Those on every way from load to a station, or on every way back; most stations first."""
    if not isinstance(layout := scenario.layout, Layout):
        return ()
    graph, load = scenario.floor_graph, layout.stations[scenario.used_stations[0]]
    cut: dict[LaneKey, dict[str, None]] = defaultdict(dict)
    for station in scenario.used_stations:
        node = layout.stations[station]
        for way in (*graph.unavoidable_ways(load, node), *graph.unavoidable_ways(node, load)):
            cut[lane_key(*way)][station] = None
    lanes = sorted(cut, key=lambda lane: (-len(cut[lane]), lane))
    return tuple(CutLane(lane, tuple(cut[lane])) for lane in lanes)


def _scatter(values: list[float]) -> float:
    return stdev(values) if len(values) > 1 else 0
