"""The memory that planning reuses from one chromosome to the next."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import Index, Indices, Ints, Records, by_reference, inline, record
from sim.planning.routing.labels import LABEL
from sim.planning.routing.reservations import STEP, reserve
from sim.planning.situation import MACHINE
from sim.problem.roadmap import NONE, Roadmap
from sim.problem.shop import Shop

# A vehicle after its last drop: on `node` (or still in `lane`) at `time`, through the step `hold`.
# Its retreat is the rows from `retreat` to `retreat_end`, and rests from `parked`, if not NONE.
# It drives for `way_home` ticks on it. Its battery has the `level`, has given `drawn`, and has been
# below its reserve by at most `lacking`.
CURSOR = record(
    "node lane time cargo resumes hold retreat retreat_end parked way_home level drawn lacking"
)
# How many rows are in use, whether some table was too small, the transports still to plan, the
# end of the last known blockage, the energy that the whole plan has `drawn`, and whether it is
# `cautious`, which keeps all batteries that drain at rest topped up in step.
TALLY = record("overflow trips_left blocked_until drawn cautious", indices="steps labels queued")
# The trip being routed. It can load from `ready`; `pickup` and `drop` are places. One to a
# `charger` has only a drop, at which it charges for `handling` ticks from `ready`. If it is
# `limited`, it must keep the battery's reserve, and enough to drive `onward` for so many ticks or,
# with NONE, to retreat, rest `until` that tick and reach a charger. `empty` and `loaded` count its
# ticks in lanes, and its part is `delivered` when unloading ends.
TRIP = record(
    "transport leg ready handling charger limited onward until empty loaded delivered",
    indices="vehicle pickup drop",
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
    trip: Records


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
        trip=np.zeros(1, TRIP),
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
