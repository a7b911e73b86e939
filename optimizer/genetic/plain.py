"""Reproduction as in the paper: offspring are simulated and replace all but the elite."""

from __future__ import annotations

import pickle
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import ExitStack
from functools import cached_property
from itertools import islice

from optimizer.genetic.encoding import Encoding
from optimizer.genetic.population import FitnessCache, Individual, elite_count, fingerprint, ranked
from optimizer.stopping import Timer
from sim.problem.chromosome import Chromosome
from sim.problem.score import Score
from sim.running.simulator import Simulator, simulator_of

POPULATION = 100
GENERATIONS = 200
STAGNATION = 100

SECONDS_ALONE = 1.0  # Processes take about this long to start, so shorter searches do without.
BATCH_SECONDS = 0.2


class PlainReproduction:
    """Runs SimPy here at first, and in processes once they pay: threads would share one GIL."""

    def __init__(
        self,
        simulator: Simulator,
        encoding: Encoding,
        cache: FitnessCache,
        timer: Timer,
        workers: int,
        resources: ExitStack,
    ) -> None:
        self.size = simulator.scenario.genetics.population or POPULATION
        self.offspring_count = self.size - elite_count(self.size)
        self._simulator, self._encoding = simulator, encoding
        self._cache, self._timer = cache, timer
        self._workers, self._resources = workers, resources
        self._pool: Executor | None = None
        self._starting: list[Future[list[Score]]] = []

    def evaluate(self, genotypes: Iterable[Chromosome]) -> list[Individual]:
        offspring: list[Individual] = []
        waiting = iter(genotypes)
        while batch := list(islice(waiting, self._batch_size())):
            offspring += map(Individual, batch, self._scores(batch))
            if self._timer.remaining() <= self._timer.run_seconds:
                break
        return offspring

    def survivors(self, parents: list[Individual], offspring: list[Individual]) -> list[Individual]:
        return ranked(parents[: self.size - len(offspring)] + offspring)

    def _batch_size(self) -> int:
        """As many as keep the workers busy for a moment, and no more than time allows."""
        if not self._shared():
            return 1
        seconds = min(BATCH_SECONDS, self._timer.remaining())
        return self._workers * max(1, int(seconds / max(self._timer.run_seconds, 1e-4)))

    def _scores(self, genotypes: list[Chromosome]) -> Iterator[Score]:
        keys = [fingerprint(genotype) for genotype in genotypes]
        known = {key: score for key in keys if (score := self._cache.recall(key))}
        new = {key: each for key, each in zip(keys, genotypes, strict=True) if key not in known}
        chromosomes = [self._encoding.express(genotype) for genotype in new.values()]
        for key, chromosome, score in zip(
            new, chromosomes, self._simulate(chromosomes), strict=True
        ):
            self._cache.enter(key, chromosome, score)
            known[key] = score
        return (known[key] for key in keys)

    def _simulate(self, chromosomes: list[Chromosome]) -> Iterator[Score]:
        if self._pool and len(chromosomes) > 1:
            share = -(-len(chromosomes) // self._workers)
            tasks = [
                self._pool.submit(_fitness, self._pickled, chromosomes[start : start + share])
                for start in range(0, len(chromosomes), share)
            ]
            yield from (score for task in tasks for score in task.result())
            return
        for chromosome in chromosomes:
            with self._timer.timing_a_run():
                score = self._simulator.fitness(chromosome)
            yield score

    def _shared(self) -> bool:
        """Whether the processes are ready for work. Starts them when their time has come."""
        if self._pool is None:
            worthwhile = min(self._timer.elapsed(), self._timer.remaining() / 4) > SECONDS_ALONE
            if self._workers == 1 or self._cache.best is None or not worthwhile:
                return False
            from optimizer.executors import open_executor

            self._pool = self._resources.enter_context(open_executor(self._workers))
            warm_up = (self._pickled, [self._cache.best[0]])
            self._starting = [self._pool.submit(_fitness, *warm_up) for _ in range(self._workers)]
        return all(task.done() for task in self._starting)

    @cached_property
    def _pickled(self) -> bytes:
        return pickle.dumps(self._simulator.scenario)


def _fitness(scenario: bytes, chromosomes: list[Chromosome]) -> list[Score]:
    simulator = simulator_of(scenario)
    return [simulator.fitness(chromosome) for chromosome in chromosomes]
