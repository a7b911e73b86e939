"""One climb on real routes: sweep after sweep, with the tasks' urgency renewed before each."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from optimizer.congestion import Congestion
from optimizer.effort import Meter
from shopweave_base.compiling import Ints
from sim.planning.climb.moves import DELAY, ClimbParameters
from sim.planning.climb.sweeps import new_climb, sweep
from sim.planning.planner import Planner
from sim.problem.chromosome import Chromosome
from sim.problem.score import Score

WORK_A_CALL = 500_000  # between two looks at the clock
TEMPERATURE = 0.015  # of a trip's time, at the start
COOLING = 0.1  # by the end
WHOLE = 400  # tasks, up to which a change is judged by all that follow it
WINDOW = 80  # tasks, on a larger shop
REASSIGN = (0.5, 0.1)  # as a rule, and where another vehicle would mostly add a long empty trip
LEAST_SWEEPS = 3
WORK_A_STEP = 150
REACH = (16, 30)  # positions: one for each vehicle in use, within these limits

Scored = tuple[Chromosome, Score]


class Climber:
    """`latest` gives the tasks' latest finishes for a chromosome and its objective."""

    def __init__(
        self, planner: Planner, congestion: Congestion, latest: Callable[[Chromosome, int], Ints]
    ) -> None:
        self._planner, self._congestion, self._latest = planner, congestion, latest
        self._trip = max(1.0, congestion.trip + 2 * planner.shop.handling)

    def climb(
        self, start: Scored, settled: int, seed: int, ideal: Score, meter: Meter
    ) -> tuple[Scored, Chromosome]:
        """The best chromosome met, which ends the climb if it scores `ideal`, and the last one.

        The first `settled` tasks of the order stay as they are.
        """
        planner, (chromosome, score) = self._planner, start
        share = 1 - settled / max(1, len(chromosome.order))
        tries = meter.work / max(1, LEAST_SWEEPS * share * sweep_work(self._congestion))
        large = len(chromosome.order) > WHOLE
        parameters = ClimbParameters(
            reach=min(max(len(np.unique(chromosome.vehicles)), REACH[0]), REACH[1]),
            reassign=REASSIGN[large and self._congestion.is_fleet_bound],
        )
        memory = new_climb(planner.timetable, planner.traffic, chromosome, parameters, DELAY, seed)
        memory = memory._replace(
            settled=settled,
            tries=float(min(max(tries, 1), parameters.tries)),
            window=WINDOW if large else WHOLE,
            trip=self._trip,
        )
        state = memory.state[0]
        memory.cost[:2] = memory.best_cost[:2] = score
        work = min(WORK_A_CALL, 1 + meter.work // 10)

        def go_on(temperature: float) -> None:
            problem = (planner.shop, planner.roadmap, planner.opening)
            sweep(*problem, planner.timetable, planner.traffic, memory, temperature, work)

        while score > ideal and (progress := meter.progress()) < 1:
            if state.anchor == 0:
                memory.tasks["latest"] = self._latest(memory.current, int(memory.cost[0]))
            planner.with_room(partial(go_on, TEMPERATURE * self._trip * COOLING**progress))
            meter.spend(int(state.work) + 10 * len(chromosome.order), int(state.tried))
            score = Score(*memory.best_cost[:2].tolist())
        return (memory.best, score), memory.current


def sweep_work(congestion: Congestion) -> int:
    """About what a sweep costs with one try at each anchor."""
    return WORK_A_STEP * congestion.steps
