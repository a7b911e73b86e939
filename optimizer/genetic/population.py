"""The members of a population: their fitness, which is cached, their rates and their ranks."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Sequence
from hashlib import blake2b
from typing import NamedTuple

from sim.problem.chromosome import Chromosome
from sim.problem.score import Score

ELITE_SHARE = 0.05  # The paper keeps "the best individuals", and gives no number.
REMEMBERED = 100_000  # chromosomes in the cache


class Individual(NamedTuple):
    """A genotype, and the score of its run in SimPy."""

    genotype: Chromosome
    score: Score

    @property
    def fitness(self) -> float:
        """The paper's 1 / Cmax. An objective of 0 counts as half a tick."""
        return 1 / max(self.score.objective, 0.5)


def adaptive_rate(limits: tuple[float, float], fitness: float, mean: float, best: float) -> float:
    """The rate of Srinivas and Patnaik: the upper limit up to mean fitness, the lower at best."""
    low, high = limits
    if best - mean <= 1e-12 * best:  # A uniform population, up to the rounding of its mean.
        return high
    return high - (high - low) * max(0.0, fitness - mean) / (best - mean)


def elite_count(size: int) -> int:
    return min(max(1, round(ELITE_SHARE * size)), size - 1)


def ranked(population: Sequence[Individual]) -> list[Individual]:
    """Best first; equals keep their order."""
    return sorted(population, key=lambda individual: individual.score)


def fingerprint(chromosome: Chromosome) -> bytes:
    """A key of fixed size, so that the memory of the cache does not grow with the shop."""
    return blake2b(chromosome.key(), digest_size=16).digest()


class FitnessCache:
    """Kept up to date within a generation, so that an interrupt loses nothing."""

    def __init__(self) -> None:
        self.best: tuple[Chromosome, Score] | None = None
        self.simulations = 0
        self.estimates = 0  # schedules that the local search scored without SimPy
        self._scores: OrderedDict[bytes, Score] = OrderedDict()

    def recall(self, key: bytes) -> Score | None:
        return self._scores.get(key)

    def enter(self, key: bytes, chromosome: Chromosome, score: Score) -> None:
        """Note a run in SimPy."""
        if self.best is None or score < self.best[1]:
            self.best = chromosome, score
        self.simulations += 1
        self._scores[key] = score
        if len(self._scores) > REMEMBERED:
            self._scores.popitem(last=False)
