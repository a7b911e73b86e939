"""The fixed rules that decide what a baseline has no genes for, and a greedy start."""

from __future__ import annotations

from graphlib import TopologicalSorter

import numpy as np
from numpy.typing import NDArray

from shopweave_base.compiling import Ints
from sim.planning.plan import Plan
from sim.problem.chromosome import NEAREST, Chromosome
from sim.problem.roadmap import NEVER, NONE
from sim.problem.shop import Shop
from sim.problem.timing import carrying_time, operation_times, setup_time
from sim.running.processes.state import split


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
    operations have had their turn. Jobs that are only carried are spread between the operations.
    """
    rank = np.empty(shop.operations, np.int64)
    rank[operations] = np.arange(shop.operations)
    leaves = rank + 1 if finish_rank is None else np.maximum(rank + 1, finish_rank)
    turn = np.empty(len(shop.source), np.int64)
    fetched, leaving = shop.target != NONE, shop.source != NONE
    turn[leaving] = 3 * leaves[shop.source[leaving]] - 2
    turn[fetched] = 3 * rank[shop.target[fetched]] - 1
    turns = np.concatenate([3 * rank, turn]).astype(np.float64)
    if len(carried := shop.operations + np.flatnonzero(~(fetched | leaving))):
        turns[carried] = (3 * shop.operations + 1) * _progress(shop, carried)
    return turns.argsort(kind="stable")


def _progress(shop: Shop, carried: Ints) -> NDArray[np.float64]:
    """How far through the order each carried job comes: evenly, but not before its release."""
    release = shop.release[carried]
    queue = np.lexsort((shop.due[shop.job[carried]], release)).argsort()
    length = _least_times(shop).sum() / max(1, len(shop.machine_place))
    shares: NDArray[np.float64] = np.maximum(queue / len(queue), release / max(1, length))
    return shares


def _least_times(shop: Shop) -> Ints:
    least: Ints = shop.duration.min(axis=1, where=shop.duration != NONE, initial=NEVER)
    return least


def greedy_plan(shop: Shop) -> Chromosome:
    """A greedy plan: operations by their latest start, each on the machine that ends it first."""
    predecessors = operation_predecessors(shop)
    least = (_least_times(shop) + shop.wait[: shop.operations]).tolist()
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

    The estimate counts travel, waits, setups and downtime, and takes a vehicle to be at hand.
    """

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._predecessors = operation_predecessors(shop)
        self._options = [
            [(machine, time) for machine, time in enumerate(row) if time != NONE]
            for row in shop.duration.tolist()
        ]
        fetched = shop.target != NONE
        origin = np.zeros(shop.operations, np.int64)
        origin[shop.target[fetched]] = shop.origin[fetched]
        places = shop.machine_place.tolist()
        trips = {
            a: [carrying_time(shop, a, b) for b in places] for a in {*places, *origin.tolist()}
        }
        self._trip = [trips[place] for place in places]
        self._first_trip = [trips[place] for place in origin.tolist()]
        self._wait = shop.wait.tolist()
        self._release = shop.release.tolist()
        self._unbroken = not shop.has_setups and not shop.hours.has_stops

    def machines(self, order: Ints) -> Ints:
        shop = self._shop
        machines, finish = [NONE] * shop.operations, [0] * shop.operations
        free, family = [0] * len(shop.machine_place), [0] * len(shop.machine_place)
        for operation in order.tolist():
            parts = [
                (finish[each] + self._wait[each], self._trip[machines[each]])
                for each in self._predecessors[operation]
            ]
            parts = parts or [(self._release[operation], self._first_trip[operation])]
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
