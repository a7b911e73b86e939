"""The memory of a climb on real routes."""

from __future__ import annotations

from typing import NamedTuple

from shopweave_base.compiling import Records, inner, record
from sim.planning.checkpoint import Checkpoint
from sim.problem.chromosome import Chromosome

# A task's `finish` in the current plan, and the `latest` one that would not make the plan worse.
TASK = record("finish latest mark carried")
# The plan is settled before the position `anchor`, and finishes hold before `horizon`. `work`
# counts the effort, and `objective` is that of the current plan once its horizon is the end.
STATE = record("anchor horizon mark work tried objective best_objective best_makespan")

STRIDE = 4  # positions by which the anchor advances


class Climb(NamedTuple):
    """The `trial` equals the `current` chromosome, but for the change being tried."""

    current: Chromosome
    trial: Chromosome
    best: Chromosome
    tasks: Records
    state: Records
    checkpoint: Checkpoint
    settled: int  # No task before this position is changed.
    tries: int  # at each anchor
    reach: int  # how far in the order a task may move
    window: int  # Changes are judged by up to so many tasks; with fewer than all, a sweep can lose.
    reassign: float  # the chance that a change is of a machine or a vehicle
    trip: float  # the usual time of a transport, which is the scale of all delays


@inner
def copy_span(source: Chromosome, target: Chromosome, first: int, end: int) -> None:
    operations = len(source.machines)
    for position in range(first, end):
        task = target.order[position] = source.order[position]
        if task < operations:
            target.machines[task] = source.machines[task]
        else:
            target.vehicles[task - operations] = source.vehicles[task - operations]
