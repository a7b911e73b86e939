"""The memory that planning reuses from one chromosome to the next, and checkpoints in it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import (
    Index,
    Indices,
    Ints,
    Records,
    by_reference,
    inline,
    inner,
    record,
)
from sim.planning.routing.reservations import CANCELLED, STEP, cancel, reinstate, reserve
from sim.planning.situation import MACHINE
from sim.problem.roadmap import NEVER, NONE, Roadmap
from sim.problem.shop import Shop

# A vehicle after its last drop: on `node` (or still in `lane`) at `time`, through the step `hold`.
# Its last transport began `loading` and was `delivered` at those ticks.
# Its retreat is the rows from `retreat` to `retreat_end`, and rests from `parked`, if not NONE.
# It drives for `way_home` ticks on it. Its battery has the `level`, has given `drawn`, and has been
# below its reserve by at most `lacking`.
CURSOR = record(
    "node lane time cargo resumes hold loading delivered retreat retreat_end parked way_home "
    "level drawn lacking"
)
# How many rows are in use, whether some table was too small, from when the router still looks for
# a way to load, the transports still to plan, the end of the last known blockage, the situation's
# `spare`, the energy that the whole plan has `drawn`, and whether it is `cautious`, which keeps all
# batteries that drain at rest topped up in step.
TALLY = record(
    "overflow ready trips_left blocked_until spare drawn cautious", indices="steps labels queued"
)
# A router's way to be on `node` at `time`, in one `window` and `leg`. It left its `parent` at
# `depart`, by `lane`, or else by loading or unloading. The queue sorts by `bound`, `tie` and
# `last_tie`. Its zones have room for it `until` then, and its driving took `energy`. The labels of
# a window and leg are chained by `rival`, and one that a later rival has `beaten` is passed over.
LABEL = record(
    "bound tie last_tie time parent lane drive depart until energy rival",
    indices="leg node window beaten",
)


@by_reference
class Traffic(NamedTuple):
    """The router's tables."""

    steps: Records
    labels: Records
    queue: Indices
    best_label: Indices  # [window, leg]; never cleared, so an entry counts only if its label agrees
    fleet: Records
    tally: Records


@by_reference
class Timetable(NamedTuple):
    """When each task runs. A transport that is not needed has the start NONE."""

    start: Ints
    finish: Ints
    setup_start: Ints  # [operation], NONE without a setup
    carrier: Ints  # [transport]
    job_finish: Ints
    machines: Records


def new_traffic(shop: Shop, roadmap: Roadmap, growth: int) -> Traffic:
    """Tables for an ordinary plan, times `growth`."""
    vehicles = len(shop.start_place)
    typical_trip = 8 + 4 * int(np.sqrt(roadmap.nodes))
    steps = roadmap.resources + growth * (len(shop.source) + vehicles) * typical_trip
    labels = growth * (1024 + 4 * roadmap.nodes)
    return Traffic(
        steps=np.zeros(steps, STEP),
        labels=np.zeros(labels, LABEL),
        queue=np.zeros(labels, Index),
        best_label=np.zeros((steps, 3), Index),
        fleet=np.zeros(vehicles, CURSOR),
        tally=np.zeros(1, TALLY),
    )


def new_timetable(shop: Shop) -> Timetable:
    tasks = len(shop.job)
    sizes = (tasks, tasks, shop.operations, len(shop.source), len(shop.due))
    start, finish, setup_start, carrier, job_finish = (np.zeros(size, np.int64) for size in sizes)
    machines = np.zeros(len(shop.machine_place), MACHINE)
    return Timetable(start, finish, setup_start, carrier, job_finish, machines)


@inline
def has_room(traffic: Traffic, steps: int) -> bool:
    tally = traffic.tally[0]
    if tally.steps + steps > len(traffic.steps):
        tally.overflow = True
    return not tally.overflow


@inline
def add_step(
    traffic: Traffic, kind: int, vehicle: int, subject: int, resource: int, start: int
) -> int:
    row = traffic.tally[0].steps
    traffic.tally[0].steps += 1
    step = traffic.steps[row]
    step.kind = kind
    step.vehicle = vehicle
    step.subject = subject
    step.resource = resource
    step.start = start
    if resource != NONE:
        reserve(traffic.steps, row)
    return int(row)


@by_reference
class Checkpoint(NamedTuple):
    """A point in the walk to which planning can return, so that only the rest is planned again.

    Later tasks only add steps, cancel retreats and shorten the stays before those.
    """

    fleet: Records
    machines: Records
    tally: Records
    stays_until: Ints  # [vehicle]


def new_checkpoint(timetable: Timetable, traffic: Traffic) -> Checkpoint:
    copies = (traffic.fleet.copy(), timetable.machines.copy(), traffic.tally.copy())
    return Checkpoint(*copies, np.zeros(len(traffic.fleet), np.int64))


@inner
def save(checkpoint: Checkpoint, machines: Records, traffic: Traffic) -> None:
    checkpoint.tally[0] = traffic.tally[0]
    for machine in range(len(machines)):
        checkpoint.machines[machine] = machines[machine]
    for vehicle in range(len(traffic.fleet)):
        checkpoint.fleet[vehicle] = traffic.fleet[vehicle]
        checkpoint.stays_until[vehicle] = traffic.steps[traffic.fleet[vehicle].hold].end


@inner
def restore(checkpoint: Checkpoint, machines: Records, traffic: Traffic) -> None:
    steps = traffic.steps
    for row in range(checkpoint.tally[0].steps, traffic.tally[0].steps):
        if steps[row].kind < CANCELLED:
            cancel(steps, row)
    traffic.tally[0].steps = checkpoint.tally[0].steps
    traffic.tally[0].trips_left = checkpoint.tally[0].trips_left
    for machine in range(len(machines)):
        machines[machine] = checkpoint.machines[machine]
    for vehicle in range(len(traffic.fleet)):
        cursor = traffic.fleet[vehicle] = checkpoint.fleet[vehicle]
        steps[cursor.hold].end = checkpoint.stays_until[vehicle]
        if cursor.retreat < cursor.retreat_end:
            steps[cursor.retreat_end - 1].end = NEVER
        reinstate(steps, cursor.retreat, cursor.retreat_end)
