"""A solution: all that decides a plan, and all that is saved of one."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from layouts.layout import Lane, Layout
from scenarios.disturbances import Disturbances
from scenarios.scenario import Scenario
from shopweave_base.errors import InputError
from sim.problem.chromosome import Chromosome
from sim.result.model import Genes

Ways = tuple[tuple[str, str], ...]  # each (from, to)


class Solution(NamedTuple):
    """A chromosome, and what is decided about its plan after the search.

    Its routes keep off the `avoided` ways, which only a recovery may drive. A vehicle rests until
    it must leave to `fetch` a transport's part at that tick; with no ticks, all set out at once.
    """

    chromosome: Chromosome
    avoided: Ways = ()
    fetch: tuple[int, ...] = ()

    @classmethod
    def of(cls, given: Solution | Chromosome) -> Solution:
        return given if isinstance(given, Solution) else cls(given)

    @classmethod
    def from_genes(cls, genes: Genes) -> Solution:
        chains = (genes.order, genes.machines, genes.vehicles)
        chromosome = Chromosome(*(np.array(chain, np.int64) for chain in chains))
        return cls(chromosome, genes.avoided or (), genes.fetch or ())

    def genes(self) -> Genes:
        order, machines, vehicles = (tuple(chain.tolist()) for chain in self.chromosome)
        return Genes(order, machines, vehicles, self.avoided or None, self.fetch or None)

    def key(self) -> tuple[bytes, Ways, tuple[int, ...]]:
        """Equal for equal solutions of one shop."""
        return self.chromosome.key(), self.avoided, self.fetch


def without_ways(scenario: Scenario, ways: Collection[tuple[str, str]]) -> Scenario | None:
    """The shop with the same ticks and parking, or None if it cannot do without these ways."""
    layout, closed = scenario.layout, set(ways)
    if not closed:
        return scenario
    if not isinstance(layout, Layout):
        return None
    try:
        narrowed = replace(
            scenario,
            layout=replace(layout, lanes=tuple(_open_lanes(layout, closed))),
            fleet=replace(scenario.fleet, start=scenario.parking.starts),
            disturbances=Disturbances(),
            time_step=scenario.clock.time(1),
        )
    except InputError:
        return None
    return narrowed if narrowed.parking == scenario.parking else None


def _open_lanes(layout: Layout, closed: set[tuple[str, str]]) -> Iterator[Lane]:
    for lane in layout.lanes:
        left = [way for way in lane.ways if way not in closed]
        if len(left) == len(lane.ways):
            yield lane
        elif left:
            yield replace(lane, source=left[0][0], target=left[0][1], one_way=True)
