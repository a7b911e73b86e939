"""When a plan will finish if everyone keeps route and order, given what is known now."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import Ints, Record, Records, inline, kernel, record
from sim.planning.decoding import Cost, cost
from sim.planning.plan import DRIVE, KIND, RESOURCE, SUBJECT, TIME, TURN, Plan
from sim.planning.reservations import ARRIVE, ENTER, LOAD
from sim.planning.situation import Situation, slowed
from sim.problem.roadmap import NEVER, NONE, Roadmap
from sim.problem.shop import Shop
from sim.problem.timing import operation_times, ready_time, setup_time

# A node or lane: whose `turn` is next, since when it is `free` (NONE while held), and who left it.
GATE = record("turn free left_by")
# A vehicle or machine: its `next` row in the plan, when it can act, and the resource that it has
# `held` or the family that it last made.
PROGRESS = record("next time held")


class Forecast(NamedTuple):
    """The memory of a forecast, and what it found."""

    gates: Records
    vehicles: Records
    machines: Records
    start: Ints  # [task]
    finish: Ints
    job_finish: Ints
    hindered: Ints  # [resource], whether a blockage on it holds a vehicle up


def new_forecast(shop: Shop, roadmap: Roadmap) -> Forecast:
    sizes = (len(shop.job), len(shop.job), len(shop.due), roadmap.resources)
    return Forecast(
        np.zeros(roadmap.resources, GATE),
        np.zeros(len(shop.start_place), PROGRESS),
        np.zeros(len(shop.machine_place), PROGRESS),
        *(np.zeros(size, np.int64) for size in sizes),
    )


@kernel
def predict(
    shop: Shop, roadmap: Roadmap, situation: Situation, plan: Plan, done: Ints, forecast: Forecast
) -> Cost:
    """Play out the rest of a plan. `done` counts each vehicle's steps, then each machine's."""
    _begin(roadmap, situation, plan, done, forecast)
    moved = True
    while moved:
        moved = False
        for vehicle in range(len(forecast.vehicles)):
            while _take_step(shop, roadmap, situation, plan, forecast, vehicle):
                moved = True
        for machine in range(len(forecast.machines)):
            while _run_operation(shop, situation, plan, forecast, machine):
                moved = True
    for task in plan.chromosome.order:
        if plan.start[task] == NONE:
            forecast.start[task] = forecast.finish[task] = ready_time(shop, forecast.finish, task)
    parked = 0
    for vehicle in range(len(forecast.vehicles) if roadmap.has_traffic else 0):
        parked += forecast.vehicles[vehicle].time
    return cost(shop, forecast.finish, forecast.job_finish, parked)


@inline
def _begin(
    roadmap: Roadmap, situation: Situation, plan: Plan, done: Ints, forecast: Forecast
) -> None:
    for task in range(len(forecast.finish)):
        forecast.start[task] = NONE
        forecast.finish[task] = situation.finish[task]
    for resource in range(roadmap.resources):
        gate = forecast.gates[resource]
        gate.turn = NEVER
        gate.free = forecast.hindered[resource] = 0
        gate.left_by = NONE
    for vehicle in range(len(forecast.vehicles)):
        state, progress = situation.vehicles[vehicle], forecast.vehicles[vehicle]
        progress.next = plan.first_step[vehicle] + done[vehicle]
        progress.time = state.ready
        progress.held = state.node if state.lane == NONE else state.lane
        forecast.gates[progress.held].free = NONE
        for row in range(progress.next, plan.first_step[vehicle + 1]):
            if plan.steps[row, RESOURCE] != NONE:
                gate = forecast.gates[plan.steps[row, RESOURCE]]
                gate.turn = min(gate.turn, plan.steps[row, TURN])
    for machine in range(len(forecast.machines)):
        progress = forecast.machines[machine]
        progress.next = plan.first_in_sequence[machine] + done[len(forecast.vehicles) + machine]
        progress.time = situation.machines[machine].free
        progress.held = situation.machines[machine].family


@inline
def _take_step(
    shop: Shop, roadmap: Roadmap, situation: Situation, plan: Plan, forecast: Forecast, vehicle: int
) -> bool:
    progress = forecast.vehicles[vehicle]
    if progress.next == plan.first_step[vehicle + 1]:
        return False
    step = plan.steps[progress.next]
    time = max(progress.time, step[TIME])
    if step[KIND] == ENTER or step[KIND] == ARRIVE:
        if step[RESOURCE] != NONE:
            gate = forecast.gates[step[RESOURCE]]
            if gate.turn != step[TURN] or gate.free == NONE:
                return False
            keeps_clear = step[KIND] == ARRIVE and gate.left_by not in (NONE, vehicle)
            time = max(time, gate.free + (roadmap.clearance if keeps_clear else 0))
            gate.turn += 1
            gate.free = NONE
        _move(situation, forecast, progress, step, time, vehicle)
    else:
        task = shop.operations + step[SUBJECT]
        if step[KIND] == LOAD:
            time = max(time, _parts_ready(shop, plan, forecast.finish, task))
            if time >= NEVER:
                return False
            forecast.start[task] = time
        else:
            forecast.finish[task] = time + shop.handling
        progress.time = time + shop.handling
    progress.next += 1
    return True


@inline
def _move(
    situation: Situation, forecast: Forecast, progress: Record, step: Ints, time: int, vehicle: int
) -> None:
    lanes, resource = situation.lanes, step[RESOURCE]
    drive = step[DRIVE] if step[KIND] == ENTER else 0
    if resource != NONE:
        if time < max(lanes.closed_until[resource], lanes.slow_until[resource]):
            forecast.hindered[resource] = True
        time = max(time, lanes.closed_until[resource])
        if time < lanes.slow_until[resource]:
            drive = slowed(lanes, resource, drive)
    if progress.held != NONE:
        forecast.gates[progress.held].free = time
        forecast.gates[progress.held].left_by = vehicle
    progress.held = resource
    progress.time = time + drive


@inline
def _run_operation(
    shop: Shop, situation: Situation, plan: Plan, forecast: Forecast, machine: int
) -> bool:
    progress = forecast.machines[machine]
    if progress.next == plan.first_in_sequence[machine + 1]:
        return False
    operation = plan.sequence[progress.next]
    ready = max(plan.start[operation], _parts_ready(shop, plan, forecast.finish, operation))
    if ready >= NEVER:
        return False
    setup, free = 0, progress.time
    if plan.setup_start[operation] != NONE and situation.machines[machine].prepared != operation:
        setup = setup_time(shop, machine, progress.held, operation)
        free = max(free, plan.setup_start[operation])
    work, pausable = shop.duration[operation, machine], shop.pausable[operation, machine]
    _, start, end = operation_times(shop.hours, machine, free, setup, ready, work, pausable)
    forecast.start[operation] = start
    forecast.finish[operation] = progress.time = end
    progress.held = shop.family[operation]
    progress.next += 1
    return True


@inline
def _parts_ready(shop: Shop, plan: Plan, finish: Ints, task: int) -> int:
    """When all that a task waits for has ended, or NEVER while that is not known yet."""
    ready = 0
    for index in range(shop.first_predecessor[task], shop.first_predecessor[task + 1]):
        before = shop.predecessors[index]
        if plan.start[before] == NONE:
            before = shop.source[before - shop.operations]
        if before != NONE:
            ready = max(
                ready, NEVER if finish[before] == NONE else finish[before] + shop.wait[before]
            )
    return ready
