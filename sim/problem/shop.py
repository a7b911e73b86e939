"""A scenario's work as the arrays that kernels read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scenarios.clock import exact
from scenarios.scenario import Machine, Scenario
from scenarios.validation.calendars import find_misfits
from shopweave_base.compiling import Ints, by_reference, shared
from sim.problem.chromosome import NEAREST, Chromosome
from sim.problem.hours import Hours, build_hours
from sim.problem.roadmap import NEVER, NONE, Names, Roadmap

TaskName = tuple[str | None, ...]
Flags = NDArray[np.bool_]


@by_reference
class Shop(NamedTuple):
    """The work, in ticks and indices.

    A *task* is an operation (0 to `operations` - 1, in the scenario's order) or a transport
    (`operations` + its own number). With a layout, a transport lies on every precedence arc, even
    where the machines chosen make it needless. Without one there are no transports, and
    operations follow each other directly. A job that is only carried is one transport.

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
    weight: Ints  # [job], a factor on its tardiness, times the scenario's `weight_scale`
    minimise_tardiness: bool  # also where energy comes second to it
    minimise_energy: bool
    source: Ints  # [transport], the operation that it follows, or NONE from its job's origin
    target: Ints  # [transport], the operation that it feeds, or NONE to its job's destination
    origin: Ints  # [transport], the place of its pickup where it has no source
    destination: Ints  # [transport], the place of its drop where it has no target
    machine_place: Ints
    start_place: Ints  # [vehicle]
    travel: Ints  # [from place, to place], of the quickest type and without traffic
    handling: int  # of the quickest type
    is_mixed: bool  # whether vehicles differ in their times, or in what they can carry
    may_carry: Flags  # [job, vehicle], if it is mixed
    can_make: Flags  # [vehicle, from place, to place], by its lanes and its battery
    has_setups: bool
    family: Ints  # [operation], from 1; 0 is a machine's state before its first operation
    setup: Ints  # [machine, family before, family next]
    own_setup: Ints  # [operation, machine], added to the family's
    pausable: Ints  # [operation, machine], whether work and setup may span a planned stop
    hours: Hours

    def completion(self, finish: Sequence[int] | Ints) -> Ints:
        """When each job is complete, given when each task ends. Needless ones may be NONE."""
        completion = np.zeros_like(self.due)
        ends = np.asarray(finish, np.int64) + self.wait
        np.maximum.at(completion, self.job, np.maximum(ends, self.release))
        return completion


class _Arc(NamedTuple):
    """Two operations of a job that follow each other; NONE stands for one of the job's ends."""

    source: int
    target: int
    job: int


@shared
def pickup_place(shop: Shop, machines: Ints, transport: int) -> int:
    source = shop.source[transport]
    return int(shop.origin[transport] if source == NONE else shop.machine_place[machines[source]])


@shared
def drop_place(shop: Shop, machines: Ints, transport: int) -> int:
    target = shop.target[transport]
    place = shop.destination[transport] if target == NONE else shop.machine_place[machines[target]]
    return int(place)


def transport_places(shop: Shop, machines: Ints) -> tuple[Ints, Ints]:
    """`pickup_place` and `drop_place` of every transport."""
    place = np.append(shop.machine_place[machines], NONE)
    pickup = np.where(shop.source == NONE, shop.origin, place[shop.source])
    return pickup, np.where(shop.target == NONE, shop.destination, place[shop.target])


@shared
def can_carry(shop: Shop, vehicle: int, transport: int, pickup: int, drop: int) -> bool:
    if not shop.is_mixed or pickup == drop:
        return True
    job = shop.job[shop.operations + transport]
    return bool(shop.may_carry[job, vehicle] and shop.can_make[vehicle, pickup, drop])


def able_vehicles(shop: Shop, machines: Ints) -> Flags:
    """`can_carry` by [transport, vehicle]."""
    if not shop.is_mixed:
        return np.ones((len(shop.source), len(shop.start_place)), np.bool_)
    pickup, drop = transport_places(shop, machines)
    able = shop.may_carry[shop.job[shop.operations :]] & shop.can_make[:, pickup, drop].T
    return np.asarray(able | (pickup == drop)[:, None])


def as_planned(shop: Shop, chromosome: Chromosome) -> Ints:
    """The vehicles as the planner reads them: NEAREST for each that cannot make its trip."""
    vehicles = chromosome.vehicles
    if not shop.is_mixed:
        return vehicles
    able = able_vehicles(shop, chromosome.machines)[np.arange(len(vehicles)), vehicles]
    return np.where(able, vehicles, NEAREST)


def options_of(shop: Shop, operation: int) -> Ints:
    return shop.options[shop.first_option[operation] : shop.first_option[operation + 1]]


def transports_into(shop: Shop, operation: int) -> list[int]:
    """As tasks."""
    first, end = shop.first_predecessor[operation : operation + 2]
    return [task for task in shop.predecessors[first:end].tolist() if task >= shop.operations]


def restricted(shop: Shop, allowed: Flags) -> Shop:
    """With only the machines that are `allowed`, by [operation, machine]."""
    duration = np.where(allowed, shop.duration, NONE)
    first, options = _lists([np.flatnonzero(row != NONE).tolist() for row in duration])
    return shop._replace(duration=duration, first_option=first, options=options)


def parts_lying_at(shop: Shop, parts: Mapping[int, tuple[int, int]]) -> Shop:
    """With these transport tasks starting at a (place, tick), where their parts were left."""
    source, origin, release = shop.source.copy(), shop.origin.copy(), shop.release.copy()
    for task, (place, tick) in parts.items():
        source[task - shop.operations], origin[task - shop.operations] = NONE, place
        release[task] = max(release[task], tick)
    return shop._replace(source=source, origin=origin, release=release)


def task_names(scenario: Scenario) -> list[TaskName]:
    """(job, operation) for each operation, then (job, after, before) for each transport."""
    steps = [(job.name, step.name) for job in scenario.jobs for step in job.operations]
    names = [*(name for _, name in steps), None]  # None is for NONE.
    arcs = _arcs(scenario) if scenario.layout else []
    return [*steps, *((scenario.jobs[job].name, names[a], names[b]) for a, b, job in arcs)]


def build_shop(scenario: Scenario, names: Names, roadmap: Roadmap) -> Shop:
    """Turn a scenario's work into arrays."""
    ticks, jobs = scenario.clock.ticks, scenario.jobs
    waits = [ticks(step.wait) for job in jobs for step in job.operations]
    arcs = _arcs(scenario)
    transports = arcs if scenario.layout else []
    job = [index for index, each in enumerate(jobs) for _ in each.operations]
    job += [arc.job for arc in transports]
    predecessors, successors = _neighbours(len(waits), arcs, carried=bool(transports))
    places = {node: place for place, node in enumerate(names.places)}
    stations = scenario.layout.stations if scenario.layout else {}
    place = {name: places[stations[name]] for name in scenario.used_stations}
    ends = [scenario.ends(jobs[arc.job]) for arc in transports]
    duration, own_setup, pausable = _option_tables(scenario)
    family, setup = _family_setups(scenario)
    may_carry, can_make = _carriers(scenario, names)
    return Shop(
        len(waits),
        duration,
        *_lists([np.flatnonzero(row != NONE).tolist() for row in duration]),
        *_lists(predecessors),
        *_lists(successors),
        job=_ints(job),
        release=_ints([ticks(jobs[index].release) for index in job]),
        wait=_ints(waits + [0] * len(transports)),
        # Rounded down where they do not come out whole, so that a lower bound stays one.
        weight=_ints([int(exact(each.weight) * scenario.weight_scale) for each in jobs]),
        due=_ints([NEVER if each.due is None else ticks(each.due) for each in jobs]),
        minimise_tardiness=scenario.objective != "makespan",
        minimise_energy=scenario.objective == "energy",
        source=_ints([arc.source for arc in transports]),
        target=_ints([arc.target for arc in transports]),
        origin=_ints([place[origin] for origin, _ in ends]),
        destination=_ints([place[end] if end else NONE for _, end in ends]),
        machine_place=_ints([place.get(machine.name, 0) for machine in scenario.machines]),
        start_place=_ints([places[node] for node in scenario.parking.starts]),
        travel=np.ascontiguousarray(roadmap.distance[:, :, roadmap.place_node].min(axis=0).T),
        handling=min(spec.handling for spec in scenario.specs),
        is_mixed=len(scenario.specs) > 1 or not (may_carry.all() and can_make.all()),
        may_carry=may_carry,
        can_make=can_make,
        has_setups=bool(setup.any() or own_setup.any()),
        family=family,
        setup=setup,
        own_setup=own_setup,
        pausable=pausable,
        hours=working_hours(scenario, scenario.machines),
    )


def _ints(values: Sequence[object]) -> Ints:
    return np.array(values, np.int64)


def _lists(lists: Sequence[Sequence[object]]) -> tuple[Ints, Ints]:
    return _ints([0, *accumulate(map(len, lists))]), _ints(list(chain.from_iterable(lists)))


def _arcs(scenario: Scenario) -> list[_Arc]:
    arcs: list[_Arc] = []
    first, has_floor = 0, scenario.layout is not None
    for number, job in enumerate(scenario.jobs):
        index = {step.name: first + offset for offset, step in enumerate(job.operations)}
        followed = {name for step in job.operations for name in step.after}
        leaves = has_floor and scenario.ends(job)[1] is not None
        if leaves and not job.operations:
            arcs.append(_Arc(NONE, NONE, number))
        for step in job.operations:
            arcs += [_Arc(index[name], index[step.name], number) for name in step.after]
            if has_floor and not step.after:
                arcs.append(_Arc(NONE, index[step.name], number))
            if leaves and step.name not in followed:
                arcs.append(_Arc(index[step.name], NONE, number))
        first += len(index)
    return arcs


def _neighbours(
    operations: int, arcs: list[_Arc], carried: bool
) -> tuple[list[list[int]], list[list[int]]]:
    tasks = operations + (len(arcs) if carried else 0)
    predecessors: list[list[int]] = [[] for _ in range(tasks)]
    successors: list[list[int]] = [[] for _ in range(tasks)]
    for task, (source, target, _) in enumerate(arcs, operations):
        for before, after in [(source, task), (task, target)] if carried else [(source, target)]:
            if NONE not in (before, after):
                predecessors[after].append(before)
                successors[before].append(after)
    return predecessors, successors


def _option_tables(scenario: Scenario) -> tuple[Ints, Ints, Ints]:
    """By [operation, machine]: the duration or NONE, the own setup, and whether it may pause."""
    ticks, machines = scenario.clock.ticks, scenario.machines
    steps = [(job.name, step) for job in scenario.jobs for step in job.operations]
    columns = {machine.name: column for column, machine in enumerate(machines)}
    misfits = {(each.job.name, each.step.name, each.machine) for each in find_misfits(scenario)}
    duration = np.full((len(steps), len(machines)), NONE, np.int64)
    own_setup, pausable = np.zeros_like(duration), np.zeros_like(duration)
    for row, (job, step) in enumerate(steps):
        for name, time in step.machines.items():
            if (job, step.name, name) not in misfits:
                cell = row, columns[name]
                duration[cell], own_setup[cell] = ticks(time), ticks(step.setup.get(name, 0))
                pausable[cell] = step.pauses_on(machines[columns[name]])
    return duration, own_setup, pausable


def _family_setups(scenario: Scenario) -> tuple[Ints, Ints]:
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
    return np.array(family, np.int64), setup


def working_hours(scenario: Scenario, machines: Sequence[Machine]) -> Hours:
    ticks, single, weekly, week = scenario.clock.ticks, [], [], 1
    for machine in machines:
        stops = [(ticks(start), ticks(end)) for start, end in machine.downtime]
        hours = scenario.hours_off.get(machine.name)
        single.append(stops + hours.on_holidays if hours else stops)
        weekly.append(hours.weekly if hours else [])
        week = hours.week if hours else week
    return build_hours(single, weekly, week)


def _carriers(scenario: Scenario, names: Names) -> tuple[Flags, Flags]:
    """By [job, vehicle], and by [vehicle, from place, to place]. Empty if no rule limits them."""
    if not (scenario.layout and (scenario.fleet.types or scenario.has_batteries)):
        return np.ones((0, 0), np.bool_), np.ones((0, 0, 0), np.bool_)
    types = [spec.name for spec in scenario.vehicle_specs]
    may_carry = [
        [not job.carriers or name in job.carriers for name in types] for job in scenario.jobs
    ]
    stops = {scenario.layout.stations[name] for name in scenario.used_stations}
    trips = {
        reach: [
            [a == b or not {a, b} <= stops or reach.can_make(a, b) for b in names.places]
            for a in names.places
        ]
        for reach in set(scenario.reach)
    }
    return np.array(may_carry), np.array([trips[reach] for reach in scenario.reach])
