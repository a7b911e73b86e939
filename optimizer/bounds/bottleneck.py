"""The bottleneck: of machines, fleet, lanes and jobs, what needs longest for the work it must do.

The critical path and the busiest machine differ between equally good plans. These needs are lower
bounds from the scenario alone, so every plan names the same bottleneck, and none can beat it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from layouts.layout import Layout, lane_key
from optimizer.bounds.budget import Budget
from optimizer.bounds.fleet_load import fleet_work, vehicle_load, ways_back
from optimizer.bounds.machine_load import Workload, shared_load
from optimizer.bounds.multiplicative_weights import round_up
from optimizer.bounds.options import Options, job_ends
from optimizer.bounds.pricing import Trips
from optimizer.bounds.relaxation import relax
from optimizer.bounds.windows import Windows
from scenarios.scenario import Scenario
from sim.analysis.cache import once_per_result
from sim.problem.roadmap import build_roadmap, name_roadmap
from sim.problem.shop import Flags, build_shop
from sim.result.model import Result


@dataclass(frozen=True)
class Load:
    """The `names` of some machines, of the fleet's vehicles, of a lane's ends or of one job.

    They have at least so many `tasks` (operations, transports or crossings), which are so much
    `work` for each of them. With nothing else in the way, the shop `needs` so long for that.
    Machines are `stopped` for part of that time, by hours off and downtime.
    """

    kind: Literal["machines", "fleet", "lane", "job"]
    names: tuple[str, ...]
    tasks: int
    work: float
    needs: float
    stopped: float = 0


@once_per_result
def bottlenecks(result: Result) -> list[Load]:
    """The bottleneck, then whatever comes next to it, the longest first."""
    scenario, cancelled = result.scenario, result.cancelled
    jobs = tuple(job for job in scenario.jobs if job.name not in cancelled)
    if not jobs:
        return []
    capacity = _Capacity(replace(scenario, jobs=jobs) if cancelled else scenario)
    loads = [*capacity.machines(), capacity.longest_job(), *capacity.transport()]
    loads = sorted((load for load in loads if load.needs), key=lambda load: -load.needs)
    # What ran before a replan may have been quicker than the scenario says.
    beaten = result.replans and any(load.needs > result.planned_makespan for load in loads)
    return [] if beaten else loads


class _Capacity:
    """A rough-cut capacity analysis, on the heads, tails and groups of the lower bound."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._names = scenario, name_roadmap(scenario)
        self._roadmap = build_roadmap(scenario, self._names)
        self._shop = build_shop(scenario, self._names, self._roadmap)
        windows = Windows.of_paths(relax(self._shop), Budget())
        self._options, self._order = Options.of(self._shop, windows), windows.shop.order
        self._time = scenario.clock.time

    def machines(self) -> Iterator[Load]:
        """The groups that need longest, of which no two share a machine."""
        options = self._options
        groups = [group for group, _ in options.groups()] + _densest_group(options)
        loads = [self._group_load(group) for group in groups]
        named: set[str] = set()
        for load in sorted(loads, key=lambda load: (-load.needs, len(load.names), load.names)):
            # With no more operations than machines, none has to wait: the time is its job's.
            if load.tasks > len(load.names) and named.isdisjoint(load.names):
                named.update(load.names)
                yield load

    def longest_job(self) -> Load:
        ends = job_ends(self._shop, self._options)
        job, end = self._scenario.jobs[ends.argmax()], int(ends.max())
        work = self._time(end - self._scenario.clock.ticks(job.release))
        return Load("job", (job.name,), len(job.operations), work, self._time(end))

    def transport(self) -> Iterator[Load]:
        """The fleet, and the lane that is held longest."""
        if len(self._shop.source):
            trips = Trips(self._shop, self._options, self._order)
            yield self._fleet_load(trips)
            yield from sorted(self._lane_loads(trips), key=lambda load: -load.needs)[:1]

    def _group_load(self, group: list[int]) -> Load:
        operations = self._options.confined_to(group)
        workload = Workload(self._shop, self._options, group, operations)
        needs = workload.first_with_room(np.ones(len(group)), 0)
        stopped = sum(needs - int(clock.until(needs)) for clock in workload.clocks) // len(group)
        # A machine may need no setup before its first operation.
        work = min(needs - stopped, -(-int(workload.work.min(axis=1).sum()) // len(group)))
        names = tuple(self._scenario.machines[machine].name for machine in group)
        return Load("machines", names, len(operations), *map(self._time, (work, needs, stopped)))

    def _fleet_load(self, trips: Trips) -> Load:
        shop, options, vehicles = self._shop, self._options, self._scenario.vehicles
        work = needs = vehicle_load(shop, self._roadmap, options, self._order, Budget())
        for way_back in ways_back(shop):
            _, charges, heads, tails = fleet_work(shop, options, trips, way_back)
            if (total := round_up(charges.sum())) > 0:
                needs = max(needs, shared_load(total, heads, tails, len(vehicles)))
                work = max(work, total // len(vehicles) - int(way_back[trips.drops].max()))
        tasks = self._fewest(trips, ~np.eye(len(shop.travel), dtype=bool))
        return Load("fleet", vehicles, tasks, self._time(min(work, needs)), self._time(needs))

    def _lane_loads(self, trips: Trips) -> Iterator[Load]:
        """A bridge of the graph carries every drive between the stations on its two sides."""
        scenario, layout, places = self._scenario, self._scenario.layout, self._names.places
        if not isinstance(layout, Layout) or len(scenario.vehicles) < 2:
            return
        for (near, far), beyond in scenario.floor_graph.bridges(places).items():
            if not beyond:
                continue
            side = np.array([place in beyond for place in places])
            out, back = (self._fewest(trips, np.outer(~to, to)) for to in (side, ~side))
            # Each crossing is undone by one the other way, but for each vehicle's last.
            crossings = max(out + back, 2 * max(out, back) - len(scenario.vehicles))
            ways = [way for way in ((near, far), (far, near)) if way in scenario.drive_ticks]
            drive = min(scenario.drive_ticks[way] for way in ways)
            lanes = {layout.lane_of(*way) for way in ways}
            holds = sum(scenario.lane_capacity.get(lane, 1) for lane in lanes)
            held = self._time(crossings * drive // holds)
            yield Load("lane", lane_key(near, far), crossings, held, held)

    def _fewest(self, trips: Trips, counted: Flags) -> int:
        """How many transports must be of those `counted`, by [from place, to place]."""
        free = np.zeros(self._options.machine.shape)
        return int(trips.cheapest(counted.astype(np.float64), free).charge.sum())


def _densest_group(options: Options) -> list[list[int]]:
    """The machines, if any, that share most work each through overlapping alternatives.

    This is Charikar's greedy way to a densest subgraph: drop the least wanted machine, and repeat.
    """
    left: Counter[frozenset[int]] = Counter()
    times = options.duration.min(axis=1).tolist()
    for machines, time in zip(options.machine.tolist(), times, strict=True):
        left[frozenset(machines)] += time
    wanted: Counter[int] = Counter()
    for group, time in left.items():
        wanted.update(dict.fromkeys(group, time))
    found = []
    while left:
        found.append((left.total() / len(wanted), sorted(wanted)))
        least = min(wanted, key=lambda machine: (wanted[machine], machine))
        for group in [group for group in left if least in group]:
            wanted.subtract(dict.fromkeys(group, left.pop(group)))
        del wanted[least]
    return [group for _, group in sorted(found)[-1:]]
