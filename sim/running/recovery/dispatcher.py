"""Recovery: when news comes in, look for a better way to finish than the delayed old plan."""

from __future__ import annotations

import numpy as np

from sim.planning.decoding import FAILED, Cost
from sim.planning.plan import RESOURCE, TIME
from sim.planning.repair.clearing import with_ways_out
from sim.planning.repair.forecast import new_forecast, predict
from sim.planning.repair.reassignment import Revision, relieved
from sim.planning.situation import Situation
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NEVER, NONE
from sim.problem.score import FLAT
from sim.result.model import Recovery
from sim.running.disturbances.observations import Observations
from sim.running.processes.state import DISPATCH, Alarm
from sim.running.recovery.active_plan import ActivePlan, Horizon
from sim.running.recovery.priority_rule import PriorityRule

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
# In longest trips: for how long news is then collected after a decision, how long before a pickup
# its route exists, and how far a plan reaches, without the rule and with it.
ROLLING_PAUSE = 0.125
LEAD = 2
REACH, RULE_REACH = 1, 6
# Each new plan may put a charge before a trip again. If no task ends, whole plans take over.
MOST_FRUITLESS_ROLLS = 50
# On a huge floor some lane closes in every tick. Pauses between decisions then keep the steps that
# one run plans anew to about this many.
STEPS_A_RUN = 10_000_000


class Dispatcher:
    """`reroute`, on which the others build. It decides at the start of a tick that has news.

    The delayed old plan is always valid, so a new one is adopted only if it is complete and
    predicts a better finish.
    """

    def __init__(self, active: ActivePlan, observations: Observations) -> None:
        self._active = active
        self._run = run = active.run
        self._observations = observations
        self._forecast = new_forecast(active.planner.shop, active.planner.roadmap)
        self._alarms: set[int] = set()
        self._hindering: dict[int, int] = {}  # by lane that has held a plan up, its expected end
        self._has_lane_news = self._has_machine_news = False  # since the last decision
        self._is_boxed_in = False  # whether some vehicle was, so that all must first get a way out
        self._planned_ticks = run.plan.score.makespan
        self._paused_until = self._fruitless = self._open_tasks = 0
        self._is_large = len(run.plan.steps) > FULL_SEARCH_STEPS
        self._steps_left = WHOLE_PLANS * len(run.plan.steps)
        self._spare = 0  # as in a situation
        observations.on_lane = self._on_lane_change
        observations.on_machine = self._on_machine_change
        run.state.on_hold_up = self._on_hold_up

    def _on_lane_change(self, lane: int, freed: bool) -> None:
        if freed and lane in self._hindering:
            del self._hindering[lane]
            self._has_lane_news = True
            self._wake_at(self._run.state.now)
        elif not freed and not (self._is_large and lane not in self._run.plan.steps[:, RESOURCE]):
            self._wake_at(self._run.state.now)

    def _on_hold_up(self, lane: int) -> None:
        """A blockage that was expected to be over by now has caught a vehicle."""
        if lane not in self._hindering:
            self._has_lane_news = True
            self._wake_at(self._run.state.now + 1)

    def _on_machine_change(self) -> None:
        self._has_machine_news = True
        self._wake_at(self._run.state.now)

    def _wake_at(self, time: int) -> None:
        time = max(time, self._paused_until)
        if time not in self._alarms:
            self._alarms.add(time)
            Alarm(self._run.state.env, time, DISPATCH).callbacks.append(self._decide)

    def _decide(self, _: object) -> None:
        run, active, now = self._run, self._active, self._run.state.now
        self._alarms.remove(now)
        if active.void or not run.under_way:
            return
        if now < self._paused_until:
            self._wake_at(self._paused_until)
            return
        runs_out = now >= active.horizon.until
        is_due = runs_out or self._has_lane_news or self._has_machine_news
        if not (is_due or self._meets_a_blockage()):
            return
        situation = self._observations.situation()._replace(spare=self._spare)
        done = np.array([actor.position for actor in (*run.vehicles, *run.machines)], np.int64)
        shop, roadmap = active.planner.shop, active.planner.roadmap
        delayed = predict(shop, roadmap, situation, run.plan, done, self._forecast)
        self._forecast.hindered[self._reviewed()] = False
        hindering = self._forecast.hindered.nonzero()[0].tolist()
        runs_flat = delayed[0] >= FLAT
        if not (is_due or hindering or runs_flat):
            return
        self._has_lane_news |= bool(hindering)
        if self._is_boxed_in:
            situation = with_ways_out(active.planner, situation) or situation
        work = active.open_work(situation)
        pause = self._planned_ticks * len(run.plan.steps) // STEPS_A_RUN
        may_roll = self._fruitless < MOST_FRUITLESS_ROLLS or active.horizon.until < NEVER
        if may_roll and self._rolls():
            pause = max(pause, int(ROLLING_PAUSE * active.longest_trip))
            cost = self._roll(work, runs_out or runs_flat)
        else:
            self._steps_left -= len(run.plan.steps) - int(done.sum())
            revision, cost = self._search(work)
            if cost < delayed:
                active.revise(revision)
        # Behind a late part, the old plan can hold vehicles inside lanes all night.
        cannot_wait = runs_flat or runs_out or self._has_machine_news
        self._is_boxed_in = cost == FAILED and cannot_wait
        self._has_lane_news = self._has_machine_news = False
        self._paused_until = now + pause
        if self._is_boxed_in:
            self._has_lane_news = True
            self._wake_at(now + 1 + int(ROLLING_PAUSE * active.longest_trip))
        for lane in hindering:  # Look again if the blockage outlasts its expected end.
            end = int(max(situation.lanes.closed_until[lane], situation.lanes.slow_until[lane]))
            self._hindering[lane] = end
            self._wake_at(end)
        if active.horizon.until < NEVER:
            self._wake_at(max(active.horizon.until, now + 1))

    def _reviewed(self) -> list[int]:
        """The lanes of which there is no news. A small plan is cheap enough to search again."""
        now = self._run.state.now
        return [lane for lane, end in self._hindering.items() if end > now and self._is_large]

    def _meets_a_blockage(self) -> bool:
        """Whether a step to come is planned for a blocked lane. If none is, none is held up."""
        if not self._run.vehicles:
            return False
        lanes = self._observations.lanes()
        until = np.append(np.maximum(lanes.closed_until, lanes.slow_until), 0)  # 0 is for NONE.
        until[self._reviewed()] = 0
        ahead = np.concatenate([v.steps[v.position :] for v in self._run.vehicles])
        return bool((ahead[:, TIME] < until[ahead[:, RESOURCE]]).any())

    def _rolls(self) -> bool:
        return self._is_large and self._steps_left < 0

    def _roll(self, work: Revision, must: bool) -> Cost:
        """Route the near future anew, and take that if it is sooner or the old plan will not do."""
        planner, open_tasks = work.planner, len(work.chromosome.order)
        if open_tasks != self._open_tasks and self._fruitless < MOST_FRUITLESS_ROLLS:
            self._fruitless, self._open_tasks = 0, open_tasks
        self._fruitless += must and planner.roadmap.has_batteries
        situation, horizon, insists = self._next_horizon(work)
        if self._fruitless >= MOST_FRUITLESS_ROLLS:
            horizon = Horizon.whole(horizon.chromosome)
        near, until = horizon.near, horizon.until if horizon.until < NEVER else 0
        situation = situation._replace(until=until)
        if (cost := planner.cost(near, situation, with_routes=True)) == FAILED:
            return cost
        old, new = self._forecast.finish[near.order], planner.timetable.finish[near.order]
        is_sooner = (new - old)[old != NONE].sum() < 0
        added = planner.timetable.start[near.order][old == NONE]
        is_sooner |= ((added != NONE) & (added < self._active.horizon.until)).any()
        if must or insists or is_sooner:
            self._active.adopt(horizon, planner.last_plan(near, cost), situation)
        return cost

    def _next_horizon(self, work: Revision) -> tuple[Situation, Horizon, bool]:
        """What to plan from, how far, and whether that is better whatever its routes may be."""
        (planner, situation, chromosome, _), trip = work, self._active.longest_trip
        # Nothing can begin before its start without traffic and batteries. With them, a trip that
        # came after a charge would stay beyond the horizon, and so would its charge.
        planner.without_batteries().cost(chromosome, situation, with_routes=False)
        times, operations = planner.timetable, planner.shop.operations
        start = np.where(times.start == NONE, times.finish, times.start)
        setup_start = np.where(times.setup_start == NONE, start[:operations], times.setup_start)
        time = situation.now + REACH * trip
        return situation, Horizon.reaching(time, chromosome, start, setup_start, LEAD * trip), False

    def _search(self, work: Revision) -> tuple[Revision, Cost]:
        """Plan the open tasks anew: in their old order, and in that of their delayed starts."""
        order, machines, vehicles = work.chromosome
        by_start = order[self._forecast.start[order].argsort(kind="stable")]
        share = min(1, FULL_SEARCH_STEPS / max(1, len(self._run.plan.steps))) ** 2
        starts = [
            work._replace(chromosome=Chromosome(each, machines, vehicles))
            for each in (by_start, order)[: 1 + (REROUTE_EVALUATIONS * share >= LEAST_EVALUATIONS)]
        ]
        starts += self._alternatives(work)
        costs = [each.planner.cost(each.chromosome, each.situation, True) for each in starts]
        cost, best = min(costs), starts[costs.index(min(costs))]
        planner, situation, chromosome, _ = best
        for evaluations, keep_sequences in self._climbs():
            if (budget := int(evaluations * share)) >= LEAST_EVALUATIONS:
                chromosome, cost = planner.climb(
                    chromosome, situation, budget, situation.now, keep_sequences=keep_sequences
                )
        return best._replace(chromosome=chromosome), cost

    def _alternatives(self, work: Revision) -> list[Revision]:
        """What competes with the old order."""
        return []

    def _climbs(self) -> list[tuple[int, bool]]:
        """The evaluations of each climb, and whether it keeps the sequences."""
        return [(REROUTE_EVALUATIONS, True)]


class RuleDispatcher(Dispatcher):
    """`dispatch`: a rule may also change who goes next. It sees to the batteries in good time."""

    def __init__(self, active: ActivePlan, observations: Observations) -> None:
        super().__init__(active, observations)
        self._rule, vehicles = PriorityRule(active.planner, active.run.plan), active.run.vehicles
        self._spare = max(observations.longest_blockage, active.longest_trip)
        observations.patience = active.longest_trip
        for vehicle in vehicles:
            if vehicle.battery and active.planner.roadmap.has_traffic:
                vehicle.watches = [other for other in vehicles if other is not vehicle]

    def _rolls(self) -> bool:
        """With noise, the end of every operation is news."""
        return super()._rolls() or (self._is_large and self._observations.noise > 0)

    def _next_horizon(self, work: Revision) -> tuple[Situation, Horizon, bool]:
        outlook, trip = self._rule.best(work), self._active.longest_trip
        _, situation, chromosome, _ = outlook.work
        time, closed_until = situation.now + RULE_REACH * trip, situation.lanes.closed_until
        # These may keep trips beyond the horizon, so it is news if they open sooner.
        lasting = {
            int(lane): int(closed_until[lane]) for lane in (closed_until > time).nonzero()[0]
        }
        self._hindering |= lasting
        # The rule knows no traffic, so round a short blockage only the routes can tell.
        insists = outlook.work is not work and bool(self._has_machine_news or lasting)
        starts = (outlook.start, outlook.setup_start)
        return situation, Horizon.reaching(time, chromosome, *starts, LEAD * trip), insists

    def _alternatives(self, work: Revision) -> list[Revision]:
        ruled = self._rule.best(work).work
        return [] if ruled is work else [ruled]

    def _climbs(self) -> list[tuple[int, bool]]:
        """Only the ways round blockages are searched for."""
        return super()._climbs() if self._has_lane_news else []


class SearchDispatcher(Dispatcher):
    """`reschedule`: a search may also change machines, vehicles and sequences."""

    def _rolls(self) -> bool:
        return False

    def _alternatives(self, work: Revision) -> list[Revision]:
        return relieved(work, self._observations.stopped_machines())

    def _climbs(self) -> list[tuple[int, bool]]:
        return [*super()._climbs(), (RESCHEDULE_EVALUATIONS, False)]


DISPATCHERS: dict[Recovery, type[Dispatcher]] = {
    "reroute": Dispatcher,
    "dispatch": RuleDispatcher,
    "reschedule": SearchDispatcher,
}
