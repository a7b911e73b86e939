"""Recovery: when news comes in, look for a better way to finish than the delayed old plan."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sim.planning.decoding import FAILED, Cost
from sim.planning.forecast import new_forecast, predict
from sim.planning.horizon import Horizon, next_horizon
from sim.planning.plan import KIND, RESOURCE, SUBJECT, TIME, Plan, extract_plan
from sim.planning.planner import Planner
from sim.planning.reservations import ARRIVE, ENTER
from sim.planning.situation import Situation
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NEVER, NONE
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
# Once a run has routed a large plan so many times over, news is too dense for routes to last, and
# only the near future gets them.
WHOLE_PLANS = 16
ROLLING_PAUSE = 0.125  # of the longest trip: news is then collected for so long after a decision
# On a huge floor some lane closes in every tick. Pauses between decisions then keep the steps that
# one run plans anew to about this many.
STEPS_A_RUN = 10_000_000
STEPS_A_LOOK = 24  # Python reads so many rows of an array nearly as fast as a few.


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
        self._hindering: dict[
            int, int
        ] = {}  # lanes that have held a plan up, and their expected end
        self._unsettled = False  # whether a new plan may pay though no lane holds this one up
        self._planned_ticks = run.state.rules.shop.score(run.plan.finish).makespan
        self._paused_until = 0
        self._horizon = Horizon.whole(run.plan.chromosome)
        self._is_large = len(run.plan.steps) > FULL_SEARCH_STEPS
        self._steps_left = WHOLE_PLANS * len(run.plan.steps)
        self._longest_trip = 1 + int(planner.shop.travel.max()) + 2 * planner.shop.handling
        observations.on_lane = self._on_lane_change
        observations.on_machine = self._unsettle

    def _on_lane_change(self, lane: int, freed: bool) -> None:
        if not freed:
            self._wake_at(self._run.state.now)
        elif lane in self._hindering:
            del self._hindering[lane]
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
        run, now = self._run, self._run.state.now
        self._alarms.remove(now)
        if not run.under_way:
            return
        if now < self._paused_until:
            self._wake_at(self._paused_until)
            return
        runs_out = now >= self._horizon.until
        if not (runs_out or self._unsettled or self._meets_a_blockage()):
            return
        situation = self._observations.situation()
        done = np.array([actor.position for actor in (*run.vehicles, *run.machines)], np.int64)
        shop, roadmap = self._planner.shop, self._planner.roadmap
        delayed = predict(shop, roadmap, situation, run.plan, done, self._forecast)
        self._forecast.hindered[self._reviewed()] = False
        hindering = np.flatnonzero(self._forecast.hindered).tolist()
        if not (runs_out or hindering or self._unsettled):
            return
        self._unsettled = False
        pause = self._planned_ticks * len(run.plan.steps) // STEPS_A_RUN
        if self._is_large and self._steps_left < 0 and not self._reschedule:
            pause = max(pause, int(ROLLING_PAUSE * self._longest_trip))
            self._roll(situation, runs_out)
        else:
            self._steps_left -= len(run.plan.steps) - int(done.sum())
            chromosome, cost = self._search(situation)
            if cost < delayed:
                self._adopt(Horizon.whole(chromosome), self._planner.plan(chromosome, situation))
        self._paused_until = now + pause
        for lane in hindering:  # Look again if the blockage outlasts its expected end.
            end = int(max(situation.lanes.closed_until[lane], situation.lanes.slow_until[lane]))
            self._hindering[lane] = end
            self._wake_at(end)
        if self._horizon.until < NEVER:
            self._wake_at(max(self._horizon.until, now + 1))

    def _reviewed(self) -> list[int]:
        """The lanes of which there is no news. A small plan is cheap enough to search again."""
        now = self._run.state.now
        return [lane for lane, end in self._hindering.items() if end > now and self._is_large]

    def _meets_a_blockage(self) -> bool:
        """Whether a step to come is planned for a blocked lane. If none is, none is held up."""
        lanes = self._observations.lanes()
        until = np.append(np.maximum(lanes.closed_until, lanes.slow_until), 0)  # 0 is for NONE.
        until[self._reviewed()] = 0
        ahead = np.concatenate([v.steps[v.position :] for v in self._run.vehicles])
        return bool((ahead[:, TIME] < until[ahead[:, RESOURCE]]).any())

    def _roll(self, situation: Situation, runs_out: bool) -> None:
        """Route the near future anew, and take that if it is sooner or the old plan runs out."""
        planner, chromosome = self._planner, self._horizon.chromosome
        still_open = chromosome.order[situation.finish[chromosome.order] == NONE]
        chromosome = chromosome._replace(order=still_open)
        horizon = next_horizon(planner, chromosome, situation, self._longest_trip)
        near = horizon.near
        if planner.cost(near, situation, with_routes=True) == FAILED:
            return
        old, new = self._forecast.finish[near.order], planner.timetable.finish[near.order]
        if runs_out or (new - old)[old != NONE].sum() < 0:
            memory = (planner.timetable, planner.traffic)
            self._adopt(horizon, extract_plan(planner.shop, planner.roadmap, near, *memory))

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

    def _adopt(self, horizon: Horizon, plan: Plan) -> None:
        old_ways = [_way_ahead(vehicle) for vehicle in self._run.vehicles]
        self._horizon = horizon
        self._run.awaits_orders = horizon.until < NEVER
        self._run.adopt(plan)
        for index, (vehicle, old) in enumerate(zip(self._run.vehicles, old_ways, strict=True)):
            new = _way_ahead(vehicle)
            if new != old and len(old) > 1 and self._planner.roadmap.has_traffic:
                self.detours.append(Detour(self._run.state.now, index, old, new))


def _way_ahead(vehicle: VehicleProcess) -> list[int]:
    way = [vehicle.node]
    for first in range(vehicle.position, len(vehicle.steps), STEPS_A_LOOK):
        for step in vehicle.steps[first : first + STEPS_A_LOOK].tolist():
            if step[KIND] == ENTER:
                way.append(step[SUBJECT])
            elif step[KIND] != ARRIVE and len(way) > 1:
                return way
    return way
