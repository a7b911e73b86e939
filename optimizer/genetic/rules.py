"""The fixed rules that decide what a baseline has no genes for, and a greedy start."""

from __future__ import annotations

from graphlib import TopologicalSorter

import numpy as np

from shopweave_base.compiling import Ints
from sim.planning.plan import Plan
from sim.problem.chromosome import NEAREST, Chromosome
from sim.problem.roadmap import NEVER, NONE
from sim.problem.shop import Shop
from sim.problem.timing import carrying_time, operation_times, setup_time
from sim.running.state import split


def operation_predecessors(shop: Shop) -> list[list[int]]:
    """The operations that each operation follows, looking through the transports between them."""
    lists = split(shop.first_predecessor, shop.predecessors.tolist())
    if len(shop.source) == 0:
        return lists
    return [
        [source for task in tasks for source in lists[task]] for tasks in lists[: shop.operations]
    ]


def with_transports(shop: Shop, operations: Ints, finish_rank: Ints | None = None) -> Ints:
    """An order of all tasks in which each part is fetched just before its operation's turn.

    A finished part leaves right after its last operation, or else once `finish_rank[operation]`
    operations have had their turn.
    """
    rank = np.empty(shop.operations, np.int64)
    rank[operations] = np.arange(shop.operations)
    leaves = rank + 1 if finish_rank is None else np.maximum(rank + 1, finish_rank)
    turn = np.where(shop.target == NONE, 3 * leaves[shop.source] - 2, 3 * rank[shop.target] - 1)
    return np.concatenate([3 * rank, turn]).argsort(kind="stable")


def dispatch(shop: Shop) -> Chromosome:
    """A greedy plan: operations by their latest start, each on the machine that ends it first."""
    predecessors = operation_predecessors(shop)
    least = np.where(shop.duration == NONE, NEVER, shop.duration).min(axis=1).tolist()
    order = list(TopologicalSorter(dict(enumerate(predecessors))).static_order())
    job, release = shop.job.tolist(), shop.release.tolist()
    due = np.minimum(shop.due, sum(least)) if shop.minimise_tardiness else 0 * shop.due
    latest = [int(due[job[operation]]) for operation in range(shop.operations)]
    for operation in reversed(order):
        latest[operation] -= least[operation]
        for before in predecessors[operation]:
            latest[before] = min(latest[before], latest[operation])
    operations = np.array(sorted(order, key=lambda each: release[each] + latest[each]), np.int64)
    machines = EarliestFinish(shop).machines(operations)
    vehicles = np.full(len(shop.source), NEAREST, np.int64)
    return Chromosome(with_transports(shop, operations), machines, vehicles)


def add_transport(shop: Shop, blind: Plan) -> Chromosome:
    """The second of two stages: serve a timetable made without transport, in its own order."""
    order = blind.chromosome.order
    order = order[blind.start[order].argsort(kind="stable")]
    finish_rank = blind.start[order].searchsorted(blind.finish)
    vehicles = np.full(len(shop.source), NEAREST, np.int64)
    return Chromosome(
        with_transports(shop, order, finish_rank), blind.chromosome.machines, vehicles
    )


class EarliestFinish:
    """Gives each operation in turn the machine on which it would end first.

    The estimate counts travel, setups and downtime, and takes a vehicle to be at hand.
    """

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._predecessors = operation_predecessors(shop)
        self._options = [
            [(machine, time) for machine, time in enumerate(row) if time != NONE]
            for row in shop.duration.tolist()
        ]
        places = [*shop.machine_place, shop.load_place]  # So NONE stands for the load station.
        self._trip = [[carrying_time(shop, a, b) for b in places] for a in places]
        self._release = shop.release.tolist()
        self._unbroken = not shop.has_setups and not shop.hours.has_stops

    def machines(self, order: Ints) -> Ints:
        shop = self._shop
        machines, finish = [NONE] * shop.operations, [0] * shop.operations
        free, family = [0] * len(shop.machine_place), [0] * len(shop.machine_place)
        for operation in order.tolist():
            parts = [
                (finish[each], self._trip[machines[each]]) for each in self._predecessors[operation]
            ]
            parts = parts or [(self._release[operation], self._trip[NONE])]
            best = (NEVER, NEVER, NONE)
            for machine, time in self._options[operation]:
                ready = max([left + trip[machine] for left, trip in parts])
                if self._unbroken:
                    end = max(ready, free[machine]) + time
                else:
                    setup = setup_time(shop, machine, family[machine], operation)
                    pausable = shop.pausable[operation, machine]
                    end = operation_times(
                        shop.hours, machine, free[machine], setup, ready, time, pausable
                    )[2]
                best = min(best, (end, time, machine))
            finish[operation], _, chosen = best
            machines[operation], free[chosen] = chosen, finish[operation]
            family[chosen] = shop.family[operation]
        return np.array(machines, np.int64)
