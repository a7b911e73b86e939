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
from itertools import count
from random import Random
from time import time as wall_clock
from typing import NamedTuple

import numpy as np

from optimizer.executors import open_executor
from scenarios.disturbances import Disturbances
from sim.planning.planner import Planner
from sim.problem.chromosome import Chromosome, Score
from sim.problem.roadmap import NEVER
from sim.result.model import Progress, Recovery, Result
from sim.running.simulator import Simulator, simulator_of

ROUNDS = 2  # without a time limit
CANDIDATES = 32  # in a round
FIRST_SAMPLES = 8
CLIMB_EVALUATIONS = 400_000  # for each candidate, divided by the number of tasks
# Candidates are fitted to a floor on which driving takes so many quarters of its time, which moves
# transports off the critical path. Their real plans are not padded.
QUARTERS = (4, 5, 6, 8)


class _Study(NamedTuple):
    """What a worker needs. The scenario is pickled once, and its bytes key the worker's cache."""

    scenario: bytes
    disturbances: Disturbances
    recovery: Recovery
    deadline: float


@dataclass
class _Candidate:
    chromosome: Chromosome
    scores: list[Score] = field(default_factory=list)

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
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The undisturbed run of the plan that fares best, which may be that of `result` itself.

    The samples have negative seeds, which no run or study is given. Ctrl-C keeps the best yet.
    """
    assert result.genes is not None and result.search is not None
    simulator, clock = Simulator(result.scenario), result.scenario.clock
    incumbent = _Candidate(Chromosome.from_genes(result.genes))
    simulator.planner.improve(incumbent.chromosome, 0, 0)  # Compiling is not part of the time.
    simulator.score(incumbent.chromosome, disturbances, -1, recovery)
    began = wall_clock()
    deadline = math.inf if time is None else began + time
    halving = _Halving(
        _Study(pickle.dumps(result.scenario), disturbances, recovery, deadline), seed, incumbent
    )
    search = replace(result.search, robust=True)
    try:
        with open_executor(workers) as executor:
            for number in range(ROUNDS) if time is None else count():
                if not halving.run(executor):
                    break
                if on_progress:
                    mean = (
                        halving.incumbent.total(halving.samples)[0] / halving.samples * clock.step
                    )
                    on_progress(Progress(number, wall_clock() - began, round(mean, 2)))
    except KeyboardInterrupt:
        search = replace(search, stopped_by="interrupt")
    search = replace(
        search,
        evaluations=search.evaluations + halving.simulations,
        simulations=search.simulations + halving.simulations,
        seconds=search.seconds + wall_clock() - began,
    )
    robust = simulator.run(halving.incumbent.chromosome, seed=result.seed)
    return replace(robust, lower_bound=result.lower_bound, search=search)


class _Halving:
    """The best candidate so far, and the number of samples on which it won."""

    def __init__(self, study: _Study, seed: int, incumbent: _Candidate) -> None:
        self.incumbent = incumbent
        self.samples = 0
        self.simulations = 0
        self._study = study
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
        start, draw = self.incumbent.chromosome, self._rng.getrandbits
        futures = [
            executor.submit(_vary, self._study, start, QUARTERS[number % len(QUARTERS)], draw(32))
            for number in range(CANDIDATES)
        ]
        return [_Candidate(future.result()) for future in futures]

    def _sample(self, executor: Executor, candidates: list[_Candidate], samples: int) -> bool:
        futures = [
            (
                each,
                executor.submit(_simulate, self._study, each.chromosome, self._first_seed - done),
            )
            for each in candidates
            for done in range(len(each.scores), samples, FIRST_SAMPLES)
        ]
        for candidate, future in futures:
            scores = future.result()
            candidate.scores += scores
            self.simulations += len(scores)
        return all(len(candidate.scores) >= samples for candidate in candidates)


def _simulate(study: _Study, chromosome: Chromosome, first_seed: int) -> list[Score]:
    return [
        simulator_of(study.scenario).score(chromosome, study.disturbances, seed, study.recovery)
        for seed in range(first_seed, first_seed - FIRST_SAMPLES, -1)
        if wall_clock() < study.deadline
    ]


def _vary(study: _Study, start: Chromosome, quarters: int, seed: int) -> Chromosome:
    """A relative of `start` that suits slower driving, and runs its tasks as early as it can."""
    if wall_clock() >= study.deadline:
        return start
    planner = _slowed_planner(simulator_of(study.scenario).planner, quarters)
    evaluations = 1 + min(CLIMB_EVALUATIONS // len(start.order), 200 * len(start.order))
    varied, _ = planner.improve(start, evaluations, seed)
    return planner.climb(varied, planner.opening, evaluations // 4, seed)[0]


def _slowed_planner(planner: Planner, quarters: int) -> Planner:
    """A planner in quarter ticks, where a tick of driving takes `quarters` of them."""
    shop, roadmap = planner.shop, planner.roadmap
    exits = roadmap.exits.copy()
    exits["time"] *= quarters
    roadmap = roadmap._replace(
        clearance=4 * roadmap.clearance,
        exits=exits,
        distance=np.minimum(quarters * roadmap.distance, NEVER),
        rest_distance=np.minimum(quarters * roadmap.rest_distance, NEVER),
    )
    scaled = ("duration", "release", "due", "handling", "setup", "own_setup", "wait")
    shop = shop._replace(**{name: 4 * getattr(shop, name) for name in scaled})
    hours = shop.hours
    shop = shop._replace(
        hours=hours._replace(
            repeats_from=4 * hours.repeats_from,
            period=4 * hours.period,
            shift=hours.shift + 2,
            windows=4 * hours.windows,
        )
    )
    return Planner(shop, roadmap, planner.opening)
