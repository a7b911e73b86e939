"""The genetic loop."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import accumulate
from random import Random
from statistics import fmean
from typing import Protocol

from optimizer.genetic.encoding import Encoding, cuts
from optimizer.genetic.population import Individual, adaptive_rate
from optimizer.methods import Method
from scenarios.scenario import Genetics
from sim.problem.chromosome import Chromosome


class Reproduction(Protocol):
    """What becomes of offspring: with or without local search."""

    size: int  # of the population

    @property
    def offspring_count(self) -> int:
        """Of the next generation."""

    def evaluate(self, genotypes: Iterable[Chromosome]) -> list[Individual]:
        """The individuals that grow from genotypes; fewer of them once time is up."""

    def survivors(self, parents: list[Individual], offspring: list[Individual]) -> list[Individual]:
        """The next population, best first."""


def evolve(
    method: Method, genetics: Genetics, encoding: Encoding, reproduction: Reproduction, rng: Random
) -> Iterator[list[Individual]]:
    """Each generation in turn, from the initial one, for as long as the caller asks."""
    population = reproduction.survivors(
        [], reproduction.evaluate(encoding.draw(rng) for _ in range(reproduction.size))
    )
    while True:
        yield population
        children = breed(method, genetics, encoding, population, rng)
        offspring = reproduction.evaluate(
            next(children) for _ in range(reproduction.offspring_count)
        )
        population = reproduction.survivors(population, offspring)


def breed(
    method: Method,
    genetics: Genetics,
    encoding: Encoding,
    population: list[Individual],
    rng: Random,
) -> Iterator[Chromosome]:
    """Children of parents drawn by roulette, each crossed and mutated at its rate."""
    fitness = [individual.fitness for individual in population]
    wheel = list(accumulate(fitness))
    mean, best = fmean(fitness), max(fitness)

    def happens(fixed: float, limits: tuple[float, float], own: float) -> bool:
        rate = adaptive_rate(limits, own, mean, best) if method.adaptive_rates else fixed
        return rng.random() < rate

    while True:
        parents = rng.choices(population, cum_weights=wheel, k=2)
        first, second = (parent.genotype for parent in parents)
        fitter = max(parent.fitness for parent in parents)
        if happens(genetics.crossover, genetics.crossover_range, fitter):
            span = cuts(len(first.order), rng)
            first, second = (
                encoding.cross(first, second, *span),
                encoding.cross(second, first, *span),
            )
        for child, parent in zip((first, second), parents, strict=True):
            mutates = happens(genetics.mutation, genetics.mutation_range, parent.fitness)
            yield encoding.mutate(child, rng) if mutates else child
