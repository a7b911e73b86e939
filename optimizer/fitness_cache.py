"""What a search has learnt so far: the fitness of its chromosomes, the best one, and the cost."""

from __future__ import annotations

from collections import OrderedDict
from hashlib import blake2b

from sim.problem.chromosome import Chromosome
from sim.problem.score import Score

REMEMBERED = 100_000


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
