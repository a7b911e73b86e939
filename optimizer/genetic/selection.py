"""Who breeds, at what rates, and who survives."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sim.problem.chromosome import Chromosome
from sim.problem.score import Score

ELITE_SHARE = 0.05  # The paper keeps "the best individuals", and gives no number.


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
