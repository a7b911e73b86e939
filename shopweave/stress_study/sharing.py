"""Fitting a plan that was found for one layout and fleet to another. Tasks are numbered alike."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from optimizer.postprocessing import finished
from scenarios.scenario import Scenario
from sim.problem.chromosome import NEAREST, Chromosome
from sim.problem.score import Score
from sim.problem.solution import Solution, Ways, without_ways
from sim.result.model import Genes
from sim.running.simulator import Simulator


class Offer(NamedTuple):
    """A plan, with the ways that it could choose from and its vehicles' starts."""

    genes: Genes
    ways: frozenset[tuple[str, str]]
    starts: tuple[str, ...]

    @classmethod
    def of(cls, scenario: Scenario, genes: Genes) -> Offer:
        ways = frozenset(scenario.drive_ticks).difference(genes.avoided or ())
        return cls(genes, ways, scenario.parking.starts)


class _Version(NamedTuple):
    """An offer as it runs here."""

    score: Score
    chromosome: Chromosome
    avoided: Ways


class Receiver:
    """One layout and fleet, to which plans are offered."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._starts = scenario, scenario.parking.starts
        self._simulator = Simulator(scenario)
        self._whole = self._simulator.planner

    def starts(self, offers: Iterable[Offer], count: int) -> list[Chromosome]:
        """The best few, for a search to build on."""
        versions = [version for offer in dict.fromkeys(offers) for version in self._versions(offer)]
        distinct = {each.chromosome.key(): each.chromosome for each in sorted(versions, key=_score)}
        return list(distinct.values())[:count]

    def better(self, own: Genes, offers: Iterable[Offer]) -> Genes | None:
        """The best of the offers, if it beats the `own` plan."""
        best = start = self._version(*Solution.from_genes(own)[:2])
        for offer in dict.fromkeys(offers):
            best = min([best, *self._versions(offer, best.score)], key=_score)
            # Shorter routes can get in each other's way. Without the ways that this floor adds,
            # the plan is routed as it was at home.
            added = tuple(sorted(self._scenario.drive_ticks.keys() - offer.ways))
            if added and offer.ways <= self._scenario.drive_ticks.keys():
                kept = self._with_own_vehicles(offer)
                if self._whole.estimate(kept) < best.score and without_ways(self._scenario, added):
                    best = min(best, self._version(kept, added), key=_score)
        return None if best is start else self.dealt_anew(Solution(*best[1:]).genes())

    def dealt_anew(self, genes: Genes) -> Genes:
        return finished(self._simulator, Solution.from_genes(genes)).genes()

    def _versions(self, offer: Offer, to_beat: Score | None = None) -> Iterator[_Version]:
        tried = [self._with_own_vehicles(offer)]
        if len(offer.starts) != len(self._starts):
            tried.insert(0, self._whole.assign(tried[0], len(self._starts))[0])
        for chromosome in tried:
            if to_beat is None or self._whole.estimate(chromosome) < to_beat:
                yield self._version(chromosome, ())

    def _with_own_vehicles(self, offer: Offer) -> Chromosome:
        """A vehicle's work goes to one with the same start, or to a spare one, or the nearest."""
        chromosome, free = (
            Solution.from_genes(offer.genes).chromosome,
            dict(enumerate(self._starts)),
        )
        heirs = [NEAREST] * len(offer.starts)
        for number, start in enumerate(offer.starts):
            heirs[number] = next((own for own in free if free[own] == start), NEAREST)
            free.pop(heirs[number], None)
        spare = iter(free)
        heirs = [next(spare, NEAREST) if heir == NEAREST else heir for heir in heirs]
        table = np.array([*heirs, NEAREST], np.int64)  # NEAREST indexes the last.
        return chromosome._replace(vehicles=table[chromosome.vehicles])

    def _version(self, chromosome: Chromosome, avoided: Ways) -> _Version:
        plan = self._simulator.plan(Solution(chromosome, avoided))
        return _Version(plan.score, plan.chromosome, avoided)


def select_best(scenarios: Sequence[Scenario], plans: Sequence[Genes]) -> list[Genes]:
    """Offer every plan to every scenario, until none of them finds a better one."""
    receivers = [Receiver(scenario) for scenario in scenarios]
    plans = list(map(Receiver.dealt_anew, receivers, plans))
    offers = list(map(Offer.of, scenarios, plans))
    while offers:
        found = []
        for number, receiver in enumerate(receivers):
            if genes := receiver.better(plans[number], offers):
                plans[number] = genes
                found.append(Offer.of(scenarios[number], genes))
        offers = found
    return plans


def _score(version: _Version) -> Score:
    return version.score
