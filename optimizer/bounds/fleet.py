"""The bound from the driving that the fleet cannot avoid, loaded and empty.

An empty drive takes at least as long as the distance to the nearest origin that it makes good.
So a transport is charged its own time plus the distance from the origins that it adds. Along a job
these additions sum to the way back, which each vehicle is spared only once, at the end.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from optimizer.bounds.budget import Budget
from optimizer.bounds.carrying import Trips, at_ends
from optimizer.bounds.load import shared_load
from optimizer.bounds.options import Options, late_subsets
from optimizer.bounds.relaxation import carrying_times, first_pickups, quickest_times
from optimizer.bounds.weighing import ROUNDS, Floats, round_up, weigh
from optimizer.bounds.workload import Workload
from shopweave_base.compiling import Ints
from sim.problem.roadmap import NEVER, NONE
from sim.problem.shop import Shop

EFFORT = 5_000_000  # pairs of places priced while weighing the fleet against the machines


def fleet_load(shop: Shop, options: Options, order: list[int], bound: int, budget: Budget) -> int:
    """Raise a bound to what the fleet needs, alone and together with the machines."""
    if not len(shop.source) or budget.expired:
        return bound
    trips, vehicles = Trips(shop, options, order), len(shop.start_place)
    wait, release = shop.wait[: shop.operations, None], shop.release[shop.operations :]
    ready = at_ends(options.end + wait, shop.source, first_pickups(shop))
    rest = at_ends(options.duration + options.tail, shop.target, np.zeros_like(release))
    rest += shop.wait[shop.operations :, None]
    for way_back in ways_back(shop):
        if budget.expired:
            break
        charge = (carrying_times(shop) + way_back - way_back[:, None]).astype(np.float64)
        work = trips.cheapest(charge, np.zeros(options.machine.shape)).charge
        heads = (ready + way_back[trips.pickups]).min(axis=1)
        tails = (rest - way_back[trips.drops]).min(axis=1)
        for late in late_subsets(release):  # whole jobs, as a job's tasks share its release
            total = round_up(work[late].sum())
            if total > 0:  # Otherwise no vehicle may be needed at all.
                bound = max(bound, shared_load(total, heads[late], tails[late], vehicles))
        if shop.operations and way_back.any():
            lost = np.minimum(np.sort(heads)[:vehicles] + np.sort(tails)[:vehicles], bound)
            idle = (sum(lost.tolist()) + bound * (vehicles - len(lost))) / vehicles
            bound = _with_machines(shop, options, trips, charge / vehicles, idle, bound, budget)
    return bound


def ways_back(shop: Shop) -> Iterator[Ints]:
    """[place]: the distance to any origin, and to one that more parts leave than reach."""
    origins, destinations = shop.origin[shop.source == NONE], shop.destination[shop.target == NONE]
    places = len(shop.travel)
    leaving, arriving = (np.bincount(ends, minlength=places) for ends in (origins, destinations))
    for goals in np.unique([leaving > 0, leaving > arriving], axis=0):
        if goals.any():
            times = quickest_times(shop.travel.T, np.flatnonzero(goals))
            yield np.minimum(times, times[times < NEVER].max())
    # The way back is too generous a gift to a large fleet, so also try without empty drives.
    yield np.zeros(places, np.int64)


def _with_machines(
    shop: Shop,
    options: Options,
    trips: Trips,
    charge: Floats,
    fleet_idle: float,
    bound: int,
    budget: Budget,
) -> int:
    """The nearest machines are seldom the quickest, so weigh the fleet as one more resource."""
    machines, rows = len(shop.machine_place), np.arange(shop.operations)
    workload = Workload(shop, options, list(range(machines)), rows)
    idle: Ints = bound - workload.capacity(bound)

    def ends(weights: Floats) -> Floats:
        price = workload.work * weights[workload.machine]
        option, charges = trips.cheapest(charge, price / weights[-1])
        loads = np.bincount(workload.machine[rows, option], workload.work[rows, option], machines)
        return np.append(idle + loads, fleet_idle + charges.sum())

    rounds = min(ROUNDS // 2, EFFORT // trips.effort)
    if not rounds or budget.expired:
        return bound
    mean, _ = weigh(ends, np.append(np.ones(machines), machines), bound, budget, rounds)
    return max(bound, round_up(mean))
