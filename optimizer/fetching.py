"""Letting vehicles wait at their resting places, and fetch each part no sooner than is useful."""

from __future__ import annotations

from collections import deque

import numpy as np

from shopweave_base.compiling import Ints
from sim.planning.plan import Plan
from sim.planning.planner import Planner
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NEVER, NONE
from sim.problem.shop import drop_place, pickup_place
from sim.running.simulator import Simulator

MOST_STEPS = 300_000  # in all plans that are tried
MOST_PLANS = 60
MARGIN = 2  # usual trips by which a vehicle is early, so that a small delay costs nothing


def with_late_fetches(simulator: Simulator, chromosome: Chromosome) -> Simulator:
    """A simulator in which the chromosome scores the same, and vehicles wait off the aisles."""
    if not simulator.roadmap.has_traffic:
        return simulator
    fetch = _fetch_times(simulator.planner, chromosome)
    return simulator.fetching(fetch) if fetch.any() else simulator


def _fetch_times(planner: Planner, chromosome: Chromosome) -> Ints:
    """Try all the wanted times at once, and halve any set of them that changes the score."""
    plan, score = planner.plan(chromosome), planner.score(chromosome)
    wanted = _wanted(planner, plan)
    fetch, trips = 0 * wanted, np.flatnonzero(wanted)
    sets = deque([trips[wanted[trips].argsort(kind="stable")]] if len(trips) else [])
    for _ in range(min(MOST_PLANS, MOST_STEPS // max(1, len(plan.steps)))):
        if not sets:
            break
        trial, trips = fetch.copy(), sets.popleft()
        trial[trips] = wanted[trips]
        if planner.fetching(trial).score(chromosome) == score:
            fetch = trial
        elif len(trips) > 1:
            sets += np.array_split(trips, 2)
    return fetch


def _wanted(planner: Planner, plan: Plan) -> Ints:
    """Counting back along each vehicle's trips, when it should be at each pickup; 0 for at once."""
    shop, roadmap, (order, machines, vehicles) = planner.shop, planner.roadmap, plan.chromosome
    margin, start, finish = MARGIN * roadmap.usual_trip, plan.start, plan.finish
    wanted = np.zeros(len(shop.source), np.int64)
    following: dict[int, tuple[int, int]] = {}  # by vehicle: its next transport, and its pickup
    for task in order[(order >= shop.operations) & (start[order] != NONE)][::-1].tolist():
        trip = task - shop.operations
        vehicle, target, free_until = vehicles[trip], shop.target[trip], NEVER
        if vehicle in following:
            after, place = following[vehicle]
            drop = roadmap.place_node[drop_place(shop, machines, trip)]
            free_until = (
                wanted[after] - roadmap.distance[roadmap.specs[vehicle]["type"], place, drop]
            )
            wanted[after] *= free_until - finish[task] > margin
        needed = finish[task] if target == NONE else start[target]
        slack = max(0, min(needed, free_until) - finish[task] - margin)
        wanted[trip] = max(0, start[task] + slack - margin)
        following[vehicle] = trip, pickup_place(shop, machines, trip)
    return wanted
