"""The decoder: a chromosome is planned, and the plan is carried out in SimPy."""

from __future__ import annotations

import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scenarios.disturbances import Disturbances
from scenarios.scenario import Scenario
from shopweave_base.errors import InputError, quoted
from shopweave_base.threads import last_built
from sim.planning.plan import Plan
from sim.planning.planner import Planner
from sim.planning.repair.clearing import clear_on_batteries
from sim.planning.situation import opening_situation
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NONE, build_roadmap, name_roadmap
from sim.problem.score import Score
from sim.problem.shop import build_shop
from sim.problem.solution import Solution, Ways, without_ways
from sim.result.model import DEFAULT_RECOVERY, RECOVERY_VERSION, Recovery, Result
from sim.running.disturbances.injector import Injector
from sim.running.disturbances.observations import Observations
from sim.running.processes.run import Run
from sim.running.processes.state import Rules
from sim.running.recording import record_reroutes, record_run
from sim.running.recovery.active_plan import ActivePlan, Detour
from sim.running.recovery.dispatcher import DISPATCHERS
from sim.running.recovery.failures import FailureResponse


class _Trial(NamedTuple):
    key: tuple[Planner, object]
    score: Score
    run: Run


class Simulator:
    """Decodes the chromosomes of one scenario. Each thread needs its own: see `fork`."""

    is_resumed = False  # whether its runs go on from a past

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.names = name_roadmap(scenario)
        self.roadmap = build_roadmap(scenario, self.names)
        self.shop = build_shop(scenario, self.names, self.roadmap)
        opening = opening_situation(self.shop, self.roadmap, scenario.parking)
        self.planner = Planner(self.shop, self.roadmap, opening)
        self.planner.opening, stuck = clear_on_batteries(self.planner)
        if stuck != NONE:
            raise InputError(
                f"{scenario.vehicles[stuck]} runs flat on its way from its start, "
                f"{quoted(scenario.parking.starts[stuck])}, past the other vehicles to a charger. "
                "Start the vehicles in depots or bays, or with fuller batteries.",
                ("fleet", "start"),
            )
        self._rules = Rules(self.shop, self.roadmap)
        self.known_events = 0  # how many of a run's scripted events its plan knows of
        self._disturbed = scenario
        self._fittest: _Trial | None = None
        self._narrowed: tuple[Ways, Planner] | None = None

    def fork(self) -> Simulator:
        """A simulator for another thread, which shares all that never changes."""
        other = copy.copy(self)
        other.planner = Planner(self.planner.shop, self.roadmap, self.planner.opening)
        other._narrowed = None
        return other

    def planner_for(self, solution: Solution) -> Planner:
        """The planner on whose floor, and with whose waits at rest, a solution's plan is made."""
        planner = self._avoiding(solution.avoided) if solution.avoided else self.planner
        if not solution.fetch:
            return planner
        fetch = np.array(solution.fetch, np.int64)
        return planner.starting_from(planner.opening._replace(fetch=fetch))

    def plan(self, solution: Solution) -> Plan:
        return self.planner_for(solution).plan(self.admit(solution.chromosome))

    def admit(self, chromosome: Chromosome) -> Chromosome:
        """The nearest chromosome that the planner can take. From time 0, it takes any."""
        return chromosome

    def whole(self, chromosome: Chromosome) -> Chromosome:
        """An admitted chromosome with all tasks in its order, as crossover needs it."""
        return chromosome

    def fitness(self, chromosome: Chromosome) -> Score:
        """The score of an undisturbed run. The best run is kept, as a search will ask for it."""
        run = self._start(solution := Solution(chromosome))
        run.finish()
        score = run.score()
        if self._fittest is None or score < self._fittest.score:
            self._fittest = _Trial((self.planner, solution.key()), score, run)
        return score

    def run(
        self,
        solution: Solution | Chromosome,
        disturbances: Disturbances | None = None,
        seed: int = 0,
        recovery: Recovery = DEFAULT_RECOVERY,
    ) -> Result:
        """The result of a run, whose scenario holds the disturbances that it met, if any."""
        solution = Solution.of(solution)
        if not disturbances:
            run = self._undisturbed(solution)
            return replace(self._record(self.scenario, solution, run.plan, run), seed=seed)
        run = self._start(solution)
        plan = run.plan
        scenario = self._disturbed_by(disturbances)
        injector, detours = self._disturb(run, disturbances, seed, recovery)
        run.finish()
        result = injector.record(self._record(scenario, solution, plan, run))
        reroutes = record_reroutes(scenario, self.names, detours)
        result = replace(result, recovery=recovery, recovery_version=RECOVERY_VERSION)
        return replace(result, seed=seed, reroutes=reroutes)

    def score(
        self,
        solution: Solution | Chromosome,
        disturbances: Disturbances | None = None,
        seed: int = 0,
        recovery: Recovery = DEFAULT_RECOVERY,
    ) -> Score:
        """The score of the same run, without the cost of writing it down."""
        run = self._start(Solution.of(solution))
        if disturbances:
            self._disturb(run, disturbances, seed, recovery)
        run.finish()
        return run.score()

    def _avoiding(self, ways: Ways) -> Planner:
        """Building a floor is slow, so the last one is kept."""
        if self._narrowed is None or self._narrowed[0] != ways:
            if (scenario := without_ways(self.scenario, ways)) is None:
                raise InputError(
                    "this plan avoids lanes that its shop needs. Solve the scenario anew."
                )
            roadmap = build_roadmap(scenario, self.names)  # Lanes keep their numbers.
            shop = build_shop(scenario, self.names, roadmap)
            self._narrowed = ways, Planner(shop, roadmap, self.planner.opening)
        return self._narrowed[1]

    def _record(self, scenario: Scenario, solution: Solution, plan: Plan, run: Run) -> Result:
        genes = solution._replace(chromosome=self.whole(plan.chromosome)).genes()
        return replace(record_run(scenario, self.names, plan, run), genes=genes)

    def _active_plan(self, run: Run) -> ActivePlan:
        return ActivePlan(run, self.planner)

    def _start(self, solution: Solution) -> Run:
        return Run(self._rules, self.plan(solution))

    def _undisturbed(self, solution: Solution) -> Run:
        if self._fittest and self._fittest.key == (self.planner, solution.key()):
            return self._fittest.run
        run = self._start(solution)
        run.finish()
        return run

    def _disturb(
        self, run: Run, disturbances: Disturbances, seed: int, recovery: Recovery
    ) -> tuple[Injector, list[Detour]]:
        observations = Observations(run, disturbances, self.scenario.clock)
        injector = Injector(
            self.scenario, self.names, disturbances, run, observations, seed, self.known_events
        )
        active = self._active_plan(run)
        FailureResponse(self.scenario, active, observations)
        if recovery != "wait":
            DISPATCHERS[recovery](active, observations)
        return injector, active.detours

    def _disturbed_by(self, disturbances: Disturbances) -> Scenario:
        """The scenario with these disturbances. Validating it is slow, so the last one is kept."""
        if self._disturbed.disturbances != disturbances:
            disturbed = replace(self.scenario, disturbances=disturbances)
            if disturbed.clock != self.scenario.clock:  # The plan was made on the old tick.
                disturbed = replace(disturbed, time_step=self.scenario.clock.time(1))
            self._disturbed = disturbed
        return self._disturbed


simulator_of = last_built(Simulator)
