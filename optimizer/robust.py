"""The stage after a search that minimises the mean score over sampled disturbances.

One disturbed run is noisy and dear, so candidates come from the cheap planner and only the choice
among them is simulated, by successive halving: all start on a few samples, and the better half goes
on to twice as many.
"""

from __future__ import annotations

import math
import pickle
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count, cycle, islice
from random import Random
from time import time as wall_clock
from typing import NamedTuple

from optimizer.executors import open_executor
from optimizer.robust_candidates import Assumption, cautious_assumptions, fit_rival
from scenarios.disturbances import Disturbances
from scenarios.scenario import Scenario
from shopweave_base.threads import last_built
from sim.problem.chromosome import Chromosome
from sim.problem.score import Score
from sim.problem.solution import Solution
from sim.result.model import Progress, Recovery, Result, with_findings
from sim.running.simulator import Simulator, simulator_of

ROUNDS = 2  # without a time limit
CANDIDATES = 32  # in a round, for slower driving
CAUTIOUS_SHARE = 0.25  # So many more keep off lanes at risk.
FIRST_SAMPLES = 8
CLIMB_EVALUATIONS = 400_000  # for each candidate, divided by the number of tasks
QUARTERS = (4, 5, 6, 8)  # of its time, that driving is assumed to take


class _Study(NamedTuple):
    """What a worker needs. The scenario is pickled once, and its bytes key the worker's cache."""

    scenario: bytes
    disturbances: Disturbances
    recovery: Recovery
    deadline: float


@dataclass
class _Candidate:
    solution: Solution
    scores: list[Score] = field(default_factory=list)

    def run(self, scenario: Scenario) -> Result:
        return Simulator(scenario).run(self.solution)

    def total(self, samples: int) -> tuple[int, int]:
        objectives, makespans = zip(*self.scores[:samples], strict=True)
        return sum(objectives), sum(makespans)


def make_robust(
    result: Result,
    disturbances: Disturbances,
    *,
    recovery: Recovery = "reroute",
    seed: int = 0,
    workers: int | None = None,
    time: float | None = None,
    effort: float = 1,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The undisturbed run of the plan that fares best, which may be that of `result` itself.

    The samples have negative seeds, which no run or study is given. Ctrl-C keeps the best yet.
    `effort` scales the number of rivals.
    """
    assert result.genes is not None and result.search is not None
    simulator = Simulator(result.scenario)
    incumbent = _Candidate(Solution.from_genes(result.genes))
    simulator.planner.improve(
        incumbent.solution.chromosome, 0, 0
    )  # Compiling is not part of the time.
    simulator.score(incumbent.solution, disturbances, -1, recovery)
    began = wall_clock()
    deadline = math.inf if time is None else began + time
    study = _Study(pickle.dumps(result.scenario), disturbances, recovery, deadline)
    halving = _Halving(study, seed, incumbent, math.ceil(effort * CANDIDATES))
    search = replace(result.search, robust=True)
    try:
        with open_executor(workers) as executor:
            for number in range(ROUNDS) if time is None else count():
                if not halving.run(executor):
                    break
                if on_progress:
                    total = halving.incumbent.total(halving.samples)[0]
                    mean = result.scenario.objective_value(total) / halving.samples
                    on_progress(Progress(number, wall_clock() - began, round(mean, 2)))
    except KeyboardInterrupt:
        search = replace(search, stopped_by="interrupt")
    search = replace(
        search,
        evaluations=search.evaluations + halving.simulations,
        simulations=search.simulations + halving.simulations,
        seconds=search.seconds + wall_clock() - began,
    )
    robust = with_findings(halving.incumbent.run(result.scenario), result)
    return replace(robust, seed=result.seed, search=search)


class _Halving:
    """The best candidate so far, and the number of samples on which it won."""

    def __init__(self, study: _Study, seed: int, incumbent: _Candidate, rivals: int) -> None:
        self.incumbent = incumbent
        self.samples = 0
        self.simulations = 0
        self._study, self._rivals = study, rivals
        self._rng = Random(seed)
        self._first_seed = -1 - self._rng.getrandbits(48)

    def run(self, executor: Executor) -> bool:
        """Compare the incumbent with new challengers on the same samples. False once time is up."""
        challengers = self._challengers(executor)
        previous, samples = self.incumbent, FIRST_SAMPLES
        while challengers:
            if not self._sample(executor, [previous, *challengers], samples):
                return False
            challengers.sort(key=lambda candidate: candidate.total(samples))
            # It must win on as many samples as the incumbent did, or noise would decide.
            if samples >= self.samples:
                self.incumbent = min(previous, challengers[0], key=lambda each: each.total(samples))
                self.samples = samples
            challengers = challengers[: len(challengers) // 2] if len(challengers) > 2 else []
            samples *= 2
        return wall_clock() < self._study.deadline

    def _challengers(self, executor: Executor) -> list[_Candidate]:
        best, study, draw = self.incumbent, self._study, self._rng.getrandbits
        assumptions = [
            *islice(
                cycle(Assumption(each, best.solution.avoided, {}) for each in QUARTERS),
                self._rivals,
            ),
            *islice(
                cautious_assumptions(best.run(_scenario_of(study.scenario)), study.disturbances),
                math.ceil(CAUTIOUS_SHARE * self._rivals),
            ),
        ]
        futures = [
            executor.submit(_rival, study, best.solution.chromosome, each, draw(32))
            for each in assumptions
        ]
        return [future.result() for future in futures]

    def _sample(self, executor: Executor, candidates: list[_Candidate], samples: int) -> bool:
        simulate = partial(_simulate, self._study)
        futures = [
            (
                each,
                executor.submit(simulate, each.solution, self._first_seed - done),
            )
            for each in candidates
            for done in range(len(each.scores), samples, FIRST_SAMPLES)
        ]
        for candidate, future in futures:
            scores = future.result()
            candidate.scores += scores
            self.simulations += len(scores)
        return all(len(candidate.scores) >= samples for candidate in candidates)


_scenario_of = last_built(lambda scenario: scenario)


def _simulate(study: _Study, solution: Solution, first_seed: int) -> list[Score]:
    simulator = simulator_of(study.scenario)
    return [
        simulator.score(solution, study.disturbances, seed, study.recovery)
        for seed in range(first_seed, first_seed - FIRST_SAMPLES, -1)
        if wall_clock() < study.deadline
    ]


def _rival(study: _Study, start: Chromosome, assumption: Assumption, seed: int) -> _Candidate:
    if wall_clock() < study.deadline:
        evaluations = 1 + min(CLIMB_EVALUATIONS // len(start.order), 200 * len(start.order))
        start = fit_rival(_scenario_of(study.scenario), start, assumption, evaluations, seed)
    return _Candidate(Solution(start, assumption.avoided))
