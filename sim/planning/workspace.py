"""The memory that planning reuses from one chromosome to the next."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import Ints, Records, record
from sim.planning.labels import LABEL
from sim.planning.reservations import STEP
from sim.planning.situation import MACHINE
from sim.problem.roadmap import Roadmap
from sim.problem.shop import Shop

# A vehicle after its last drop: on `node` (or still in `lane`) at `time`, through the step `hold`.
# Its retreat is the rows from `retreat` to `retreat_end`, and rests from `parked`, if not NONE.
CURSOR = record("node lane time cargo resumes hold retreat retreat_end parked")
# How many rows are in use, and whether some table was too small.
TALLY = record("steps labels queued overflow")
# The trip being routed. It can load from `ready`; `pickup` and `drop` are places.
TRIP = record("vehicle transport leg pickup drop ready handling")


class Traffic(NamedTuple):
    """The router's tables."""

    steps: Records
    labels: Records
    queue: Ints
    best_label: Ints  # [window, leg]; never cleared, so an entry counts only if its label agrees
    fleet: Records
    tally: Records
    trip: Records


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
        queue=np.zeros(labels, np.int64),
        best_label=np.zeros((steps, 3), np.int64),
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
