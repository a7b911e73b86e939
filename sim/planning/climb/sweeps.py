"""Changes tried in sweeps along the order, each planned from the sweep's checkpoint onwards.

The score alone hides most gains from a long search, so that judges a change by the mean delay of
the tasks after it, in which urgent tasks weigh more. Most changes then show within a few tasks that
they are bad, and are planned no further.
"""

from __future__ import annotations

import math

import numpy as np

from shopweave_base.compiling import Ints, inline, kernel
from shopweave_base.rng import new_rng, uniform
from sim.planning.climb.moves import (
    DELAY,
    SCORE,
    STATE,
    TASK,
    Climb,
    ClimbParameters,
    copy_tasks,
    propose,
)
from sim.planning.decoding import FAILED, Cost, begin_plan, end_plan, plan_task
from sim.planning.situation import Situation
from sim.planning.workspace import Timetable, Traffic, new_checkpoint, restore, save
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NONE, Roadmap
from sim.problem.shop import Shop

# What planning a task and a label of the router cost, in the search's units of work.
WORK_A_TASK, WORK_A_LABEL = 3, 8


def new_climb(
    timetable: Timetable,
    traffic: Traffic,
    start: Chromosome,
    parameters: ClimbParameters,
    criterion: int,
    seed: int,
) -> Climb:
    """One that may change anything, and judges by all the tasks. `start` names its vehicles."""
    return Climb(
        parameters,
        criterion,
        keep_sequences=False,
        tries=float(parameters.tries),
        settled=0,
        window=len(start.order),
        trip=1.0,
        current=start.copy(),
        trial=start.copy(),
        best=start.copy(),
        cost=np.array(FAILED),
        best_cost=np.array(FAILED),
        tasks=np.zeros(len(timetable.finish), TASK),
        # The last is for NONE.
        resource_marks=np.zeros(len(timetable.machines) + len(traffic.fleet) + 1, np.int64),
        state=np.zeros(1, STATE),
        checkpoint=new_checkpoint(timetable, traffic),
        rng=new_rng(seed),
    )


@kernel
def sweep(
    shop: Shop,
    roadmap: Roadmap,
    situation: Situation,
    timetable: Timetable,
    traffic: Traffic,
    climb: Climb,
    temperature: float,
    work: int,
) -> None:
    """Go on for about so much `work`, or to the end of the order, where `anchor` returns to 0."""
    state, count, stride = climb.state[0], len(climb.current.order), climb.parameters.stride
    may_screen = roadmap.has_traffic and climb.criterion != DELAY and not climb.keep_sequences
    state.work = state.tried = 0
    if state.anchor == 0:
        state.horizon = 0
        for task in climb.current.order:
            climb.tasks[task].is_settled = False
        if not begin_plan(roadmap, situation, timetable, traffic, roadmap.has_traffic):
            return
    while state.work < work and state.anchor < count:
        tries = int(climb.tries + uniform(climb.rng)) * (state.anchor >= climb.settled)
        needed = min(count, state.anchor + max(1, 3 * climb.window // 4))
        extends = tries > 0 and state.horizon < needed
        if extends:
            state.horizon = min(count, state.anchor + climb.window)
        if tries > 0:
            save(climb.checkpoint, timetable.machines, traffic)
        # The first pass may bring the finishes up to date, and the last settles the stride.
        for attempt in range(-1 if extends else 0, tries + 1):
            last, end, limit = count, state.horizon, math.inf
            if attempt == tries:
                end = min(count, state.anchor + stride)
            elif attempt >= 0:
                last = _draw_change(shop, situation, climb)
                if last == NONE:
                    continue
                limit = -temperature * math.log(1 - uniform(climb.rng))
                state.tried += 1
            # Most changes that make the score worse do so even without traffic, which is quick.
            screens = may_screen and last < count
            while True:
                routed, cost = roadmap.has_traffic and not screens, FAILED
                delay = _plan(
                    shop, roadmap, situation, timetable, traffic, climb, routed, last, end, limit
                )
                if attempt < tries and end == count and delay < math.inf:
                    cost = end_plan(shop, roadmap, situation, timetable, traffic, routed)
                if not (screens and _is_no_worse(cost, climb.cost, climb.criterion)):
                    break
                restore(climb.checkpoint, timetable.machines, traffic)
                screens = False
            if traffic.tally[0].overflow or (attempt == tries and delay == math.inf):
                copy_tasks(climb.current, climb.trial, state.anchor)
                state.anchor = 0
                return
            if attempt < tries:
                _judge(timetable.finish, climb, cost, delay, limit)
                restore(climb.checkpoint, timetable.machines, traffic)
        for position in range(state.anchor, min(count, state.anchor + stride)):
            climb.tasks[climb.current.order[position]].is_settled = True
        state.anchor += stride
    state.anchor *= state.anchor < count


@inline
def _draw_change(shop: Shop, situation: Situation, climb: Climb) -> int:
    """Like `propose`, with a few draws for a change that matters."""
    for _ in range(climb.parameters.stride):
        last = propose(shop, situation.vehicles, situation.pinned, climb)
        if last != NONE:
            return last
        copy_tasks(climb.current, climb.trial, climb.state[0].anchor)
    return NONE


@inline
def _plan(
    shop: Shop,
    roadmap: Roadmap,
    situation: Situation,
    timetable: Timetable,
    traffic: Traffic,
    climb: Climb,
    routed: bool,
    last: int,
    end: int,
    limit: float,
) -> float:
    """Plan the trial up to `end`. Return its mean delay, or infinity once that is hopeless."""
    state, parameters = climb.state[0], climb.parameters
    total, weights, changed = 0.0, 1e-9, False
    for position in range(state.anchor, end):
        task = climb.trial.order[position]
        traffic.tally[0].labels = 0
        if not plan_task(shop, roadmap, situation, climb.trial, timetable, traffic, routed, task):
            return math.inf
        state.work += WORK_A_TASK + WORK_A_LABEL * traffic.tally[0].labels
        is_final = shop.first_successor[task] == shop.first_successor[task + 1]
        if climb.criterion == DELAY and (position > last or is_final):
            own = climb.tasks[task]
            old, new = own.finish - own.latest, timetable.finish[task] - own.latest
            total += _urgency(parameters, 0.5 * (old + new) / climb.trip) * (new - old)
            weights += _urgency(parameters, old / climb.trip)
            changed |= new != old
            hopeless = total > (limit + parameters.tolerance * climb.trip) * weights or not changed
            if hopeless and position >= last + parameters.reach // 2:
                return math.inf
    return total / weights


@inline
def _urgency(parameters: ClimbParameters, lateness: float) -> float:
    """Next to nothing for a task with time to spare, 1 for one just in time, and up to 4."""
    urgency = min(max(0.0, 1 + lateness), 2.0) ** 2
    return parameters.least_urgency + urgency


@inline
def _judge(finish: Ints, climb: Climb, cost: Cost, delay: float, limit: float) -> None:
    """Keep the trial or take it back. Only one that was planned to the end has a `cost`."""
    state = climb.state[0]
    if _is_no_worse(cost, climb.best_cost, climb.criterion):
        _note(cost, climb.best_cost)
        copy_tasks(climb.trial, climb.best, min(0, state.anchor))
    if climb.criterion != DELAY:
        accepted = _is_no_worse(cost, climb.cost, climb.criterion)
    else:
        accepted = delay < limit
    if accepted:
        _note(cost, climb.cost)
        copy_tasks(climb.trial, climb.current, state.anchor)
        for position in range(state.anchor, state.horizon):
            task = climb.trial.order[position]
            climb.tasks[task].finish = finish[task]
    else:
        copy_tasks(climb.current, climb.trial, state.anchor)


@inline
def _is_no_worse(cost: Cost, other: Ints, criterion: int) -> bool:
    if cost == FAILED:
        return False
    if criterion <= SCORE:
        return bool((cost[0], cost[1]) <= (other[0], other[1]))
    return bool(cost <= (other[0], other[1], other[2], other[3]))


@inline
def _note(cost: Cost, into: Ints) -> None:
    into[0], into[1], into[2], into[3] = cost
