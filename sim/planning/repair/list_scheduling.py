"""List scheduling: whoever is free takes the task of highest priority, or a ready one meanwhile.

It orders the open tasks and names their vehicles, and leaves machines as they are. It knows the
closed lanes but no traffic, so its times only serve to compare orders. The planner does the rest.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import Ints, Record, Records, by_reference, inline, kernel, record
from sim.planning.decoding import Cost, cost
from sim.planning.situation import MACHINE, Situation, slowed
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NEVER, NONE, Roadmap
from sim.problem.score import with_energy
from sim.problem.shop import Shop, can_carry, drop_place, pickup_place
from sim.problem.timing import carrying_time, latest_start, operation_times, ready_time, setup_time

MOST_WEIGHED = 64  # transports for one choice. A huge shop has thousands that are ready.

UNKNOWN, QUEUED, PLACED = range(3)
# A task is QUEUED once it is known when it is `ready`, and links to the `next` by priority.
TASK = record("state ready next", indices="pickup drop")
# Each machine has a queue. Then come the fleet's, and one for the transports that leave no choice.
# Its `choice` would `start` then, on that `vehicle`. It is `stale` if it must choose again.
QUEUE = record("first stale choice start vehicle")
FLEET, SETTLED = -2, -1
# A vehicle after its last trip.
CARRIER = record("time cargo resumes drawn", indices="node")


class Rule(NamedTuple):
    """The first `choices` tasks go by priority. The others follow as the chromosome has them."""

    priority: Ints  # [task], the least first
    choices: int


@by_reference
class ListSchedule(NamedTuple):
    """The memory of list scheduling, and what it found."""

    order: Ints
    vehicles: Ints  # [transport]
    start: Ints  # [task]
    finish: Ints
    setup_start: Ints  # [operation], in good time rather than at once
    job_finish: Ints
    tasks: Records
    queues: Records
    machines: Records
    carriers: Records
    arrivals: Ints  # [vehicle, node], before which blockages keep it from there
    following: Ints  # [node], the next one whose exits are still to try


def new_list_schedule(shop: Shop, roadmap: Roadmap) -> ListSchedule:
    tasks, machines, vehicles = len(shop.job), len(shop.machine_place), len(shop.start_place)
    sizes = (tasks, len(shop.source), tasks, tasks, shop.operations, len(shop.due))
    return ListSchedule._make(
        (
            *(np.zeros(size, np.int64) for size in sizes),
            np.zeros(tasks, TASK),
            np.zeros(machines + 2, QUEUE),
            np.zeros(machines, MACHINE),
            np.zeros(vehicles, CARRIER),
            np.zeros((vehicles, roadmap.nodes), np.int64),
            np.zeros(roadmap.nodes, np.int64),
        )
    )


@kernel
def find_arrivals(roadmap: Roadmap, situation: Situation, schedule: ListSchedule) -> None:
    """Fill in `schedule.arrivals`, by Bellman-Ford's method for each vehicle."""
    lanes, arrivals, following = situation.lanes, schedule.arrivals, schedule.following
    for vehicle in range(len(arrivals)):
        state, kind = situation.vehicles[vehicle], roadmap.specs[vehicle].type
        for node in range(roadmap.nodes):
            arrivals[vehicle, node], following[node] = NEVER, NONE
        node = last = state.node
        arrivals[vehicle, node] = state.ready
        while node != NONE:
            for index in range(roadmap.first_exit[kind, node], roadmap.first_exit[kind, node + 1]):
                way = roadmap.exits[index]
                target = way.target
                depart = max(arrivals[vehicle, node], lanes.closed_until[way.lane])
                arrival = max(depart, lanes.slow_until[way.lane]) + way.time
                if depart < lanes.slow_until[way.lane]:
                    arrival = min(arrival, depart + slowed(lanes, way.lane, way.time))
                if arrival < arrivals[vehicle, target]:
                    arrivals[vehicle, target] = arrival
                    if following[target] == NONE and target != last:
                        following[last], last = target, np.int64(target)
            tried, node = node, following[node]
            following[tried] = NONE


@kernel
def list_schedule(
    shop: Shop,
    roadmap: Roadmap,
    situation: Situation,
    chromosome: Chromosome,
    rule: Rule,
    schedule: ListSchedule,
) -> Cost:
    """Place the chromosome's tasks, which must be all that are open, in the order of time."""
    _begin(shop, situation, chromosome, schedule)
    for task in chromosome.order[::-1] if rule.choices else chromosome.order[:0]:
        _offer(shop, situation, chromosome, rule, schedule, task)
    follows = 0
    for position in range(len(chromosome.order)):
        task = vehicle = NONE
        if position < rule.choices:
            task, vehicle = _choose(shop, roadmap, schedule)
        while task == NONE or schedule.tasks[task].state == PLACED:
            task, follows = chromosome.order[follows], follows + 1
        row = schedule.tasks[task]
        row.state, schedule.order[position] = PLACED, task
        row.ready = max(situation.now, ready_time(shop, schedule.finish, task))
        if task < shop.operations:
            _place_operation(shop, schedule, task, chromosome.machines[task])
        else:
            _place_transport(shop, roadmap, schedule, task, vehicle)
        for index in range(shop.first_successor[task], shop.first_successor[task + 1]):
            if position < rule.choices:
                _offer(shop, situation, chromosome, rule, schedule, shop.successors[index])
    objective, makespan, total, _ = cost(shop, schedule.finish, schedule.job_finish, 0)
    drawn = 0
    for vehicle in range(len(schedule.carriers)):
        drawn += schedule.carriers[vehicle].drawn + roadmap.specs[vehicle].idle * makespan
    return with_energy(shop, objective, drawn, 0), makespan, total, 0


@inline
def _begin(
    shop: Shop, situation: Situation, chromosome: Chromosome, schedule: ListSchedule
) -> None:
    for task in range(len(schedule.tasks)):
        schedule.start[task] = schedule.finish[task] = situation.finish[task]
        schedule.tasks[task].state = UNKNOWN if situation.finish[task] == NONE else PLACED
    for transport in range(len(schedule.vehicles)):
        row = schedule.tasks[shop.operations + transport]
        row.pickup = pickup_place(shop, chromosome.machines, transport)
        row.drop = drop_place(shop, chromosome.machines, transport)
        schedule.vehicles[transport] = chromosome.vehicles[transport]
    for queue in schedule.queues:
        queue.first, queue.stale = NONE, True
    for machine in range(len(schedule.machines)):
        schedule.machines[machine] = situation.machines[machine]
    for vehicle in range(len(schedule.carriers)):
        state, carrier = situation.vehicles[vehicle], schedule.carriers[vehicle]
        carrier.node, carrier.time, carrier.cargo = state.node, state.ready, state.cargo
        carrier.resumes, carrier.drawn = state.resumes, 0
        if state.cargo != NONE:
            schedule.vehicles[state.cargo] = vehicle


@inline
def _is_aboard(shop: Shop, schedule: ListSchedule, task: int) -> bool:
    transport = task - shop.operations
    return bool(schedule.carriers[schedule.vehicles[transport]].cargo == transport)


@inline
def _offer(
    shop: Shop,
    situation: Situation,
    chromosome: Chromosome,
    rule: Rule,
    schedule: ListSchedule,
    task: int,
) -> None:
    """Queue a task if it is known when it is ready.

    A machine also sees the parts that are only waiting for a vehicle, as if one came at once.
    """
    while task != NONE and schedule.tasks[task].state != PLACED:
        for index in range(shop.first_predecessor[task], shop.first_predecessor[task + 1]):
            if schedule.finish[shop.predecessors[index]] == NONE:
                return
        row, fed = schedule.tasks[task], NONE
        row.ready = max(situation.now, ready_time(shop, schedule.finish, task))
        if task < shop.operations:
            queue = schedule.queues[chromosome.machines[task]]
        else:
            is_settled = row.pickup == row.drop or _is_aboard(shop, schedule, task)
            queue = schedule.queues[SETTLED if is_settled else FLEET]
            schedule.finish[task] = row.ready + carrying_time(shop, row.pickup, row.drop)
            fed = shop.target[task - shop.operations]
        if row.state == UNKNOWN:
            _enqueue(rule, schedule.tasks, queue, task)
        queue.stale, task = True, fed


@inline
def _enqueue(rule: Rule, tasks: Records, queue: Record, task: int) -> None:
    before, after = NONE, queue.first
    while after != NONE and rule.priority[after] < rule.priority[task]:
        before, after = after, tasks[after].next
    tasks[task].state, tasks[task].next = QUEUED, after
    if before == NONE:
        queue.first = task
    else:
        tasks[before].next = task


@inline
def _dequeue(tasks: Records, queue: Record, task: int) -> None:
    before, after = NONE, queue.first
    while after != task:
        before, after = after, tasks[after].next
    if before == NONE:
        queue.first = tasks[task].next
    else:
        tasks[before].next = tasks[task].next
    queue.stale = True


@inline
def _choose(shop: Shop, roadmap: Roadmap, schedule: ListSchedule) -> tuple[int, int]:
    """Of all the queues' choices, the task that starts first, and its vehicle or NONE."""
    queues = schedule.queues
    task = queues[SETTLED].first
    if task != NONE:
        _dequeue(schedule.tasks, queues[SETTLED], task)
        queues[FLEET].stale = True
        return task, NONE
    if queues[FLEET].stale:
        _choose_transport(shop, roadmap, schedule)
    first = FLEET
    for machine in range(len(schedule.machines)):
        if queues[machine].stale:
            _choose_operation(shop, schedule, machine)
        if queues[machine].start < queues[first].start:
            first = machine
    queue = queues[first]
    if queue.start >= NEVER:
        return NONE, NONE
    _dequeue(schedule.tasks, queue, queue.choice)
    return queue.choice, queue.vehicle


@inline
def _is_worth(delay: int, time: int) -> bool:
    """Whether a task that takes `time` may go before one of higher priority, and `delay` that.

    It may if the greater part of it would otherwise be spent waiting.
    """
    return delay <= 0 or 2 * delay < time


@inline
def _choose_operation(shop: Shop, schedule: ListSchedule, machine: int) -> None:
    queue, state = schedule.queues[machine], schedule.machines[machine]
    queue.stale, queue.choice, queue.start, queue.vehicle = False, NONE, NEVER, NONE
    task, finish = queue.first, NEVER
    while task != NONE:
        row = schedule.tasks[task]
        if row.ready < queue.start:
            setup = _setup(shop, machine, state, task)
            start, end = _span(shop, machine, state.free, setup, row.ready, task)
            goes_first = queue.choice == NONE
            if not goes_first and start < queue.start:
                other = queue.choice
                change = setup_time(shop, machine, shop.family[task], other)
                delay = _span(shop, machine, end, change, queue.start, other)[1] - finish
                time = setup + shop.duration[task, machine]
                goes_first = _is_worth(delay, time)
            if goes_first:
                queue.choice, queue.start, finish = task, start, end
        task = row.next
    if queue.choice != NONE and not _has_its_parts(shop, schedule, queue.choice):
        queue.start = NEVER  # It chooses again when the part has its vehicle.


@inline
def _has_its_parts(shop: Shop, schedule: ListSchedule, task: int) -> bool:
    for index in range(shop.first_predecessor[task], shop.first_predecessor[task + 1]):
        if schedule.tasks[shop.predecessors[index]].state != PLACED:
            return False
    return True


@inline
def _setup(shop: Shop, machine: int, state: Record, operation: int) -> int:
    """A setup that was made for another operation is given up, but leaves its family."""
    if state.prepared == operation:
        return 0
    family = state.family if state.prepared == NONE else shop.family[state.prepared]
    return setup_time(shop, machine, family, operation)


@inline
def _span(
    shop: Shop, machine: int, free: int, setup: int, ready: int, operation: int
) -> tuple[int, int]:
    work, pausable = shop.duration[operation, machine], shop.pausable[operation, machine]
    return operation_times(shop.hours, machine, free, setup, ready, work, pausable)[1:]


@inline
def _place_operation(shop: Shop, schedule: ListSchedule, operation: int, machine: int) -> None:
    state, ready = schedule.machines[machine], schedule.tasks[operation].ready
    setup = _setup(shop, machine, state, operation)
    start, end = _span(shop, machine, state.free, setup, ready, operation)
    schedule.start[operation], schedule.finish[operation] = start, end
    # With as long again to spare, in case the part is early.
    in_time = latest_start(shop.hours, machine, start, 2 * setup, True) if setup else start
    if setup and not shop.pausable[operation, machine]:
        in_time = min(in_time, latest_start(shop.hours, machine, start, setup, False))
    schedule.setup_start[operation] = max(state.free, in_time)
    state.free, state.family, state.prepared = end, shop.family[operation], NONE


@inline
def _choose_transport(shop: Shop, roadmap: Roadmap, schedule: ListSchedule) -> None:
    queue = schedule.queues[FLEET]
    queue.stale, queue.choice, queue.start = False, NONE, NEVER
    task, finish, weighed = queue.first, NEVER, 0
    while task != NONE and weighed < MOST_WEIGHED:
        row = schedule.tasks[task]
        if row.ready < queue.start:
            weighed += 1
            vehicle, start, end = _first_to_deliver(shop, roadmap, schedule, task)
            goes_first = queue.choice == NONE
            if not goes_first and start < queue.start:
                carrier = schedule.carriers[vehicle]
                node, free = carrier.node, carrier.time
                way = roadmap.distance[roadmap.specs[vehicle].type, row.pickup, node]
                carrier.node, carrier.time = roadmap.place_node[row.drop], end
                delay = _first_to_deliver(shop, roadmap, schedule, queue.choice)[2] - finish
                carrier.node, carrier.time = node, free
                goes_first = _is_worth(delay, way + end - start)
            if goes_first:
                queue.choice, queue.start, queue.vehicle, finish = task, start, vehicle, end
        task = row.next


@inline
def _first_to_deliver(
    shop: Shop, roadmap: Roadmap, schedule: ListSchedule, task: int
) -> tuple[int, int, int]:
    """That vehicle, and when it would begin and end. Of several, the one that is nearest."""
    row, best = schedule.tasks[task], (NEVER, NEVER, 0, NEVER)
    for vehicle in range(len(schedule.carriers)):
        if can_carry(shop, vehicle, task - shop.operations, row.pickup, row.drop):
            way, start, end = _trip(roadmap, schedule, row, vehicle)
            if (end, way) < (best[0], best[1]):
                best = end, way, vehicle, start
    return best[2], best[3], best[0]


@inline
def _trip(
    roadmap: Roadmap, schedule: ListSchedule, row: Record, vehicle: int
) -> tuple[int, int, int]:
    """The empty way to a part, the start of loading and the end of unloading.

    It loads no sooner than it could get through, so that it is free for other work until then.
    """
    carrier, spec = schedule.carriers[vehicle], roadmap.specs[vehicle]
    pickup, drop = roadmap.place_node[row.pickup], roadmap.place_node[row.drop]
    way = roadmap.distance[spec.type, row.pickup, carrier.node]
    carry = spec.handling + roadmap.distance[spec.type, row.drop, pickup]
    start = max(row.ready, max(carrier.time, carrier.resumes) + way)
    start = max(start, schedule.arrivals[vehicle, pickup], schedule.arrivals[vehicle, drop] - carry)
    return way, start, start + carry + spec.handling


@inline
def _place_transport(
    shop: Shop, roadmap: Roadmap, schedule: ListSchedule, task: int, vehicle: int
) -> None:
    """On the `vehicle`, or with NONE on the one that it has."""
    row, transport = schedule.tasks[task], task - shop.operations
    is_aboard = _is_aboard(shop, schedule, task)
    if row.pickup == row.drop and not is_aboard:
        schedule.start[task] = schedule.finish[task] = row.ready
        return
    if vehicle == NONE:
        vehicle = schedule.vehicles[transport]
    carrier, spec = schedule.carriers[vehicle], roadmap.specs[vehicle]
    origin = np.int64(carrier.node) if is_aboard else roadmap.place_node[row.pickup]
    drop, drive = roadmap.place_node[row.drop], roadmap.distance[spec.type, row.drop, origin]
    if is_aboard:
        way, start = 0, row.ready
        end = max(carrier.time + drive, schedule.arrivals[vehicle, drop]) + spec.handling
    else:
        way, start, end = _trip(roadmap, schedule, row, vehicle)
    schedule.vehicles[transport], schedule.start[task], schedule.finish[task] = vehicle, start, end
    carrier.drawn += (spec.drive - spec.idle) * way + (spec.loaded - spec.idle) * drive
    carrier.node, carrier.time, carrier.cargo = drop, end, NONE
