"""Recovery: when news comes in, look for a better way to finish than the delayed old plan."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sim.planning.decoding import Cost
from sim.planning.forecast import new_forecast, predict
from sim.planning.plan import KIND, SUBJECT
from sim.planning.planner import Planner
from sim.planning.reservations import ARRIVE, ENTER
from sim.planning.situation import Situation
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NONE
from sim.running.alarm import DISPATCH, Alarm
from sim.running.observations import Observations
from sim.running.run import Run
from sim.running.vehicle import VehicleProcess

# Evaluations for each decision. They are counted, not timed, so that runs repeat exactly.
REROUTE_EVALUATIONS = 24
RESCHEDULE_EVALUATIONS = 400
LEAST_EVALUATIONS = 4  # Fewer hardly ever find anything.
# A plan with more steps than this gets fewer evaluations, by the square: its steps are more, and
# each is dearer to route.
FULL_SEARCH_STEPS = 1000
# On a huge floor some lane closes in every tick. Pauses between decisions then keep the steps that
# one run plans anew to about this many.
STEPS_A_RUN = 10_000_000


class Detour(NamedTuple):
    """A change in the nodes on a vehicle's way to its next stop."""

    time: int
    vehicle: int
    old: list[int]
    new: list[int]


class Dispatcher:
    """Decides at the start of a tick in which something has changed.

    The delayed old plan is always valid, so a new one is adopted only if it is complete and
    predicts a better finish.
    """

    def __init__(
        self, run: Run, planner: Planner, observations: Observations, reschedule: bool
    ) -> None:
        self.detours: list[Detour] = []
        self._run = run
        self._planner = planner
        self._observations = observations
        self._reschedule = reschedule
        self._forecast = new_forecast(planner.shop, planner.roadmap)
        self._alarms: set[int] = set()
        self._hindering: set[int] = set()  # blocked lanes that have held a plan up
        self._unsettled = False  # whether a new plan may pay though no lane holds this one up
        self._planned_ticks = run.state.rules.shop.score(run.plan.finish).makespan
        self._paused_until = 0
        observations.on_lane = self._on_lane_change
        observations.on_machine = self._unsettle

    def _on_lane_change(self, lane: int, freed: bool) -> None:
        if not freed:
            self._wake_at(self._run.state.now)
        elif lane in self._hindering:
            self._hindering.remove(lane)
            self._unsettle()

    def _unsettle(self) -> None:
        self._unsettled = True
        self._wake_at(self._run.state.now)

    def _wake_at(self, time: int) -> None:
        time = max(time, self._paused_until)
        if time not in self._alarms:
            self._alarms.add(time)
            Alarm(self._run.state.env, time, DISPATCH).callbacks.append(self._decide)

    def _decide(self, _: object) -> None:
        run = self._run
        self._alarms.remove(run.state.now)
        if not run.under_way:
            return
        if run.state.now < self._paused_until:
            self._wake_at(self._paused_until)
            return
        situation = self._observations.situation()
        done = np.array([actor.position for actor in (*run.vehicles, *run.machines)], np.int64)
        shop, roadmap = self._planner.shop, self._planner.roadmap
        delayed = predict(shop, roadmap, situation, run.plan, done, self._forecast)
        hindering = np.flatnonzero(self._forecast.hindered).tolist()
        if not (hindering or self._unsettled):
            return
        self._unsettled = False
        self._hindering.update(hindering)
        chromosome, cost = self._search(situation)
        if cost < delayed:
            self._adopt(chromosome, situation)
        pause = self._planned_ticks * len(run.plan.steps) // STEPS_A_RUN
        self._paused_until = situation.now + pause
        for lane in hindering:  # Look again if the blockage outlasts its expected end.
            self._wake_at(
                int(max(situation.lanes.closed_until[lane], situation.lanes.slow_until[lane]))
            )

    def _search(self, situation: Situation) -> tuple[Chromosome, Cost]:
        """Plan the open tasks anew: in their old order, and in that of their delayed starts."""
        order, machines, vehicles = self._run.plan.chromosome
        order = order[situation.finish[order] == NONE]
        by_start = order[self._forecast.start[order].argsort(kind="stable")]
        share = min(1, FULL_SEARCH_STEPS / max(1, len(self._run.plan.steps))) ** 2
        starts = [
            self._planner.climb(Chromosome(each, machines, vehicles), situation, 0, 0)
            for each in (by_start, order)[: 1 + (REROUTE_EVALUATIONS * share >= LEAST_EVALUATIONS)]
        ]
        best = min(starts, key=lambda pair: pair[1])
        stages = [(REROUTE_EVALUATIONS, True), (RESCHEDULE_EVALUATIONS * self._reschedule, False)]
        for evaluations, keep_sequences in stages:
            if (budget := int(evaluations * share)) >= LEAST_EVALUATIONS:
                best = self._planner.climb(
                    best[0], situation, budget, situation.now, keep_sequences=keep_sequences
                )
        return best

    def _adopt(self, chromosome: Chromosome, situation: Situation) -> None:
        old_ways = [_way_ahead(vehicle) for vehicle in self._run.vehicles]
        self._run.adopt(self._planner.plan(chromosome, situation))
        for index, (vehicle, old) in enumerate(zip(self._run.vehicles, old_ways, strict=True)):
            new = _way_ahead(vehicle)
            if new != old and len(old) > 1 and self._planner.roadmap.has_traffic:
                self.detours.append(Detour(situation.now, index, old, new))


def _way_ahead(vehicle: VehicleProcess) -> list[int]:
    way = [vehicle.node]
    for position in range(vehicle.position, len(vehicle.steps)):
        step = vehicle.steps[position].tolist()
        if step[KIND] == ENTER:
            way.append(step[SUBJECT])
        elif step[KIND] != ARRIVE and len(way) > 1:
            break
    return way
