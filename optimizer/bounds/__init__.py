"""A makespan and a total tardiness that no schedule of a shop can beat."""

from __future__ import annotations

import math

import numpy as np

from optimizer.bounds.budget import EFFORT, Budget, BudgetSpentError
from optimizer.bounds.destructive_bound import destructive_bound
from optimizer.bounds.fleet_load import fleet_load, vehicle_load
from optimizer.bounds.machine_load import machine_load
from optimizer.bounds.options import Options, job_ends
from optimizer.bounds.relaxation import relax
from optimizer.bounds.tardiness import least_tardiness
from optimizer.bounds.windows import Windows
from sim.problem.roadmap import NEVER, NONE, Roadmap
from sim.problem.shop import Shop


def lower_bound(
    shop: Shop,
    steps: int = EFFORT.steps,
    *,
    deadline: float | None = None,
    roadmap: Roadmap | None = None,
) -> int:
    """The best of the bounds from job paths, machine load and fleet load, in ticks.

    Up to `steps` steps then go into proving that this makespan is too short even for unlimited
    vehicles. At `deadline`, a reading of `time.monotonic`, the best bound so far is returned.
    With a `roadmap`, the vehicles' types and batteries count too.
    """
    budget = Budget(deadline=deadline)
    try:
        windows = Windows.of_paths(relax(shop), budget)
    except BudgetSpentError:
        return _mean_load(shop)
    options = Options.of(shop, windows)
    bound = int(job_ends(shop, options).max(initial=0))
    bound = machine_load(shop, options, bound, budget)
    bound = fleet_load(shop, options, windows.shop.order, bound, budget)
    vehicles = vehicle_load(shop, roadmap, options, windows.shop.order, budget) if roadmap else 0
    # Branching knows nothing of changeovers and little of stops, so it seldom pays with them.
    if shop.operations > EFFORT.large or shop.has_setups or shop.hours.has_stops:
        steps = int(steps * EFFORT.hopeless_share)
    return max(vehicles, destructive_bound(windows, bound, _unit(shop), Budget(steps, deadline)))


def tardiness_bound(shop: Shop, *, deadline: float | None = None) -> int:
    """The weighted tardiness from job paths and from the worst bottleneck, in ticks."""
    budget = Budget(deadline=deadline)
    try:
        windows = Windows.of_paths(relax(shop), budget)
    except BudgetSpentError:
        return 0
    return least_tardiness(shop, Options.of(shop, windows), budget)


def _mean_load(shop: Shop) -> int:
    """The quickest options' work, spread evenly over all machines."""
    work = shop.duration.min(axis=1, where=shop.duration != NONE, initial=NEVER).sum()
    return int(work) // max(len(shop.machine_place), 1)


def _unit(shop: Shop) -> int:
    """The longest time that divides all the shop's times, and so its best makespan."""
    hours = shop.hours
    period = hours.period if hours.repeats_from < NEVER else 0
    tables = [shop.duration, shop.travel, shop.release, shop.wait, hours.windows]
    tables += [shop.setup, shop.own_setup] if shop.has_setups else []
    divisors = (int(np.gcd.reduce(table[(table > 0) & (table < NEVER)])) for table in tables)
    return math.gcd(shop.handling, period, *divisors) or 1
