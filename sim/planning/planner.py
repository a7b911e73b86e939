"""The compiled planner, as Python calls it."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from sim.planning.climb.moves import SCORE, SLACK, Climb, ClimbParameters
from sim.planning.climb.sweeps import new_climb, sweep
from sim.planning.decoding import FAILED, Cost, decode
from sim.planning.plan import Plan, extract_plan
from sim.planning.situation import Situation
from sim.planning.workspace import new_timetable, new_traffic
from sim.problem.chromosome import NEAREST, Chromosome
from sim.problem.roadmap import NEVER, NONE, Roadmap
from sim.problem.score import Score
from sim.problem.shop import Shop

Outcome = TypeVar("Outcome")


class Planner:
    """Turns chromosomes into plans. It owns working memory, so each thread needs its own."""

    def __init__(self, shop: Shop, roadmap: Roadmap, opening: Situation) -> None:
        self.shop = shop
        self.roadmap = roadmap
        self.opening = opening
        self._growth = 1
        self.timetable = new_timetable(shop)
        self.traffic = new_traffic(shop, roadmap, self._growth)

    def for_shop(self, shop: Shop) -> Planner:
        """A planner with the same memory for the same tasks, whose machines or parts differ."""
        other = copy.copy(self)
        other.shop = shop
        return other

    def starting_from(self, opening: Situation) -> Planner:
        """A planner with the same memory and another opening situation."""
        other = copy.copy(self)
        other.opening = opening
        return other

    def without_batteries(self) -> Planner:
        """A planner with the same memory, whose vehicles never charge."""
        other, specs = copy.copy(self), self.roadmap.specs.copy()
        specs["capacity"] = 0
        other.roadmap = self.roadmap._replace(has_batteries=False, specs=specs)
        return other

    def estimate(self, chromosome: Chromosome) -> Score:
        """The score without traffic: exact without lanes, and a lower bound without batteries."""
        return Score(*self.cost(chromosome, self.opening, with_routes=False)[:2])

    def score(self, chromosome: Chromosome) -> Score:
        """The score of the plan, which is also that of its undisturbed run."""
        return Score(*self.cost(chromosome, self.opening, self.roadmap.has_traffic)[:2])

    def served(self, chromosome: Chromosome) -> Chromosome:
        """Give each transport the vehicle that is nearest without traffic, unless it is aboard."""
        cargo = self.opening.vehicles["cargo"]
        carriers, loaded = 0 * chromosome.vehicles + NEAREST, np.flatnonzero(cargo != NONE)
        carriers[cargo[loaded]] = loaded
        self.timetable.carrier[:] = 0
        self.estimate(chromosome._replace(vehicles=carriers))
        return chromosome._replace(vehicles=self.timetable.carrier.copy())

    def situation_after(self, chromosome: Chromosome, count: int) -> Situation:
        """Where machines and vehicles are once the first `count` tasks of the order are planned."""
        shop, planned = self.shop, chromosome.order[:count]
        self.score(chromosome._replace(order=planned))
        finish, pinned = self.opening.finish.copy(), self.opening.pinned.copy()
        finish[planned] = self.timetable.finish[planned]
        targets = shop.target[planned[planned >= shop.operations] - shop.operations]
        pinned[targets[targets != NONE]] = True
        vehicles, fleet = self.opening.vehicles.copy(), self.traffic.fleet
        vehicles["ready"] = fleet["time"]
        for field in ("node", "cargo", "level", "drawn", "lacking"):
            vehicles[field] = fleet[field]
        machines = self.timetable.machines.copy()
        return self.opening._replace(
            vehicles=vehicles, machines=machines, finish=finish, pinned=pinned
        )

    def plan(self, chromosome: Chromosome, situation: Situation | None = None) -> Plan:
        """The plan from time 0, or from a situation for which `climb` found this chromosome."""
        if (cost := self.cost(chromosome, situation or self.opening, with_routes=True)) == FAILED:
            raise RuntimeError("a chromosome did not decode, which is a fault in Shopweave")
        return self.last_plan(chromosome, cost)

    def last_plan(self, chromosome: Chromosome, cost: Cost) -> Plan:
        """The plan that `cost` has just decoded with routes."""
        memory = (self.timetable, self.traffic)
        return extract_plan(self.shop, self.roadmap, chromosome, Score(*cost[:2]), *memory)

    def improve(
        self, chromosome: Chromosome, evaluations: int, seed: int
    ) -> tuple[Chromosome, Score]:
        """A chromosome that is no worse, from trying `evaluations` small changes."""
        if (chromosome.vehicles == NEAREST).any():
            chromosome = self.plan(chromosome).chromosome
        best, cost = self.climb(chromosome, self.opening, evaluations, seed, keep_slack=False)
        return best, Score(*cost[:2])

    def climb(
        self,
        chromosome: Chromosome,
        situation: Situation,
        evaluations: int,
        seed: int,
        *,
        keep_sequences: bool = False,
        keep_slack: bool = True,
    ) -> tuple[Chromosome, Cost]:
        """Like `improve`, from any situation. The cost is FAILED if no plan was found."""
        parameters, criterion = ClimbParameters(), SLACK if keep_slack else SCORE
        anchors = max(1, math.ceil(len(chromosome.order) / parameters.stride))
        sweeps = max(1, math.ceil(evaluations / (anchors * parameters.tries)))

        def attempt() -> Climb:
            memory = (self.timetable, self.traffic)
            climb = new_climb(*memory, chromosome, parameters, criterion, seed)._replace(
                keep_sequences=keep_sequences, tries=evaluations / (anchors * sweeps)
            )
            for _ in range(sweeps):
                sweep(self.shop, self.roadmap, situation, *memory, climb, 0.0, NEVER)
            return climb

        return self.outcome(chromosome, self.with_room(attempt), situation)

    def outcome(
        self, start: Chromosome, climb: Climb, situation: Situation
    ) -> tuple[Chromosome, Cost]:
        """The best that a climb from `start` has met, and its cost."""
        cost: Cost = tuple(climb.best_cost.tolist())
        if cost != FAILED and not self.roadmap.has_batteries:
            return climb.best, cost
        # It has planned nothing to its end, or knows nothing of a second try at a flat plan.
        costs = [(each, self.cost(each, situation, True)) for each in (climb.best, start)]
        return min(costs, key=lambda pair: pair[1][:2])

    def cost(self, chromosome: Chromosome, situation: Situation, with_routes: bool) -> Cost:
        """Decode into the working memory. The cost is FAILED if no plan was found."""
        problem = (self.shop, self.roadmap, situation, chromosome)
        return self.with_room(lambda: decode(*problem, self.timetable, self.traffic, with_routes))

    def release(self) -> None:
        """Give back the memory that routing has used, which is hundreds of MB on a huge shop."""
        self.traffic = new_traffic(self.shop, self.roadmap, self._growth)

    def with_room(self, attempt: Callable[[], Outcome]) -> Outcome:
        """Kernels cannot allocate, so repeat an attempt that ran out of rows with more of them."""
        while True:
            outcome = attempt()
            if not self.traffic.tally["overflow"][0]:
                return outcome
            self._growth *= 2
            self.traffic = new_traffic(self.shop, self.roadmap, self._growth)
