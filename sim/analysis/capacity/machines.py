"""The load on each group of machines: the operations that no machine outside it can do."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from scenarios.scenario import Machine, Scenario
from sim.analysis.capacity.load import Load
from sim.analysis.capacity.routings import Routings, Task
from sim.checker.spans import Stops

Group = frozenset[str]

MOST_GROUPS = 100


def machine_loads(routings: Routings) -> Iterator[Load]:
    """The groups that need longest, of which no two share a machine."""
    tasks: dict[Group, list[Task]] = defaultdict(list)
    for task in routings.tasks:
        tasks[task.machines].append(task)
    work = {group: sum(task.work for task in tasks[group]) for group in tasks}
    heaviest = sorted(work, key=lambda group: -work[group] / len(group))[:MOST_GROUPS]
    loads = [
        _load(routings.scenario, group, [t for own in tasks if own <= group for t in tasks[own]])
        for group in dict.fromkeys([*heaviest, *_peeled(work)])
    ]
    named: set[str] = set()
    for load in sorted(loads, key=lambda load: (-load.needs, len(load.names), load.names)):
        # With no more operations than machines, none has to wait: the time is its job's.
        if load.tasks > len(load.names) and named.isdisjoint(load.names):
            named.update(load.names)
            yield load


def _peeled(work: Mapping[Group, int]) -> Iterator[Group]:
    """Charikar's greedy way to a densest subgraph: drop the least wanted machine, and repeat.

    It finds the groups that share work through overlapping alternatives.
    """
    left, wanted = dict(work), Counter[str]()
    for group, ticks in work.items():
        wanted.update(dict.fromkeys(group, ticks))
    while left:
        yield frozenset(wanted)
        least = min(wanted, key=lambda name: (wanted[name], name))
        for group in [group for group in left if least in group]:
            wanted.subtract(dict.fromkeys(group, left.pop(group)))
        del wanted[least]


def _load(scenario: Scenario, group: Group, tasks: list[Task]) -> Load:
    machines = [machine for machine in scenario.machines if machine.name in group]
    work, head = sum(task.work for task in tasks), min(task.head for task in tasks)
    each = enough = math.ceil(work / len(group))
    while _capacity(stops := _stops(scenario, machines, head + enough), head, enough) < work:
        enough *= 2
    span = bisect_left(range(enough), work, lo=each, key=lambda span: _capacity(stops, head, span))
    needs, time = head + span + min(task.tail for task in tasks), scenario.clock.time
    return Load("machines", tuple(m.name for m in machines), len(tasks), time(each), time(needs))


def _stops(scenario: Scenario, machines: list[Machine], until: int) -> list[Stops]:
    return [Stops(scenario.planned_stops(machine, until)) for machine in machines]


def _capacity(stops: list[Stops], start: int, span: int) -> int:
    return sum(span - stop.overlap(start, start + span) for stop in stops)
