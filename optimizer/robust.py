"""The stage after a search that minimises the objective's mean over sampled disturbances.

One disturbed run is noisy and dear, so candidates come from the cheap planner and only the choice
among them is simulated, by successive halving.
"""

from __future__ import annotations

import math
import pickle
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from itertools import count, cycle, islice
from random import Random
from time import time as wall_clock
from typing import NamedTuple

from optimizer.executors import open_executor
from optimizer.halving import halving_rounds, mean_figures, successive_halving
from optimizer.postprocessing import finished
from optimizer.robust_candidates import Assumption, cautious_assumptions, fit_to_assumption
from scenarios.disturbances import Disturbances
from sim.problem.chromosome import Chromosome
from sim.problem.solution import Solution
from sim.result.model import DEFAULT_RECOVERY, Progress, Recovery, Result, with_findings
from sim.result.objective import Figures
from sim.running.simulator import Simulator, simulator_of

ROUNDS = 2  # without a time limit
CANDIDATES = 32  # in a round, for slower driving
CAUTIOUS_SHARE = 0.25  # So many more keep off lanes at risk.
FIRST_SAMPLES = 8
CLIMB_EVALUATIONS = 400_000  # for each candidate, divided by the number of tasks
QUARTERS = (4, 5, 6, 8)  # of its time, that driving is assumed to take


class _Conditions(NamedTuple):
    """What a worker needs. The scenario is pickled once, and its bytes key the worker's cache."""

    scenario: bytes
    disturbances: Disturbances
    recovery: Recovery
    deadline: float


@dataclass
class _Candidate:
    solution: Solution
    runs: list[Figures] = field(default_factory=list)


def make_robust(
    result: Result,
    disturbances: Disturbances,
    *,
    recovery: Recovery = DEFAULT_RECOVERY,
    seed: int = 0,
    workers: int | None = None,
    time: float | None = None,
    effort: float = 1,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The undisturbed run of the plan that fares best, which may be that of `result` itself.

    The samples have negative seeds, which no run or study is given. Ctrl-C keeps the best yet.
    `effort` scales the number of candidates.
    """
    assert result.genes is not None and result.search is not None
    simulator, solution = Simulator(result.scenario), Solution.from_genes(result.genes)
    # Compiling is not part of the time.
    simulator.planner.improve(solution.chromosome, 0, 0)
    simulator.score(solution, disturbances, -1, recovery)
    began = wall_clock()
    deadline = math.inf if time is None else began + time
    conditions = _Conditions(pickle.dumps(result.scenario), disturbances, recovery, deadline)
    selection = _Selection(simulator, conditions, seed, solution, math.ceil(effort * CANDIDATES))
    search = replace(result.search, robust=True)
    try:
        with open_executor(workers) as executor:
            for number in range(ROUNDS) if time is None else count():
                selection.challenge(executor)
                if wall_clock() >= deadline:
                    break
                if on_progress:
                    mean = mean_figures(selection.incumbent.runs).value(result.scenario.objective)
                    on_progress(Progress(number, wall_clock() - began, round(mean, 2)))
    except KeyboardInterrupt:
        search = replace(search, stopped_by="interrupt")
    search = replace(
        search,
        evaluations=search.evaluations + selection.simulations,
        simulations=search.simulations + selection.simulations,
        seconds=search.seconds + wall_clock() - began,
    )
    robust = with_findings(simulator.run(selection.incumbent.solution), result)
    return replace(robust, seed=result.seed, search=search)


class _Selection:
    """The best candidate so far, and the challenges to it."""

    def __init__(
        self, simulator: Simulator, conditions: _Conditions, seed: int, start: Solution, size: int
    ) -> None:
        self.incumbent = _Candidate(start)
        self.simulations = 0
        self._simulator, self._conditions, self._size = simulator, conditions, size
        self._rng = Random(seed)
        self._first_seed = -1 - self._rng.getrandbits(48)
        self._won_on = 0  # samples

    def challenge(self, executor: Executor) -> None:
        """Compare the incumbent with new candidates on the same samples, until the time is up."""
        defender, objective = self.incumbent, self._simulator.scenario.objective

        def simulate(candidates: Sequence[_Candidate], samples: int) -> list[list[Figures]]:
            self._sample(executor, [defender, *candidates], samples)
            return [each.runs if len(defender.runs) >= samples else [] for each in candidates]

        challengers = self._challengers(executor)
        rounds = halving_rounds(len(challengers), FIRST_SAMPLES)
        for best, *_ in successive_halving(challengers, rounds, simulate, objective):
            # It must win on as many samples as the incumbent did, or noise would decide.
            if (samples := len(best.runs)) >= self._won_on:
                self._won_on = samples
                defended, own = (mean_figures(each.runs[:samples]) for each in (defender, best))
                self.incumbent = (
                    best if own.rank(objective) < defended.rank(objective) else defender
                )

    def _challengers(self, executor: Executor) -> list[_Candidate]:
        best, conditions = self.incumbent.solution, self._conditions
        slower = cycle(Assumption(each, best.avoided, {}) for each in QUARTERS)
        cautious = cautious_assumptions(self._simulator.run(best), conditions.disturbances)
        assumptions = [
            *islice(slower, self._size),
            *islice(cautious, math.ceil(CAUTIOUS_SHARE * self._size)),
        ]
        futures = [
            executor.submit(_relative, conditions, best.chromosome, each, self._rng.getrandbits(32))
            for each in assumptions
        ]
        return [_Candidate(future.result()) for future in futures]

    def _sample(self, executor: Executor, candidates: list[_Candidate], samples: int) -> None:
        conditions, first = self._conditions, self._first_seed
        futures = [
            (each, executor.submit(_simulate, conditions, each.solution, first - done))
            for each in candidates
            for done in range(len(each.runs), samples, FIRST_SAMPLES)
        ]
        for candidate, future in futures:
            runs = future.result()
            candidate.runs += runs
            self.simulations += len(runs)


def _simulate(conditions: _Conditions, solution: Solution, first_seed: int) -> list[Figures]:
    simulator = simulator_of(conditions.scenario)
    return [
        Figures.of(simulator.run(solution, conditions.disturbances, seed, conditions.recovery))
        for seed in range(first_seed, first_seed - FIRST_SAMPLES, -1)
        if wall_clock() < conditions.deadline
    ]


def _relative(
    conditions: _Conditions, start: Chromosome, assumption: Assumption, seed: int
) -> Solution:
    """Finished before it is sampled, so that the plan that is handed out is the one that won."""
    if wall_clock() >= conditions.deadline:
        return Solution(start)  # It will get no sample.
    simulator = simulator_of(conditions.scenario)
    evaluations = 1 + min(CLIMB_EVALUATIONS // len(start.order), 200 * len(start.order))
    fitted = fit_to_assumption(simulator.scenario, start, assumption, evaluations, seed)
    return finished(simulator, Solution(fitted, assumption.avoided))
