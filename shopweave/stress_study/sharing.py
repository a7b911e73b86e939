"""Fitting a plan that was found for one layout and fleet to another. Tasks are numbered alike."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from optimizer.avoiding import Ways, genes_avoiding, simulator_avoiding, without_ways
from scenarios.scenario import Scenario
from sim.planning.planner import Planner
from sim.problem.chromosome import NEAREST, Chromosome, Score
from sim.result.model import Genes
from sim.running.simulator import Simulator

SLICES = 12  # of a plan, whose transports are offered to idle vehicles one after another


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
    """An offer as it runs here. One with `idle` vehicles was planned for a smaller fleet."""

    score: Score
    idle: bool
    chromosome: Chromosome
    avoided: Ways = ()


class Receiver:
    """One layout and fleet, to which plans are offered."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._starts = scenario, scenario.parking.starts
        self._whole = Simulator(scenario).planner
        self._planners: dict[Ways, Planner | None] = {(): self._whole}

    def starts(self, offers: Iterable[Offer], count: int) -> list[Chromosome]:
        """The best few, for a search to build on."""
        versions = [version for offer in dict.fromkeys(offers) for version in self._versions(offer)]
        distinct = {each.chromosome.key(): each for each in sorted(versions, key=_rank)}
        return [self._shared_out(each).chromosome for each in list(distinct.values())[:count]]

    def better(self, own: Genes, offers: Iterable[Offer]) -> Genes | None:
        """The best of the offers, if it beats the `own` plan."""
        best = start = self._version(Chromosome.from_genes(own), False, own.avoided or ())
        for offer in dict.fromkeys(offers):
            for version in self._versions(offer, best.score):
                best = min(best, version, key=_rank)
            # Shorter routes can get in each other's way. Without the ways that this floor adds,
            # the plan is routed as it was at home.
            added = tuple(sorted(self._scenario.drive_ticks.keys() - offer.ways))
            if added and offer.ways <= self._scenario.drive_ticks.keys():
                kept = self._with_own_vehicles(offer)
                if self._whole.estimate(kept) < best.score and self._planner(added):
                    idle = len(offer.starts) < len(self._starts)
                    best = min(best, self._version(kept, idle, added), key=_rank)
        if best.score >= start.score:
            return None
        return genes_avoiding(self._shared_out(best).chromosome, best.avoided)

    def _versions(self, offer: Offer, to_beat: Score | None = None) -> Iterator[_Version]:
        kept = self._with_own_vehicles(offer)
        tried = [(kept, len(offer.starts) < len(self._starts))]
        if len(offer.starts) != len(self._starts):
            tried.append((self._whole.assign(kept, len(self._starts))[0], False))
        for chromosome, idle in tried:
            if to_beat is None or self._whole.estimate(chromosome) <= to_beat:
                yield self._version(chromosome, idle)

    def _with_own_vehicles(self, offer: Offer) -> Chromosome:
        """A vehicle's work goes to one with the same start, or to a spare one, or the nearest."""
        chromosome, free = Chromosome.from_genes(offer.genes), dict(enumerate(self._starts))
        heirs = [NEAREST] * len(offer.starts)
        for number, start in enumerate(offer.starts):
            heirs[number] = next((own for own in free if free[own] == start), NEAREST)
            free.pop(heirs[number], None)
        spare = iter(free)
        heirs = [next(spare, NEAREST) if heir == NEAREST else heir for heir in heirs]
        table = np.array([*heirs, NEAREST], np.int64)  # NEAREST indexes the last.
        return chromosome._replace(vehicles=table[chromosome.vehicles])

    def _shared_out(self, version: _Version) -> _Version:
        """Give idle vehicles what work they can take at no cost, or they would not ease delays."""
        order, operations = version.chromosome.order, self._whole.shop.operations
        transports = order[order >= operations] - operations
        for part in np.array_split(transports, SLICES) if version.idle else ():
            trial = version.chromosome.copy()
            trial.vehicles[part] = NEAREST
            version = min(self._version(trial, False, version.avoided), version, key=_rank)
        return version

    def _version(self, chromosome: Chromosome, idle: bool, avoided: Ways = ()) -> _Version:
        planner = self._planner(avoided)
        assert planner is not None
        if (chromosome.vehicles == NEAREST).any():
            chromosome = planner.plan(chromosome).chromosome
        score = planner.shop.score(planner.plan(chromosome).finish)
        return _Version(score, idle, chromosome, avoided)

    def _planner(self, avoided: Ways) -> Planner | None:
        if avoided not in self._planners:
            self._planners[avoided] = None
            if without_ways(self._scenario, avoided):
                self._planners[avoided] = simulator_avoiding(self._scenario, avoided).planner
        return self._planners[avoided]


def select_best(scenarios: Sequence[Scenario], plans: Sequence[Genes]) -> list[Genes]:
    """Offer every plan to every scenario, until none of them finds a better one."""
    receivers, plans = [Receiver(scenario) for scenario in scenarios], list(plans)
    offers = list(map(Offer.of, scenarios, plans))
    while offers:
        found = []
        for number, receiver in enumerate(receivers):
            if genes := receiver.better(plans[number], offers):
                plans[number] = genes
                found.append(Offer.of(scenarios[number], genes))
        offers = found
    return plans


def _rank(version: _Version) -> tuple[Score, bool]:
    return version.score, version.idle
