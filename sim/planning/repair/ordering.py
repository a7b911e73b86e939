"""An order of tasks that a situation allows, as near as can be to a wanted one."""

from __future__ import annotations

import heapq

import numpy as np
from numpy.typing import NDArray

from shopweave_base.compiling import Ints
from sim.planning.situation import Situation
from sim.problem.chromosome import NEAREST, Chromosome
from sim.problem.roadmap import NONE
from sim.problem.shop import Shop, as_planned

Ranks = NDArray[np.float64]


def ranks_of(shop: Shop, order: Ints) -> Ranks:
    """Each task's place. One that has none comes first, or right before the operation it feeds."""
    ranks = np.full(len(shop.job), -1.0)
    ranks[order] = np.arange(len(order))
    unplaced = np.flatnonzero((ranks[shop.operations :] < 0) & (shop.target != NONE))
    ranks[shop.operations + unplaced] = ranks[shop.target[unplaced]] - 0.5
    return ranks


def feasible(
    shop: Shop, situation: Situation, chromosome: Chromosome, ranks: Ranks | None = None
) -> Chromosome | None:
    """The open tasks, by `ranks` or as they stand, but for what must come first.

    That is a task's predecessors, the operation that a machine is set up for, and the part aboard
    a vehicle. None if these contradict each other.
    """
    ranks = ranks_of(shop, chromosome.order) if ranks is None else ranks
    is_open, firsts = situation.finish == NONE, []
    for machine, prepared in enumerate(situation.machines["prepared"].tolist()):
        if prepared != NONE:
            firsts.append((prepared, np.flatnonzero(chromosome.machines == machine)))
    for vehicle, cargo in enumerate(situation.vehicles["cargo"].tolist()):
        if cargo != NONE:
            rivals = np.flatnonzero(np.isin(as_planned(shop, chromosome), (vehicle, NEAREST)))
            firsts.append((shop.operations + cargo, shop.operations + rivals))
    arcs = [(first, task) for first, tasks in firsts for task in tasks.tolist() if task != first]
    order = topological(shop, is_open, ranks, arcs)
    return chromosome._replace(order=order) if len(order) == is_open.sum() else None


def topological(
    shop: Shop, members: NDArray[np.bool_], ranks: Ranks, arcs: list[tuple[int, int]]
) -> Ints:
    """Kahn's algorithm, the least rank first, with further `arcs`. A cycle's tasks are left out."""
    before = np.repeat(np.arange(len(members)), np.diff(shop.first_successor))
    is_member, rank = members.tolist(), ranks.tolist()
    waiting = [0] * len(rank)
    following: list[list[int]] = [[] for _ in rank]
    for first, second in [*zip(before.tolist(), shop.successors.tolist(), strict=True), *arcs]:
        if is_member[first] and is_member[second]:
            following[first].append(second)
            waiting[second] += 1
    ready = sorted((rank[t], t) for t in np.flatnonzero(members).tolist() if not waiting[t])
    order = []
    while ready:
        order.append(heapq.heappop(ready)[1])
        for task in following[order[-1]]:
            waiting[task] -= 1
            if not waiting[task]:
                heapq.heappush(ready, (rank[task], task))
    return np.array(order, np.int64)
