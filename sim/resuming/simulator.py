"""The decoder of a replan, whose runs begin at its moment with the work that is then left."""

from __future__ import annotations

import copy
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import simpy

from scenarios.disturbances import Blockage, Disturbances, Event, MachineFailure
from scenarios.scenario import Scenario
from shopweave_base.errors import InputError
from sim.planning.plan import Plan
from sim.planning.planner import Planner
from sim.planning.repair.clearing import with_ways_out
from sim.planning.repair.ordering import feasible, topological
from sim.planning.situation import Situation
from sim.problem.chromosome import Chromosome
from sim.problem.hours import Hours
from sim.problem.roadmap import NEVER, NONE, Names
from sim.problem.shop import Shop, parts_lying_at, restricted, transports_into, working_hours
from sim.problem.solution import Solution
from sim.result.model import DEFAULT_RECOVERY, Recovery, Replan, Result
from sim.resuming.past import Past, restore_routes
from sim.running.disturbances.observations import Observations
from sim.running.processes.run import Run
from sim.running.processes.state import Rules
from sim.running.recovery.active_plan import ActivePlan
from sim.running.recovery.failures import without_machines
from sim.running.simulator import Simulator

# A machine that will be lost stops for so many times the old plan's length, which a search avoids.
LOSS = 8


class ResumedSimulator(Simulator):
    """Keeps the rows of `result` that began before the `replan`, which is one of its `replans`."""

    is_resumed = True

    def __init__(self, result: Result, replan: Replan) -> None:
        super().__init__(scenario := result.scenario)
        self._result, self._now = result, scenario.clock.ticks(replan.time)
        self.known_events = replan.known_events
        self._known = scenario.disturbances.events[: replan.known_events]
        self._fallback: Chromosome | None = None
        hours = _hours_with(scenario, self._known, replan.time, replan.old_makespan)
        nothing = self.planner.plan(
            Chromosome(
                *(np.zeros(n, np.int64) for n in (0, self.shop.operations, len(self.shop.source)))
            )
        )
        self._rules = Rules(self.shop._replace(hours=hours), self.roadmap)
        run = Run(self._rules, nothing, self._now)
        past = Past(result, self.names, run, self._known)
        cancelled = result.cancelled
        jobs = [index for index, job in enumerate(scenario.jobs) if job.name in cancelled]
        self._rules = run.state.rules = self._rules_without(_drop_cancelled(run, jobs))
        shop = _open_shop(run, past.goals)
        self._past, situation = self._with_vehicles(run)
        lost = [machine.index for machine in run.machines if machine.is_lost]
        self._free_shop = without_machines(scenario, shop, situation, lost)
        self.shop = _with_settled_machines(self._free_shop, run, self.names, past.goals)
        self.planner = Planner(self.shop, self.roadmap, situation)

    def anchor(self, chromosome: Chromosome) -> None:
        """Settle where the parts aboard go, and let this chromosome replace impossible ones."""
        shop, situation = self.shop, self.planner.opening
        cargo = situation.vehicles["cargo"]
        targets = shop.target[cargo[cargo != NONE]]
        targets, allowed = targets[targets != NONE], shop.duration != NONE
        allowed[targets] = False
        allowed[targets, chromosome.machines[targets]] = True
        self.shop = restricted(shop, allowed)
        self.planner, self._fallback = self.planner.for_shop(self.shop), chromosome

    def admit(self, chromosome: Chromosome) -> Chromosome:
        if admitted := feasible(self.shop, self.planner.opening, self._allowed(chromosome)):
            return admitted
        if self._fallback is None:
            raise InputError("this result's plan contradicts its past. Replan the earlier result.")
        return self._fallback

    def whole(self, chromosome: Chromosome) -> Chromosome:
        ranks = np.full(len(self.shop.job), -1.0)
        ranks[chromosome.order] = np.arange(len(chromosome.order))
        return chromosome._replace(order=topological(self.shop, ranks > -2, ranks, []))

    def run(
        self,
        solution: Solution | Chromosome,
        disturbances: Disturbances | None = None,
        seed: int = 0,
        recovery: Recovery = DEFAULT_RECOVERY,
    ) -> Result:
        """The whole day. The events that the plan knows of happen whatever the `disturbances`."""
        result = super().run(solution, self._with_known(disturbances), seed, recovery)
        earlier = [
            r for r in self._result.reroutes if self.scenario.clock.ticks(r.time) < self._now
        ]
        return replace(result, reroutes=(*earlier, *result.reroutes), replans=self._result.replans)

    def _active_plan(self, run: Run) -> ActivePlan:
        """A failure can take from its machine even an operation that has begun."""
        return ActivePlan(run, self.planner.for_shop(self._free_shop))

    def _start(self, solution: Solution) -> Run:
        return self._copy(self._past, self.plan(solution))

    def _copy(self, run: Run, plan: Plan) -> Run:
        shared = {id(self._rules): self._rules, id(run.plan): plan}
        return copy.deepcopy(run, {**shared, id(run.state.env): simpy.Environment(self._now)})

    def _with_known(self, disturbances: Disturbances | None) -> Disturbances:
        disturbances, now = disturbances or Disturbances(), self.scenario.clock.time(self._now)
        news = tuple(event for event in disturbances.events if event not in self._known)
        if early := [event.start for event in news if event.start < now]:
            cause = f"an event starts at {min(early)}, but all before the replan at {now} is past."
            raise InputError(f"{cause} Let it start later.")
        return replace(disturbances, events=self._known + news)

    def _rules_without(self, tasks: list[int]) -> Rules:
        """Tasks that were dropped count for nothing in a job's completion."""
        shop: Shop = self._rules.shop
        wait, release = shop.wait.copy(), shop.release.copy()
        wait[tasks] = release[tasks] = 0
        return Rules(shop._replace(wait=wait, release=release), self.roadmap)

    def _with_vehicles(self, past: Run) -> tuple[Run, Situation]:
        """Vehicles that are in each other's way follow their old routes until all can get out."""
        ticks, visits = self.scenario.clock.ticks, (v.route for v in self._result.vehicles)
        moves = {ticks(v.depart) + 1 for route in visits for v in route if v.depart is not None}
        blockages = [event for event in self._known if isinstance(event, Blockage)]
        for until in [self._now, *sorted(tick for tick in moves if tick > self._now)]:
            run = self._copy(past, past.plan)
            restore_routes(self._result, self.names, run, until, blockages)
            situation = Observations(run, Disturbances(), self.scenario.clock).situation()
            if safe := with_ways_out(self.planner, situation):
                return run, safe
        raise InputError("the vehicles of this result cannot all reach a place to rest.")

    def _allowed(self, chromosome: Chromosome) -> Chromosome:
        """With a machine and a vehicle that each task can have."""
        shop, fleet = self.shop, self.planner.opening.vehicles
        able = shop.duration[np.arange(shop.operations), chromosome.machines] != NONE
        machines = np.where(able, chromosome.machines, shop.options[shop.first_option[:-1]])
        vehicles, lost = chromosome.vehicles.copy(), fleet["resumes"] >= NEVER
        if len(vehicles):
            vehicles[np.isin(vehicles, np.flatnonzero(lost))] = lost.argmin()
            loaded = np.flatnonzero(fleet["cargo"] != NONE)
            vehicles[fleet["cargo"][loaded]] = loaded
        return Chromosome(chromosome.order, machines, vehicles)


def _hours_with(scenario: Scenario, events: Sequence[Event], now: float, makespan: float) -> Hours:
    """The machines' hours, in which the failures that are announced for later are planned stops."""
    coming = [e for e in events if isinstance(e, MachineFailure) and e.start > now]
    machines = [
        replace(
            machine,
            downtime=machine.downtime
            + tuple(
                (e.start, e.end or e.start + LOSS * max(makespan, e.start))
                for e in coming
                if e.machine == machine.name
            ),
        )
        for machine in scenario.machines
    ]
    return working_hours(scenario, machines)


def _drop_cancelled(run: Run, jobs: list[int]) -> list[int]:
    """Close the tasks of these jobs that have not begun, and return them."""
    state, shop = run.state, run.state.rules.shop
    tasks = np.flatnonzero(np.isin(shop.job, jobs)).tolist()
    for machine in run.machines:
        if machine.prepared in tasks:
            machine.give_up_setup()
    dropped = [task for task in tasks if state.began[task] == NONE]
    for task in dropped:
        state.ended[task] = 0
    return dropped


def _open_shop(run: Run, aboard: Collection[int]) -> Shop:
    """Reopen the transports of parts that wait for their operation, from where each lies."""
    state, shop = run.state, run.state.rules.shop
    release, places, lying = shop.release.copy(), run.state.rules.roadmap.place_node.tolist(), {}
    for attempt in (each for machine in run.machines for each in machine.abandoned):
        if attempt.work and state.ended[attempt.operation] == NONE:
            tasks = [attempt.operation, *transports_into(shop, attempt.operation)]
            release[tasks] = np.maximum(release[tasks], attempt.work[1])
    legs = [leg for vehicle in run.vehicles for leg in vehicle.log.delivered]
    for leg in sorted(legs, key=lambda leg: (leg.pickup, leg.dropoff)):
        task, target = shop.operations + leg.transport, shop.target[leg.transport]
        if target != NONE and state.began[target] == state.ended[target] == NONE:
            lying[task] = places.index(leg.target), leg.dropoff
            if task not in aboard:
                state.began[task] = state.ended[task] = NONE
    return parts_lying_at(shop._replace(release=release), lying)


def _with_settled_machines(shop: Shop, run: Run, names: Names, goals: dict[int, str]) -> Shop:
    """An operation or setup that has begun has only its machine.

    `goals` has the node to which each part aboard is under way. That of a cancelled job goes there.
    """
    allowed = shop.duration != NONE
    for machine in run.machines:
        for operation in {*machine.worked, machine.prepared} - {NONE}:
            allowed[operation] = np.arange(len(run.machines)) == machine.index
    for task, node in goals.items():
        target = shop.target[task - shop.operations]
        if target != NONE and run.state.ended[target] != NONE:
            allowed[target] &= shop.machine_place == names.places.index(node)
    return restricted(shop, allowed)
