"""A point in the planner's walk to which it can return, so that only the rest is planned again."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import Ints, Records, by_reference, inner
from sim.planning.routing.reservations import CANCELLED, cancel, reinstate
from sim.planning.workspace import Timetable, Traffic
from sim.problem.roadmap import NEVER


@by_reference
class Checkpoint(NamedTuple):
    """Later tasks only add steps, cancel retreats and shorten the stays before those."""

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
