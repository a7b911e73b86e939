"""The bound from the driving that the fleet cannot avoid, loaded and empty.

An empty drive takes at least as long as the distance to the nearest origin that it makes good.
So a transport is charged its own time plus the distance from the origins that it adds. Along a job
these additions sum to the way back, which each vehicle is spared only once, at the end.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from optimizer.bounds.budget import EFFORT, Budget
from optimizer.bounds.machine_load import Workload, shared_load
from optimizer.bounds.multiplicative_weights import Floats, round_up, weigh
from optimizer.bounds.options import Options, late_subsets
from optimizer.bounds.pricing import Choice, Trips, at_ends
from optimizer.bounds.relaxation import carrying_times, first_pickups, quickest_times
from shopweave_base.compiling import Ints, Records
from sim.problem.roadmap import NEVER, NONE, Roadmap
from sim.problem.shop import Flags, Shop


def fleet_load(shop: Shop, options: Options, order: list[int], bound: int, budget: Budget) -> int:
    """Raise a bound to what the fleet needs, alone and together with the machines."""
    if not len(shop.source) or budget.expired:
        return bound
    trips, vehicles = Trips(shop, options, order), len(shop.start_place)
    release = shop.release[shop.operations :]
    for way_back in ways_back(shop):
        if budget.expired:
            break
        charge, work, heads, tails = fleet_work(shop, options, trips, way_back)
        for late in late_subsets(release):  # whole jobs, as a job's tasks share its release
            total = round_up(work[late].sum())
            if total > 0:  # Otherwise no vehicle may be needed at all.
                bound = max(bound, shared_load(total, heads[late], tails[late], vehicles))
        if shop.operations and way_back.any():
            lost = np.minimum(np.sort(heads)[:vehicles] + np.sort(tails)[:vehicles], bound)
            idle = (sum(lost.tolist()) + bound * (vehicles - len(lost))) / vehicles
            bound = _with_machines(shop, options, trips, charge / vehicles, idle, bound, budget)
    return bound


def fleet_work(
    shop: Shop, options: Options, trips: Trips, way_back: Ints
) -> tuple[Floats, Floats, Ints, Ints]:
    """The charge by [from place, to place], and each transport's least charge, head and tail."""
    wait, onward = shop.wait[: shop.operations, None], shop.wait[shop.operations :]
    ready = at_ends(options.end + wait, shop.source, first_pickups(shop))
    rest = at_ends(options.duration + options.tail, shop.target, np.zeros_like(onward))
    charge = (carrying_times(shop) + way_back - way_back[:, None]).astype(np.float64)
    work = trips.cheapest(charge, np.zeros(options.machine.shape)).charge
    heads = (ready + way_back[trips.pickups]).min(axis=1)
    tails = (rest + onward[:, None] - way_back[trips.drops]).min(axis=1)
    return charge, work, heads, tails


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

    rounds = min(EFFORT.rounds // 2, EFFORT.pairs // trips.effort)
    if not rounds or budget.expired:
        return bound
    mean, _ = weigh(ends, np.append(np.ones(machines), machines), bound, budget, rounds)
    return max(bound, round_up(mean))


def vehicle_load(
    shop: Shop, roadmap: Roadmap, options: Options, order: list[int], budget: Budget
) -> int:
    """The same for the vehicles that alone may carry some jobs, with their times and charging.

    It is 0 for a fleet of like vehicles without batteries.
    """
    if not (len(shop.source) and (shop.is_mixed or roadmap.has_batteries)):
        return 0
    trips, bound = Trips(shop, options, order), 0.0
    cheapest = partial(trips.cheapest, price=np.zeros(options.machine.shape))
    allowed = np.ones((len(shop.source), len(roadmap.specs)), np.bool_)
    if shop.is_mixed:
        allowed = shop.may_carry[shop.job[shop.operations :]]
    groups = np.unique(np.vstack([allowed, allowed.any(axis=0)]), axis=0)
    for group in sorted(groups[groups.any(axis=1)], key=np.count_nonzero)[: EFFORT.groups]:
        if not budget.expired:
            own = (allowed <= group).all(axis=1)
            bound = max(bound, *_Group(shop, roadmap, roadmap.specs[group], own, cheapest).ends())
    return round_up(bound)


class _Group:
    """Some vehicles, and the `transports` that no other may make."""

    def __init__(
        self,
        shop: Shop,
        roadmap: Roadmap,
        specs: Records,
        transports: Flags,
        cheapest: Callable[[Floats], Choice],
    ) -> None:
        self._specs, self._transports, self._cheapest = specs, transports, cheapest
        self._chargers = roadmap.chargers.shape[1]
        kinds, first, counts = np.unique(specs["type"], return_index=True, return_counts=True)
        travel = roadmap.distance[:, :, roadmap.place_node].transpose(0, 2, 1)
        shops = [
            shop._replace(travel=travel[kind], handling=handling)
            for kind, handling in zip(kinds, specs["handling"][first], strict=True)
        ]
        self._shop = shop._replace(
            travel=travel[kinds].min(axis=0), handling=int(specs["handling"].min())
        )
        self._pace = float(counts @ [_pace(each, self._shop) for each in shops])

    def ends(self) -> Iterator[float]:
        """Makespans that they cannot beat."""
        specs, travel = self._specs, self._shop.travel.astype(np.float64)
        for way_back in ways_back(self._shop):
            yield self._least(carrying_times(self._shop), 1, way_back) / self._pace
            if self._chargers and specs["capacity"].all():
                energy = self._least(travel * specs["loaded"].min(), specs["drive"].min(), way_back)
                energy -= (specs["start"] - specs["reserve"]).sum()
                charging = max(0, energy) / specs["charge"].max()
                yield charging / self._chargers
                # Handling is left out, as a vehicle may charge meanwhile.
                yield (self._least(travel, 1, way_back) + charging) / len(specs)

    def _least(self, loaded: Floats | Ints, empty: int, way_back: Ints) -> float:
        """The total at a price for each `loaded` trip, and for each tick of `empty` driving."""
        back = float(empty) * way_back
        prices = self._cheapest(loaded + back - back[:, None]).charge
        return float(prices[self._transports].sum() - len(self._specs) * back.max())


def _pace(own: Shop, quickest: Shop) -> float:
    """The most of the quickest vehicle's work that one can do in a tick."""
    pairs = ((own.travel, quickest.travel), (carrying_times(own), carrying_times(quickest)))
    shares = [(best / times.clip(1))[(best > 0) & (times < NEVER)] for times, best in pairs]
    return float(max(each.max(initial=0) for each in shares)) or 1.0
