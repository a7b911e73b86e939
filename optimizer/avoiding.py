"""Plans whose routes keep off some ways. A recovery may still drive them."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace

from layouts.layout import Lane, Layout
from scenarios.disturbances import Disturbances
from scenarios.scenario import Scenario
from shopweave_base.errors import InputError
from sim.planning.plan import Plan
from sim.planning.planner import Planner
from sim.planning.situation import Situation
from sim.problem.chromosome import Chromosome, Score
from sim.problem.mapping import build_roadmap
from sim.problem.shop import build_shop
from sim.result.model import Genes
from sim.running.simulator import Simulator

Ways = tuple[tuple[str, str], ...]  # each (from, to)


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


def simulator_avoiding(scenario: Scenario, ways: Ways | None) -> Simulator:
    """A simulator whose runs set out on a plan that keeps off `ways`."""
    simulator = Simulator(scenario)
    if ways:
        if (narrowed := without_ways(scenario, ways)) is None:
            raise InputError("this plan avoids lanes that its shop needs. Solve the scenario anew.")
        roadmap = build_roadmap(narrowed, simulator.names)  # Lanes keep their numbers.
        shop = build_shop(narrowed, simulator.names, roadmap)
        first = Planner(shop, roadmap, simulator.planner.opening)
        simulator.planner = _AvoidingPlanner(simulator.planner, first)
    return simulator


def genes_avoiding(chromosome: Chromosome, ways: Ways) -> Genes:
    return replace(chromosome.genes(), avoided=ways or None)


class _AvoidingPlanner(Planner):
    """Leaves the plan from time 0 to `first`, and plans on the whole floor from then on."""

    def __init__(self, whole: Planner, first: Planner) -> None:
        super().__init__(whole.shop, whole.roadmap, whole.opening)
        self._first = first

    def score(self, chromosome: Chromosome) -> Score:
        return self._first.score(chromosome)

    def plan(self, chromosome: Chromosome, situation: Situation | None = None) -> Plan:
        if situation is None:
            return self._first.plan(chromosome)
        return super().plan(chromosome, situation)


def _open_lanes(layout: Layout, closed: set[tuple[str, str]]) -> Iterator[Lane]:
    for lane in layout.lanes:
        left = [way for way in lane.ways if way not in closed]
        if len(left) == len(lane.ways):
            yield lane
        elif left:
            yield replace(lane, source=left[0][0], target=left[0][1], one_way=True)
