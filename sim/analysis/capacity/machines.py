"""The load on each group of machines: the operations that no machine outside it can do."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from sim.analysis.capacity.load import Load
from sim.analysis.capacity.routings import Routings, Task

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
        _load(routings, group, [t for own in tasks if own <= group for t in tasks[own]])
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


def _load(routings: Routings, group: Group, tasks: list[Task]) -> Load:
    names = tuple(machine.name for machine in routings.scenario.machines if machine.name in group)
    work, time = sum(task.work for task in tasks), routings.scenario.clock.time
    end = routings.hours.finish(group, min(task.head for task in tasks), work)
    needs = end + min(task.tail for task in tasks)
    return Load("machines", names, len(tasks), time(math.ceil(work / len(group))), time(needs))
