"""When a plan will finish if everyone keeps route and order, given what is known now."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import (
    Ints,
    Record,
    Records,
    by_reference,
    inline,
    inner,
    kernel,
    record,
)
from sim.planning.decoding import Cost, cost
from sim.planning.energy import charged, charging_time, draw
from sim.planning.plan import DRIVE, KIND, RESOURCE, SUBJECT, TIME, TURN, Plan
from sim.planning.routing.reservations import ARRIVE, CHARGE, ENTER, JOIN, LOAD, QUIT
from sim.planning.situation import Situation, slowed
from sim.problem.roadmap import NEVER, NONE, Roadmap
from sim.problem.score import with_energy
from sim.problem.shop import Shop
from sim.problem.timing import operation_times, ready_time, setup_time


def new_forecast(shop: Shop, roadmap: Roadmap) -> Forecast:
    sizes = (len(shop.job), len(shop.job), len(shop.due), roadmap.resources)
    start, finish, job_finish, hindered = (np.zeros(size, np.int64) for size in sizes)
    lanes = roadmap.limits["capacity"]
    return Forecast(
        np.zeros(roadmap.resources, GATE),
        np.zeros(len(shop.start_place), PROGRESS),
        np.zeros(len(shop.machine_place), PROGRESS),
        start,
        finish,
        job_finish,
        hindered,
        np.zeros((roadmap.resources, lanes.max() * (lanes.max() > 1)), np.int64),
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
    objective, makespan, total, parked = cost(shop, forecast.finish, forecast.job_finish, parked)
    drawn = lacking = 0
    for vehicle in range(len(forecast.vehicles) if roadmap.has_batteries else 0):
        progress = forecast.vehicles[vehicle]
        meter(progress, roadmap.specs[vehicle], makespan)
        drawn, lacking = drawn + progress.drawn, lacking + progress.lacking
    return with_energy(shop, objective, drawn, lacking), makespan, total, parked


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
        gate.left_by = gate.towards = NONE
        gate.leaving, gate.entered = NEVER, 0
        for turn in range(forecast.exits.shape[1]):
            forecast.exits[resource, turn] = 0
    for vehicle in range(len(forecast.vehicles)):
        state, progress = situation.vehicles[vehicle], forecast.vehicles[vehicle]
        progress.next = plan.first_step[vehicle] + done[vehicle]
        progress.time = state.ready
        progress.held = state.node if state.lane == NONE else state.lane
        progress.since, progress.metered = situation.now, state.ready
        progress.driving, progress.laden = state.lane != NONE, state.cargo != NONE
        progress.level, progress.drawn, progress.lacking = state.level, state.drawn, state.lacking
        forecast.gates[progress.held].free = 0 if state.place else NONE
        for row in range(progress.next, plan.first_step[vehicle + 1]):
            if plan.steps[row, RESOURCE] != NONE:
                gate = forecast.gates[plan.steps[row, RESOURCE]]
                gate.turn = min(gate.turn, plan.steps[row, TURN])
    for resource in range(roadmap.resources if forecast.exits.shape[1] else 0):
        forecast.gates[resource].leaving = forecast.gates[resource].turn
    for vehicle in range(len(forecast.vehicles)):
        state, progress = situation.vehicles[vehicle], forecast.vehicles[vehicle]
        if state.place:
            gate = forecast.gates[state.lane]
            progress.turn, gate.towards = gate.turn - state.place, state.node
            gate.leaving = min(gate.leaving, progress.turn)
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
    step, spec = plan.steps[progress.next], roadmap.specs[vehicle]
    time = max(progress.since if step[KIND] == QUIT else progress.time, step[TIME])
    if step[KIND] <= ARRIVE:
        time = granted(roadmap, forecast, step, time, vehicle)
        if time == NONE:
            return False
        move(roadmap, situation, forecast, step, time, vehicle)
    elif step[KIND] in (JOIN, QUIT, CHARGE):
        gate = forecast.gates[step[RESOURCE]]
        if gate.turn != step[TURN]:
            return False
        time = max(time, gate.free, situation.lanes.closed_until[step[RESOURCE]])
        if step[KIND] == CHARGE:
            meter(progress, spec, time)
            ticks = charging_time(spec.charge, progress.level, step[SUBJECT], step[DRIVE])
            progress.level = charged(spec, progress.level, ticks)
            progress.metered = time = time + ticks
        gate.turn, gate.free, progress.time = gate.turn + 1, time, max(progress.time, time)
    else:
        task = shop.operations + step[SUBJECT]
        if step[KIND] == LOAD:
            time = max(time, _parts_ready(shop, plan, forecast.finish, task))
            if time >= NEVER:
                return False
            forecast.start[task] = time
        else:
            forecast.finish[task] = time + spec.handling
        progress.time, progress.laden = time + spec.handling, step[KIND] == LOAD
    progress.next += 1
    return True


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


# A node or lane: whose `turn` is next, since when it is `free` (NONE while held), and who left it.
# In a lane that holds several, `free` is the last exit, and `leaving` the turn of the next. The
# last vehicle `entered` it then, `towards` that node.
GATE = record("turn free left_by leaving entered towards")
# A vehicle or machine: its `next` row in the plan, when it can act, and the resource that it has
# `held` or the family that it last made.
# A vehicle has held it `since` then, by its `turn`, and its battery is `metered` up to that tick.
PROGRESS = record("next time held since turn driving laden metered level drawn lacking")


@by_reference
class Forecast(NamedTuple):
    """The memory of a forecast, and what it found."""

    gates: Records
    vehicles: Records
    machines: Records
    start: Ints  # [task]
    finish: Ints
    job_finish: Ints
    hindered: Ints  # [resource], whether a blockage on it holds a vehicle up
    exits: Ints  # [lane, turn modulo its capacity], when the last vehicles left it


@inline
def granted(roadmap: Roadmap, forecast: Forecast, step: Ints, time: int, vehicle: int) -> int:
    """When a vehicle may leave what it holds for the step's node or lane; NONE if not known yet."""
    progress, resource = forecast.vehicles[vehicle], step[RESOURCE]
    if progress.driving and roadmap.limits[progress.held].capacity > 1:
        if forecast.gates[progress.held].leaving != progress.turn:
            return NONE
        time = max(time, forecast.gates[progress.held].free)
    if resource == NONE:
        return time
    gate, capacity = forecast.gates[resource], roadmap.limits[resource].capacity
    if gate.turn != step[TURN] or gate.free == NONE:
        return NONE
    if capacity == 1:
        keeps_clear = step[KIND] == ARRIVE and gate.left_by not in (NONE, vehicle)
        return int(max(time, gate.free + (roadmap.clearance if keeps_clear else 0)))
    awaited = gate.turn - (capacity if gate.towards == step[SUBJECT] else 1)
    if gate.leaving <= awaited:
        return NONE
    return int(max(time, gate.entered, forecast.exits[resource, awaited % capacity]))


@inline
def move(
    roadmap: Roadmap, situation: Situation, forecast: Forecast, step: Ints, time: int, vehicle: int
) -> None:
    lanes, resource, progress = situation.lanes, step[RESOURCE], forecast.vehicles[vehicle]
    drive = step[DRIVE] if step[KIND] == ENTER else 0
    if resource != NONE:
        if time < max(lanes.closed_until[resource], lanes.slow_until[resource]):
            forecast.hindered[resource] = True
        time = max(time, lanes.closed_until[resource])
        if time < lanes.slow_until[resource]:
            drive = slowed(lanes, resource, drive)
        gate = forecast.gates[resource]
        gate.turn, gate.entered, gate.towards = gate.turn + 1, time, step[SUBJECT]
        gate.free = gate.free if roadmap.limits[resource].capacity > 1 else NONE
    if progress.held != NONE:
        gate, capacity = forecast.gates[progress.held], roadmap.limits[progress.held].capacity
        gate.free, gate.left_by, gate.leaving = time, vehicle, gate.leaving + 1
        if capacity > 1:
            forecast.exits[progress.held, progress.turn % capacity] = time
    if roadmap.has_batteries:
        meter(progress, roadmap.specs[vehicle], time)
        progress.driving = step[KIND] == ENTER
        meter(progress, roadmap.specs[vehicle], time + drive)
    progress.held, progress.since, progress.turn = resource, time, step[TURN]
    progress.time, progress.driving = time + drive, step[KIND] == ENTER and resource != NONE


@inner
def meter(progress: Record, spec: Record, time: int) -> None:
    ticks = max(0, time - progress.metered)
    loaded = ticks * (progress.driving and progress.laden)
    draw(progress, spec, ticks * progress.driving - loaded, loaded, ticks)
    progress.metered += ticks
