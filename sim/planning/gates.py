"""How a forecast passes nodes and lanes from one vehicle to the next."""

from __future__ import annotations

from typing import NamedTuple

from shopweave_base.compiling import Ints, Record, Records, inline, inner, record
from sim.planning.energy import draw
from sim.planning.plan import DRIVE, KIND, RESOURCE, SUBJECT, TURN
from sim.planning.reservations import ARRIVE, ENTER
from sim.planning.situation import Situation, slowed
from sim.problem.roadmap import NONE, Roadmap

# A node or lane: whose `turn` is next, since when it is `free` (NONE while held), and who left it.
# In a lane that holds several, `free` is the last exit, and `leaving` the turn of the next. The
# last vehicle `entered` it then, `towards` that node.
GATE = record("turn free left_by leaving entered towards")
# A vehicle or machine: its `next` row in the plan, when it can act, and the resource that it has
# `held` or the family that it last made.
# A vehicle has held it `since` then, by its `turn`, and its battery is `metered` up to that tick.
PROGRESS = record("next time held since turn driving laden metered level drawn lacking")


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
