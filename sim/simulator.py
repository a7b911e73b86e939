"""The decoder: a chromosome is planned, and the plan is carried out in SimPy."""

from __future__ import annotations

import copy
from dataclasses import replace

from scenarios.disturbances import Disturbances
from scenarios.scenario import Scenario
from sim.chromosome import Chromosome, Score
from sim.floor import build_floor, name_floor
from sim.planner import Planner
from sim.planning.situation import opening_situation
from sim.result import Recovery, Result
from sim.running.recording import record_run
from sim.running.run import Run
from sim.running.shopfloor import Rules
from sim.shop import build_shop


class Simulator:
    """Decodes the chromosomes of one scenario. Each thread needs its own: see `fork`."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.names = name_floor(scenario)
        self.floor = build_floor(scenario, self.names)
        self.shop = build_shop(scenario, self.names, self.floor)
        opening = opening_situation(self.shop, self.floor, scenario.parking)
        self.planner = Planner(self.shop, self.floor, opening)
        self._rules = Rules(self.shop, self.floor)

    def fork(self) -> Simulator:
        """A simulator for another thread, which shares all that never changes."""
        other = copy.copy(self)
        other.planner = Planner(self.shop, self.floor, self.planner.opening)
        return other

    def fitness(self, chromosome: Chromosome) -> Score:
        """The score of an undisturbed run."""
        run = Run(self._rules, self.planner.plan(chromosome))
        run.finish()
        return run.score()

    def run(
        self,
        chromosome: Chromosome,
        disturbances: Disturbances | None = None,
        seed: int = 0,
        recovery: Recovery = "reroute",
    ) -> Result:
        """The result of a run."""
        plan = self.planner.plan(chromosome)
        run = Run(self._rules, plan)
        run.finish()
        return replace(record_run(self.scenario, self.names, plan, run), seed=seed)
