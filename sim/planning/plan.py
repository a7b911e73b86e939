"""A finished plan, copied out of the planner's working memory."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import Ints, Records, by_reference, kernel
from sim.planning.routing.reservations import JOIN, QUIT, STAND
from sim.planning.workspace import Timetable, Traffic
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NONE, Roadmap
from sim.problem.score import Score
from sim.problem.shop import Shop, as_planned

# The columns of a plan's steps. TURN is the step's place in the order of its node or lane.
KIND, SUBJECT, RESOURCE, TURN, TIME, DRIVE = range(6)


@by_reference
class Plan(NamedTuple):
    """What each vehicle and machine is to do, in order, and from when."""

    chromosome: Chromosome  # with a vehicle in place of every NEAREST
    first_step: Ints
    steps: Ints  # each vehicle's steps
    first_in_sequence: Ints
    sequence: Ints  # each machine's operations
    start: Ints  # [task], NONE for a transport that is not needed
    finish: Ints
    setup_start: Ints
    score: Score  # which is also that of its undisturbed run


def extract_plan(
    shop: Shop,
    roadmap: Roadmap,
    chromosome: Chromosome,
    score: Score,
    timetable: Timetable,
    traffic: Traffic,
) -> Plan:
    """Copy out the plan that `chromosome` has just been decoded into."""
    order, machines, vehicles = chromosome
    used = traffic.steps[: traffic.tally["steps"][0]]
    first_step = np.zeros(len(traffic.fleet) + 1, np.int64)
    steps = np.empty((len(used) - roadmap.resources, 6), np.int64)
    _copy_steps(used, roadmap.resources, first_step, steps)
    operations = order[order < shop.operations]
    sequence = operations[machines[operations].argsort(kind="stable")]
    needed = timetable.start[shop.operations :] != NONE
    carriers = np.where(
        needed & (as_planned(shop, chromosome) < 0), timetable.carrier, np.maximum(vehicles, 0)
    )
    return Plan(
        chromosome=Chromosome(order, machines, carriers),
        first_step=first_step,
        steps=steps[: first_step[-1]],
        first_in_sequence=machines[sequence].searchsorted(np.arange(len(timetable.machines) + 1)),
        sequence=sequence,
        start=timetable.start.copy(),
        finish=timetable.finish.copy(),
        setup_start=timetable.setup_start.copy(),
        score=score,
    )


@kernel
def _copy_steps(steps: Records, resources: int, first_step: Ints, table: Ints) -> None:
    """Number the turns on each resource, and sort the steps by vehicle."""
    for resource in range(resources):
        row, turn = steps[resource].next, 0
        while row != resource:
            steps[row].turn = turn
            row, turn = steps[row].next, turn + 1
    for row in range(resources, len(steps)):
        if steps[row].kind < STAND:
            first_step[steps[row].vehicle] += 1
    for vehicle in range(1, len(first_step)):
        first_step[vehicle] += first_step[vehicle - 1]
    for row in range(len(steps) - 1, resources - 1, -1):
        step = steps[row]
        if step.kind < STAND:
            first_step[step.vehicle] -= 1
            time = step.start // 2 if step.kind in (JOIN, QUIT) else step.start
            values = (step.kind, step.subject, step.resource, step.turn, time, step.drive)
            for column in range(len(values)):
                table[first_step[step.vehicle], column] = values[column]
