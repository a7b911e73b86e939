"""Changes tried in sweeps along the order, each planned from the sweep's checkpoint onwards.

A change is judged by the mean delay of the tasks after it, in which urgent tasks weigh more. Most
changes show within a few tasks that they are bad, and are planned no further.
"""

from __future__ import annotations

import math

from optimizer.rerouting.climb import STRIDE, Climb, copy_span
from optimizer.rerouting.moves import propose, urgency
from shopweave_base.compiling import Records, inline, kernel
from shopweave_base.rng import Rng, uniform
from sim.planning.checkpoint import restore, save
from sim.planning.decoding import begin_plan, cost, plan_task
from sim.planning.situation import Situation
from sim.planning.workspace import Timetable, Traffic
from sim.problem.roadmap import NEVER, NONE, Roadmap
from sim.problem.score import FLAT
from sim.problem.shop import Shop

EVIDENCE = 0.6  # of the reach: the tasks after a change, before it may be given up
TOLERANCE = 0.07  # of a trip's time: the mean delay from which it may still recover
LEAST_URGENCY = 0.2  # Any delay takes up room that others may need.
OBJECTIVE_WEIGHT = 0.02  # against the mean delay
WORK_A_TASK = 3
WORK_A_LABEL = 8


@kernel
def sweep(
    shop: Shop,
    roadmap: Roadmap,
    situation: Situation,
    timetable: Timetable,
    traffic: Traffic,
    climb: Climb,
    rng: Rng,
    temperature: float,
    work: int,
) -> None:
    """Go on for about so much `work`, or to the end of the order, where `anchor` returns to 0."""
    state, count = climb.state[0], len(climb.current.order)
    state.work = state.tried = 0
    if state.anchor == 0:
        begin_plan(roadmap, situation, timetable, traffic, roadmap.has_traffic)
        state.horizon = 0
    while state.work < work and state.anchor < count:
        anchor = state.anchor
        save(climb.checkpoint, timetable.machines, traffic)
        tries = climb.tries * (anchor >= climb.settled)
        extends = tries > 0 and state.horizon < min(count, anchor + 3 * climb.window // 4)
        if extends:
            state.horizon = min(count, anchor + climb.window)
        # The first pass may bring the finishes up to date, and the last settles the stride.
        for attempt in range(-1 if extends else 0, tries + 1):
            last, end, limit = count, state.horizon, math.inf
            if attempt == tries:
                end = min(count, anchor + STRIDE)
            elif attempt >= 0:
                last = propose(shop, climb, rng)
                limit = -temperature * math.log(1 - uniform(rng))
                state.tried += last != NONE
            delay = math.inf
            if last != NONE:
                delay = _plan(shop, roadmap, situation, timetable, traffic, climb, last, end, limit)
            if traffic.tally[0].overflow or (last == count and delay == math.inf):
                state.anchor = 0
                return
            if attempt < tries:
                _judge(shop, timetable, traffic.fleet, climb, delay, limit)
                restore(climb.checkpoint, timetable.machines, traffic)
        state.anchor += STRIDE
    state.anchor *= state.anchor < count


@inline
def _plan(
    shop: Shop,
    roadmap: Roadmap,
    situation: Situation,
    timetable: Timetable,
    traffic: Traffic,
    climb: Climb,
    last: int,
    end: int,
    limit: float,
) -> float:
    """Plan the trial up to `end`. Return its mean delay, or infinity once that is hopeless."""
    state, routed = climb.state[0], roadmap.has_traffic
    total, weights, changed = 0.0, 1e-9, False
    for position in range(state.anchor, end):
        task = climb.trial.order[position]
        traffic.tally[0].labels = 0
        if not plan_task(shop, roadmap, situation, climb.trial, timetable, traffic, routed, task):
            return math.inf
        state.work += WORK_A_TASK + WORK_A_LABEL * traffic.tally[0].labels
        if position > last or shop.first_successor[task] == shop.first_successor[task + 1]:
            own = climb.tasks[task]
            old, new = own.finish - own.latest, timetable.finish[task] - own.latest
            total += (LEAST_URGENCY + urgency(0.5 * (old + new), climb.trip)) * (new - old)
            weights += LEAST_URGENCY + urgency(1.0 * old, climb.trip)
            changed |= new != old
            hopeless = total > (limit + TOLERANCE * climb.trip) * weights or not changed
            if hopeless and position >= last + EVIDENCE * climb.reach:
                return math.inf
    return total / weights


@inline
def _judge(
    shop: Shop, timetable: Timetable, fleet: Records, climb: Climb, delay: float, limit: float
) -> None:
    """Keep the trial or take it back. One that reaches the end of the order may be the best."""
    state, count, objective = climb.state[0], len(climb.trial.order), NEVER
    if delay < math.inf and state.horizon == count:
        objective, makespan, _, _ = cost(shop, timetable.finish, timetable.job_finish, count)
        for cursor in fleet:
            objective = FLAT + cursor.lacking if cursor.lacking > 0 else objective
        delay += OBJECTIVE_WEIGHT * (objective - state.objective)
        if (objective, makespan) < (state.best_objective, state.best_makespan):
            state.best_objective, state.best_makespan = objective, makespan
            copy_span(climb.trial, climb.best, min(0, count), count)
    if delay < limit:
        state.objective = objective
        copy_span(climb.trial, climb.current, state.anchor, count)
        for position in range(state.anchor, state.horizon):
            task = climb.trial.order[position]
            climb.tasks[task].finish = timetable.finish[task]
    else:
        copy_span(climb.current, climb.trial, state.anchor, count)
