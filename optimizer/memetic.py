"""Offspring as `iga-ls` rears them: improved by local search, on threads."""

from __future__ import annotations

from collections.abc import Iterable
from random import Random

from optimizer.genetic.selection import Individual, ranked
from optimizer.ledger import Ledger, fingerprint
from optimizer.stopping import Timer
from sim.chromosome import Chromosome
from sim.simulator import Simulator

GENERATIONS = 20
STAGNATION = 8


def compile_local_search(simulator: Simulator, chromosome: Chromosome) -> None:
    simulator.planner.improve(chromosome, 1, 0)


class MemeticNursery:
    def __init__(self, simulator: Simulator, ledger: Ledger, timer: Timer, chance: Random) -> None:
        self.size = self.brood = simulator.scenario.genetics.population or 6
        self._simulator, self._ledger, self._timer, self._chance = simulator, ledger, timer, chance

    def rear(self, genotypes: Iterable[Chromosome]) -> list[Individual]:
        offspring = []
        for genotype in genotypes:
            tasks = len(genotype.order)
            moves = min(50 * tasks, 200_000 // tasks)
            better, _ = self._simulator.planner.improve(
                genotype, moves, self._chance.getrandbits(32)
            )
            score = self._simulator.fitness(better)
            self._ledger.enter(fingerprint(better), better, score)
            self._ledger.estimates += moves
            offspring.append(Individual(better, score))
            if self._timer.remaining() <= 0:
                break
        return offspring

    def survivors(self, parents: list[Individual], offspring: list[Individual]) -> list[Individual]:
        return ranked(offspring + parents)[: self.size]
