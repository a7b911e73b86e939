"""The passes after a search, which make a plan easier to run and leave its score no worse."""

from __future__ import annotations

from collections import deque

import numpy as np

from shopweave_base.compiling import Ints
from sim.planning.plan import Plan
from sim.planning.planner import Planner
from sim.problem.chromosome import NEAREST, Chromosome
from sim.problem.roadmap import NEVER, NONE
from sim.problem.shop import drop_place, pickup_place
from sim.problem.solution import Solution
from sim.running.simulator import Simulator

SLICES = 12  # of a plan, whose transports are given out anew one after another
MARGIN = 2  # usual trips by which a vehicle is early, so that a small delay costs nothing
MOST_PLANS = 60  # that are routed to find the times at which vehicles set out
MOST_STEPS = 300_000  # in all of those


def with_nearest_vehicles(planner: Planner, chromosome: Chromosome) -> Chromosome:
    """A search leaves vehicles idle or sends them far where that costs nothing undisturbed.

    Under blockages it costs much, and by chance, which would blur every comparison of two plans.
    """
    best, shop = planner.plan(chromosome), planner.shop
    transports = chromosome.order[chromosome.order >= shop.operations] - shop.operations
    for part in (transports, *np.array_split(transports, SLICES)):
        trial = best.chromosome.copy()
        trial.vehicles[part] = NEAREST
        if (cost := planner.cost(trial, planner.opening, with_routes=True))[:2] <= best.score:
            best = planner.last_plan(trial, cost)
    return best.chromosome


def finished(simulator: Simulator, solution: Solution) -> Solution:
    """As it is handed out: served by the nearest vehicles, which set out just in time."""
    at_once = solution._replace(fetch=())
    chromosome = with_nearest_vehicles(simulator.planner_for(at_once), solution.chromosome)
    return just_in_time(simulator, at_once._replace(chromosome=chromosome))


def just_in_time(simulator: Simulator, solution: Solution) -> Solution:
    """With the same score, and vehicles that wait for their parts off the aisles.

    All the wanted times are tried at once, and any set of them that changes the score is halved.
    """
    if not simulator.roadmap.has_traffic:
        return solution
    best = solution._replace(fetch=())
    plan = simulator.plan(best)
    wanted = _wanted(simulator.planner_for(best), plan)
    fetch, trips = 0 * wanted, np.flatnonzero(wanted)
    sets = deque([trips[wanted[trips].argsort(kind="stable")]] if len(trips) else [])
    for _ in range(min(MOST_PLANS, MOST_STEPS // max(1, len(plan.steps)))):
        if not sets:
            break
        times, trips = fetch.copy(), sets.popleft()
        times[trips] = wanted[trips]
        trial = best._replace(fetch=tuple(times.tolist()))
        if simulator.planner_for(trial).score(trial.chromosome) == plan.score:
            best, fetch = trial, times
        elif len(trips) > 1:
            sets += np.array_split(trips, 2)
    return best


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
