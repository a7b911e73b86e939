"""Ranking lanes by experiment: block one lane, once, and see how much later the plan ends.

The estimate is the mean delay over all start times within the makespan. Only a blockage that is in
force when the plan enters the lane can delay it, so only those starts are sampled, and their
mean is scaled by their share of the makespan. The sample is stratified: evenly spaced starts would
fall in step with periodic traffic.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from random import Random
from typing import NamedTuple

from layouts.layout import LaneKey, Layout, lane_key
from scenarios.default_blockages import default_blockages
from scenarios.disturbances import Blockage, Disturbances
from shopweave.stress_study.cases import LaneCost
from shopweave.stress_study.statistics import mean
from sim.result.model import Result

PROBES_PER_RUN = 3  # A probe meets one blockage, so it costs a fraction of a run.
LEAST_EFFORT = 100_000  # A study of few runs still gets this many probes, divided by `effort`.
LEAST_PROBES = 100
FEWEST_STARTS, MOST_STARTS = 2, 64  # for each lane


class Probe(NamedTuple):
    """A blockage of one lane from the tick `start`."""

    lane: LaneKey
    start: int


class Survey:
    """The probes for one plan, whose blockages are like those of its scenario."""

    def __init__(self, plan: Result, runs: int, seed: int) -> None:
        self._clock = clock = plan.scenario.clock
        self._makespan = clock.ticks(plan.makespan)
        self._spans: dict[LaneKey, list[range]] = {}
        if isinstance(plan.scenario.layout, Layout):
            blockages = plan.scenario.disturbances.blockages or default_blockages(plan.scenario)
            self._duration = max(1, (sum(map(clock.ticks, blockages.duration)) + 1) // 2)
            self._slowdown = blockages.slowdown
            self._spans = {lane: self._starts(ticks) for lane, ticks in self._entries(plan).items()}
        budget = max(PROBES_PER_RUN * runs, LEAST_EFFORT // effort(plan), LEAST_PROBES)
        exposed = sorted(self._spans, key=lambda lane: (-self._exposure(lane), lane))
        lanes = exposed[: budget // FEWEST_STARTS]
        # A lane's delay is scaled by its exposure, and so is the error that more probes shrink.
        spare = (budget - FEWEST_STARTS * len(lanes)) / max(1, sum(map(self._exposure, lanes)))
        self._probes = {
            lane: list(self._spread(lane, FEWEST_STARTS + int(spare * self._exposure(lane)), seed))
            for lane in lanes
        }
        self.probes = [probe for probes in self._probes.values() for probe in probes]
        self.unprobed = len(exposed) - len(lanes)

    def disturbances(self, probe: Probe) -> Disturbances:
        start, end = self._clock.time(probe.start), self._clock.time(probe.start + self._duration)
        return Disturbances(events=(Blockage(probe.lane, start, end, self._slowdown),))

    def ranking(self, makespans: Mapping[Probe, int]) -> tuple[LaneCost, ...]:
        """Worst lane first. Where re-planning happens to beat the plan, the delay counts as 0."""
        costs = []
        for lane, probes in self._probes.items():
            delays = [max(0, makespans[probe] - self._makespan) for probe in probes]
            ticks = mean(delays) * self._exposure(lane) / self._makespan
            costs.append(LaneCost(lane, ticks * self._clock.step, self._clock.time(max(delays))))
        return tuple(sorted(costs, key=lambda cost: (-cost.delay, cost.lane)))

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

    def _spread(self, lane: LaneKey, most: int, seed: int) -> Iterator[Probe]:
        """One at random from each of equal parts of the lane's starts."""
        exposure, rng = self._exposure(lane), Random(f"{seed} {lane!a}")
        parts = min(most, exposure, MOST_STARTS)
        for part in range(parts):
            offset = (part * exposure + int(rng.random() * exposure)) // parts
            for span in self._spans[lane]:
                if offset < len(span):
                    yield Probe(lane, span[offset])
                    break
                offset -= len(span)


def effort(plan: Result) -> int:
    """A measure of the cost of one run: what the plan does, and the lanes that may be blocked."""
    layout = plan.scenario.layout
    lanes = len(layout.lanes) if isinstance(layout, Layout) else 0
    return lanes + len(plan.operations) + sum(len(vehicle.route) for vehicle in plan.vehicles)
