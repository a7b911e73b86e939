"""The plan that a run follows, which recovery may replace."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import Ints
from sim.planning.plan import KIND, SUBJECT, Plan
from sim.planning.planner import Planner
from sim.planning.repair.reassignment import Revision
from sim.planning.routing.reservations import ENTER, LOAD
from sim.planning.situation import Situation
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NEVER, NONE
from sim.running.processes.run import Run
from sim.running.processes.vehicle import STEPS_A_LOOK, VehicleProcess


class Horizon(NamedTuple):
    """The first `tasks` of the chromosome are enough until the tick `until`."""

    chromosome: Chromosome
    tasks: int
    until: int

    @classmethod
    def whole(cls, chromosome: Chromosome) -> Horizon:
        return cls(chromosome, len(chromosome.order), NEVER)

    @classmethod
    def reaching(
        cls, time: int, chromosome: Chromosome, start: Ints, setup_start: Ints, lead: int
    ) -> Horizon:
        """With all that must be under way before a time, a trip `lead` ticks before it loads."""
        order = chromosome.order[start[chromosome.order].argsort(kind="stable")]
        needed = np.concatenate([setup_start, start[len(setup_start) :] - lead])[order]
        tasks = int(np.flatnonzero(needed < time).max(initial=-1)) + 1
        return cls(chromosome._replace(order=order), tasks, int(needed[tasks:].min(initial=NEVER)))

    @property
    def near(self) -> Chromosome:
        return self.chromosome._replace(order=self.chromosome.order[: self.tasks])


class Detour(NamedTuple):
    """A change in the nodes on a vehicle's way to its next stop."""

    time: int
    vehicle: int
    old: list[int]
    new: list[int]


class ActivePlan:
    """The `planner` knows the work as it now stands. A failure makes the plan `void`."""

    def __init__(self, run: Run, planner: Planner) -> None:
        self.run, self.planner = run, planner
        self.horizon = Horizon.whole(run.plan.chromosome)
        self.void = False
        self.detours: list[Detour] = []
        travel = planner.shop.travel
        self.longest_trip = 1 + int(travel[travel < NEVER].max()) + 2 * planner.shop.handling

    def open_work(self, situation: Situation) -> Revision:
        chromosome = self.horizon.chromosome
        order = chromosome.order[situation.finish[chromosome.order] == NONE]
        return Revision(self.planner, situation, chromosome._replace(order=order))

    def revise(self, revision: Revision) -> None:
        """Follow the whole plan of a revision that is known to decode."""
        self.planner, situation, chromosome, released = revision
        for operation in released:
            self.run.release(operation)
        plan = self.planner.plan(chromosome, situation)
        self.adopt(Horizon.whole(plan.chromosome), plan, situation)

    def adopt(self, horizon: Horizon, plan: Plan, situation: Situation) -> None:
        """Follow a plan that was made from the `situation`, in which setups may be given up."""
        run = self.run
        for machine, prepared in zip(
            run.machines, situation.machines["prepared"].tolist(), strict=True
        ):
            if prepared == NONE:
                machine.give_up_setup()
        old_ways = [_way_ahead(vehicle) for vehicle in run.vehicles]
        self.horizon, self.void = horizon, False
        run.awaits_plan = horizon.until < NEVER
        run.adopt(plan)
        for index, (vehicle, old) in enumerate(zip(run.vehicles, old_ways, strict=True)):
            new = _way_ahead(vehicle)
            if new != old and len(old) > 1 and self.planner.roadmap.has_traffic:
                self.detours.append(Detour(run.state.now, index, old, new))


def _way_ahead(vehicle: VehicleProcess) -> list[int]:
    way = [vehicle.node]
    for first in range(vehicle.position, len(vehicle.steps), STEPS_A_LOOK):
        for step in vehicle.steps[first : first + STEPS_A_LOOK].tolist():
            if step[KIND] == ENTER:
                way.append(step[SUBJECT])
            elif step[KIND] >= LOAD and len(way) > 1:
                return way
    return way
