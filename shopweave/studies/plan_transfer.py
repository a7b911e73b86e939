"""Fitting a plan that was found for one variant of a shop to another."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from optimizer.postprocessing import finished
from optimizer.warm_start import warm_starts
from scenarios.scenario import Scenario
from sim.problem.chromosome import NEAREST, Chromosome
from sim.problem.score import Score
from sim.problem.solution import Solution, Ways, without_ways
from sim.result.model import Genes
from sim.running.simulator import Simulator


class Offer(NamedTuple):
    """A plan, and the variant that it was found for."""

    scenario: Scenario
    genes: Genes


class _Scored(NamedTuple):
    """An offer as it runs here."""

    score: Score
    solution: Solution


class Receiver:
    """One variant, to which plans are offered. Each is scored here, so its home never counts."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._starts = scenario, scenario.parking.starts
        self._simulator = Simulator(scenario)

    def starts(self, offers: Iterable[Offer], count: int) -> list[Chromosome]:
        """The best few, for a search to build on."""
        scored = [self._scored(each) for offer in offers for each in self._fitted(offer)]
        best_first = [each.solution.chromosome for each in sorted(scored, key=_score)]
        return list({each.key(): each for each in best_first}.values())[:count]

    def better(self, own: Genes, offers: Iterable[Offer]) -> Genes | None:
        """The best of the offers, if it beats the `own` plan."""
        solution = Solution.from_genes(own)
        best = start = self._scored(solution.chromosome, solution.avoided)
        for offer in offers:
            for chromosome, avoided in product(self._fitted(offer), self._routings(offer)):
                if self._may_beat(chromosome, best.score):
                    best = min(best, self._scored(chromosome, avoided), key=_score)
        return None if best is start else self.finished(best.solution.genes())

    def finished(self, genes: Genes) -> Genes:
        return finished(self._simulator, Solution.from_genes(genes)).genes()

    def _fitted(self, offer: Offer) -> list[Chromosome]:
        if _numbering(offer.scenario) != _numbering(self._scenario):
            at_home = Simulator(offer.scenario).run(Solution.from_genes(offer.genes))
            return warm_starts(at_home, self._simulator)  # It goes by names.
        kept = self._with_own_vehicles(offer)
        if len(offer.scenario.vehicles) == len(self._starts):
            return [kept]
        return [self._simulator.planner.served(kept), kept]

    def _routings(self, offer: Offer) -> Iterator[Ways]:
        """The ways to keep off: none, and then those that this floor adds.

        Shorter routes can get in each other's way. Without them, the plan is routed as at home.
        """
        yield ()
        here = self._scenario.drive_ticks.keys()
        at_home = offer.scenario.drive_ticks.keys() - set(offer.genes.avoided or ())
        if at_home < here and without_ways(self._scenario, added := tuple(sorted(here - at_home))):
            yield added

    def _may_beat(self, chromosome: Chromosome, score: Score) -> bool:
        """Only without batteries is the score without traffic a lower bound."""
        return self._scenario.has_batteries or self._simulator.planner.estimate(chromosome) < score

    def _with_own_vehicles(self, offer: Offer) -> Chromosome:
        """A vehicle's work goes to one with the same start, or to a spare one, or the nearest."""
        chromosome = Solution.from_genes(offer.genes).chromosome
        free = dict(enumerate(self._starts))
        heirs = [NEAREST] * len(offer.scenario.vehicles)
        for number, start in enumerate(offer.scenario.parking.starts):
            heirs[number] = next((own for own in free if free[own] == start), NEAREST)
            free.pop(heirs[number], None)
        spare = iter(free)
        heirs = [next(spare, NEAREST) if heir == NEAREST else heir for heir in heirs]
        table = np.array([*heirs, NEAREST], np.int64)  # NEAREST indexes the last.
        return chromosome._replace(vehicles=table[chromosome.vehicles])

    def _scored(self, chromosome: Chromosome, avoided: Ways = ()) -> _Scored:
        plan = self._simulator.plan(Solution(chromosome, avoided))
        return _Scored(plan.score, Solution(plan.chromosome, avoided))


def select_best(scenarios: Sequence[Scenario], plans: Sequence[Genes]) -> list[Genes]:
    """Offer every plan to every scenario, until none of them finds a better one."""
    receivers = [Receiver(scenario) for scenario in scenarios]
    plans = list(map(Receiver.finished, receivers, plans))
    offers = list(map(Offer, scenarios, plans))
    while offers:
        found = []
        for number, receiver in enumerate(receivers):
            if genes := receiver.better(plans[number], offers):
                plans[number] = genes
                found.append(Offer(scenarios[number], genes))
        offers = found
    return plans


def _numbering(scenario: Scenario) -> object:
    """All that decides what the numbers in a chromosome stand for, and which of them are valid."""
    jobs = [
        (
            job.name,
            scenario.ends(job),
            job.carriers,
            [(step.name, step.after, list(step.machines)) for step in job.operations],
        )
        for job in scenario.jobs
    ]
    return jobs, [machine.name for machine in scenario.machines], scenario.layout is None


def _score(scored: _Scored) -> Score:
    return scored.score
