"""One climb on real routes: sweep after sweep, with the tasks' urgency renewed before each."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from optimizer.effort import Meter
from optimizer.rerouting.climb import STATE, TASK, Climb
from optimizer.rerouting.sweeps import sweep
from shopweave_base.compiling import Ints
from shopweave_base.rng import new_rng
from sim.planning.checkpoint import new_checkpoint
from sim.planning.planner import Planner
from sim.problem.chromosome import Chromosome, Score

WORK_A_CALL = 500_000  # between two looks at the clock
TEMPERATURE = 0.015  # of a trip's time, at the start
COOLING = 0.1  # by the end


def climb(
    planner: Planner,
    start: tuple[Chromosome, Score],
    latest: Callable[[Chromosome, int], Ints],
    trip: float,
    seed: int,
    ideal: Score,
    meter: Meter,
) -> tuple[Chromosome, Score]:
    """The best chromosome met, which ends the climb if it scores `ideal`.

    `latest` gives the tasks' latest finishes for a chromosome and its objective, and `trip` is the
    usual time of a transport, by which delays are judged.
    """
    chromosome, score = start
    memory = Climb(
        chromosome.copy(),
        chromosome.copy(),
        chromosome.copy(),
        np.zeros(len(planner.shop.job), TASK),
        np.zeros(1, STATE),
        new_checkpoint(planner.timetable, planner.traffic),
        trip,
    )
    state, rng = memory.state[0], new_rng(seed)
    state.objective = state.best_objective = score.objective
    state.best_makespan = score.makespan
    work = min(WORK_A_CALL, 1 + meter.work // 10)

    def go_on(temperature: float) -> None:
        problem = (planner.shop, planner.roadmap, planner.opening)
        sweep(*problem, planner.timetable, planner.traffic, memory, rng, temperature, work)

    while score > ideal and (progress := meter.progress()) < 1:
        if state.anchor == 0:
            memory.tasks["latest"] = latest(memory.current, state.objective)
        planner.with_room(partial(go_on, TEMPERATURE * trip * COOLING**progress))
        meter.spend(int(state.work) + 10 * len(chromosome.order), int(state.tried))
        score = Score(int(state.best_objective), int(state.best_makespan))
    return memory.best, score
