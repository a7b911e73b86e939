"""A scenario's work as the arrays that kernels read."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from layouts.layout import UNLOAD
from scenarios.scenario import Scenario
from shopweave_base.compiling import Ints, inline
from sim.problem.hours import Hours, build_hours
from sim.problem.roadmap import NEVER, NONE, Names, Roadmap


class Shop(NamedTuple):
    """The work, in ticks and indices.

    A *task* is an operation (0 to `operations` - 1, in the scenario's order) or a transport
    (`operations` + its own number). With a layout, a transport lies on every precedence arc, even
    where the machines chosen make it needless. Without one there are no transports, and
    operations follow each other directly.

    A *place* is a node that holds a used station or on which a vehicle starts. A list for each
    index `i` is stored as `items[first_item[i]:first_item[i + 1]]`.
    """

    operations: int
    duration: Ints  # [operation, machine], NONE where the machine cannot do it
    first_option: Ints
    options: Ints  # the machines of each operation
    first_predecessor: Ints
    predecessors: Ints  # the tasks that each task follows
    first_successor: Ints
    successors: Ints
    job: Ints  # [task]
    release: Ints  # [task]
    wait: Ints  # [task], the least time from its end until its part goes on or is complete
    due: Ints  # [job], NEVER without a due date
    weight: Ints  # [job], a factor on its tardiness
    minimise_tardiness: bool
    source: Ints  # [transport], the operation that it follows, or NONE from load
    target: Ints  # [transport], the operation that it feeds, or NONE to unload
    origin: Ints  # [transport], the place of its pickup where it has no source
    destination: Ints  # [transport], the place of its drop where it has no target
    machine_place: Ints
    load_place: int
    unload_place: int
    start_place: Ints  # [vehicle]
    travel: Ints  # [from place, to place], without traffic
    handling: int
    has_setups: bool
    family: Ints  # [operation], from 1; 0 is a machine's state before its first operation
    setup: Ints  # [machine, family before, family next]
    own_setup: Ints  # [operation, machine], added to the family's
    pausable: Ints  # [operation, machine], whether work and setup may span a planned stop
    hours: Hours
    first_downtime: Ints
    downtime: Ints  # rows of start and end, sorted and disjoint for each machine

    def tardiness(self, finish: Sequence[int] | Ints) -> int:
        """The total tardiness of the jobs, given when each task ends."""
        job_finish = np.zeros_like(self.due)
        np.maximum.at(job_finish, self.job, finish)
        return int(np.maximum(job_finish - self.due, 0).sum())


@inline
def pickup_place(shop: Shop, machines: Ints, transport: int) -> int:
    source = shop.source[transport]
    return int(shop.origin[transport] if source == NONE else shop.machine_place[machines[source]])


@inline
def drop_place(shop: Shop, machines: Ints, transport: int) -> int:
    target = shop.target[transport]
    place = shop.destination[transport] if target == NONE else shop.machine_place[machines[target]]
    return int(place)


def build_shop(scenario: Scenario, names: Names, roadmap: Roadmap) -> Shop:
    """Turn a scenario's work into arrays."""
    ticks = scenario.clock.ticks
    operations = [operation for job in scenario.jobs for operation in job.operations]
    machine_index = {machine.name: index for index, machine in enumerate(scenario.machines)}
    duration = np.full((len(operations), len(machine_index)), NONE, np.int64)
    for row, operation in zip(duration, operations, strict=True):
        for machine, time in operation.machines.items():
            row[machine_index[machine]] = ticks(time)
    job = [index for index, each in enumerate(scenario.jobs) for _ in each.operations]
    arcs = _arcs(scenario)
    transports = arcs if scenario.layout else []
    job += [job[max(arc)] for arc in transports]
    predecessors, successors = _neighbours(len(operations), arcs, carried=bool(transports))
    places = {node: place for place, node in enumerate(names.places)}
    stations = scenario.layout.stations if scenario.layout else {}
    station_place = {name: places[stations[name]] for name in scenario.used_stations}
    family, setup = _setups(scenario)
    first_downtime, downtime = _lists(_downtime(scenario))
    return Shop(
        len(operations),
        duration,
        *_lists([np.flatnonzero(row != NONE).tolist() for row in duration]),
        *_lists(predecessors),
        *_lists(successors),
        job=_ints(job),
        release=_ints([ticks(scenario.jobs[index].release) for index in job]),
        wait=np.zeros(len(job), np.int64),
        weight=np.ones(len(scenario.jobs), np.int64),
        due=_ints([NEVER if each.due is None else ticks(each.due) for each in scenario.jobs]),
        minimise_tardiness=scenario.objective == "tardiness",
        source=_ints([source for source, _ in transports]),
        target=_ints([target for _, target in transports]),
        origin=np.zeros(len(transports), np.int64),
        destination=np.full(len(transports), station_place.get(UNLOAD, NONE), np.int64),
        machine_place=_ints([station_place.get(name, 0) for name in machine_index]),
        load_place=0,
        unload_place=station_place.get(UNLOAD, NONE),
        start_place=_ints([places[node] for node in scenario.parking.starts]),
        travel=np.ascontiguousarray(roadmap.distance[:, roadmap.place_node].T),
        handling=ticks(scenario.fleet.handling_time),
        has_setups=bool(setup.any()),
        family=family,
        setup=setup,
        own_setup=np.zeros_like(duration),
        pausable=np.zeros_like(duration),
        hours=build_hours([[(a, b) for a, b in spans] for spans in _downtime(scenario)]),
        first_downtime=first_downtime,
        downtime=downtime.reshape(-1, 2),
    )


def _ints(values: Sequence[object]) -> Ints:
    return np.array(values, np.int64)


def _lists(lists: Sequence[Sequence[object]]) -> tuple[Ints, Ints]:
    return _ints([0, *accumulate(map(len, lists))]), _ints(list(chain.from_iterable(lists)))


def _arcs(scenario: Scenario) -> list[tuple[int, int]]:
    """Each (before, after) pair of operations, with NONE for the load and unload stations."""
    arcs: list[tuple[int, int]] = []
    first = 0
    for job in scenario.jobs:
        index = {step.name: first + offset for offset, step in enumerate(job.operations)}
        followed = {name for step in job.operations for name in step.after}
        for step in job.operations:
            arcs += [(index[name], index[step.name]) for name in step.after]
            if not step.after and scenario.layout:
                arcs.append((NONE, index[step.name]))
            if step.name not in followed and UNLOAD in scenario.used_stations:
                arcs.append((index[step.name], NONE))
        first += len(index)
    return arcs


def _neighbours(
    operations: int, arcs: list[tuple[int, int]], carried: bool
) -> tuple[list[list[int]], list[list[int]]]:
    tasks = operations + (len(arcs) if carried else 0)
    predecessors: list[list[int]] = [[] for _ in range(tasks)]
    successors: list[list[int]] = [[] for _ in range(tasks)]
    for task, (source, target) in enumerate(arcs, operations):
        for before, after in [(source, task), (task, target)] if carried else [(source, target)]:
            if NONE not in (before, after):
                predecessors[after].append(before)
                successors[before].append(after)
    return predecessors, successors


def _setups(scenario: Scenario) -> tuple[Ints, Ints]:
    """Number the families that some setup names; all the others share the number 1."""
    named = {name for machine in scenario.machines for pair in machine.setups for name in pair}
    families = [step.family or job.family for job in scenario.jobs for step in job.operations]
    used = dict.fromkeys(name for name in families if name is not None and name in named)
    number: dict[str | None, int] = {name: index for index, name in enumerate(used, 2)}
    family = [number.get(name, 1) for name in families]
    number[None] = 0
    setup = np.zeros((len(scenario.machines), len(used) + 2, len(used) + 2), np.int64)
    for table, machine in zip(setup, scenario.machines, strict=True):
        for (before, following), time in machine.setups.items():
            if before in number and following in number:
                table[number[before], number[following]] = scenario.clock.ticks(time)
    return _ints(family), setup


def _downtime(scenario: Scenario) -> list[list[list[int]]]:
    merged: list[list[list[int]]] = []
    for machine in scenario.machines:
        spans: list[list[int]] = []
        for start, end in sorted(tuple(map(scenario.clock.ticks, s)) for s in machine.downtime):
            if spans and start <= spans[-1][1]:
                spans[-1][1] = max(spans[-1][1], end)
            elif start < end:
                spans.append([start, end])
        merged.append(spans)
    return merged
