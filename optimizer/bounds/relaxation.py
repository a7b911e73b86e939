"""A shop with unlimited vehicles and no traffic, in which a transport is only a delay.

Its setups are those that no order of operations on a machine avoids.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import Ints
from sim.problem.hours import Hours
from sim.problem.roadmap import NEVER, NONE
from sim.problem.shop import Shop

# A head is the least time before an operation starts, and a tail the least time after it ends.
# Tails are the heads of the shop run backwards, so each rule is written once, for a side.
HEAD, TAIL = SIDES = (0, 1)

ByMachine = dict[int, int]


class Relaxation(NamedTuple):
    """Plain lists, which Python reads much faster than arrays."""

    machines: int
    duration: list[ByMachine]  # [operation]
    order: list[int]  # topological
    onward: list[list[tuple[int, ...]]]  # [side][operation], successors and then predecessors
    delay: list[list[list[int]]]  # [side][onward operation's machine][this operation's machine]
    margin: list[list[ByMachine]]  # [side][operation], from its own release, setup and trips
    wait: list[list[dict[int, int]]]  # [side][operation][onward operation], where there is one
    hours: Hours
    pausable: Ints  # [operation, machine]


def relax(shop: Shop) -> Relaxation:
    machines, times = shop.options.tolist(), _by_option(shop, shop.duration)
    duration = [
        dict(zip(machines[first:last], times[first:last], strict=True))
        for first, last in pairwise(shop.first_option.tolist())
    ]
    successors: list[tuple[int, ...]] = [()] * shop.operations
    predecessors = successors.copy()
    waits: list[list[dict[int, int]]] = [[{} for _ in duration] for _ in SIDES]
    for before, after, wait in _arcs(shop):
        successors[before] += (after,)
        predecessors[after] += (before,)
        if wait:
            waits[HEAD][before][after] = waits[TAIL][after][before] = wait
    delay = carrying_times(shop)[np.ix_(shop.machine_place, shop.machine_place)]
    return Relaxation(
        machines=len(shop.machine_place),
        duration=duration,
        order=_topological_order(successors, predecessors),
        onward=[successors, predecessors],
        delay=[delay.T.tolist(), delay.tolist()],
        margin=_margins(shop, duration),
        wait=waits,
        hours=shop.hours,
        pausable=shop.pausable,
    )


def carrying_times(shop: Shop) -> Ints:
    """[from place, to place], with handling. A part that stays on its node takes no time."""
    times: Ints = shop.travel + 2 * shop.handling
    np.fill_diagonal(times, 0)
    return times


def first_pickups(shop: Shop) -> Ints:
    """[transport], when a vehicle can first load at its origin, if it has no source."""
    reach = quickest_times(shop.travel, shop.start_place)
    return np.maximum(shop.release[shop.operations :], reach[shop.origin])


def quickest_times(travel: Ints, places: Ints) -> Ints:
    """From the nearest of `places` to every place. In a matrix, several trips can beat one."""
    times = np.full(len(travel), NEVER)
    times[places] = 0
    while True:
        shorter = np.minimum(times, (times[:, None] + travel).min(axis=0))
        if (shorter == times).all():
            return times
        times = shorter


def _by_option(shop: Shop, table: Ints) -> list[int]:
    operations = np.repeat(np.arange(shop.operations), np.diff(shop.first_option))
    values: list[int] = table[operations, shop.options].tolist()
    return values


def _arcs(shop: Shop) -> list[tuple[int, int, int]]:
    """Each operation, one that follows it, and the waiting between the two."""
    if len(shop.source):
        before, after = shop.source, shop.target
        wait = shop.wait[before] + shop.wait[shop.operations :]
    else:
        before = np.repeat(np.arange(shop.operations), np.diff(shop.first_successor))
        after, wait = shop.successors, shop.wait[before]
    arcs = zip(before.tolist(), after.tolist(), wait.tolist(), strict=True)
    return [arc for arc in arcs if NONE not in arc]


def _topological_order(
    successors: list[tuple[int, ...]], predecessors: list[tuple[int, ...]]
) -> list[int]:
    waiting = [len(before) for before in predecessors]
    order = [operation for operation, count in enumerate(waiting) if count == 0]
    for operation in order:
        for after in successors[operation]:
            waiting[after] -= 1
            if waiting[after] == 0:
                order.append(after)
    return order


def _margins(shop: Shop, duration: list[ByMachine]) -> list[list[ByMachine]]:
    release, wait, place = shop.release.tolist(), shop.wait.tolist(), shop.machine_place.tolist()
    heads = [dict.fromkeys(options, release[index]) for index, options in enumerate(duration)]
    tails = [dict.fromkeys(options, wait[index]) for index, options in enumerate(duration)]
    if shop.has_setups:
        setups = iter(_by_option(shop, _earliest_setups(shop)))
        heads = [{m: max(head, next(setups)) for m, head in row.items()} for row in heads]
    if not len(shop.source):
        return [heads, tails]
    carrying = carrying_times(shop).tolist()
    columns = shop.source, shop.target, shop.origin, shop.destination, first_pickups(shop)
    rows = np.transpose(columns).tolist()
    for task, (source, target, origin, destination, pickup) in enumerate(rows, shop.operations):
        for machine in duration[target] if source == NONE != target else ():
            carried = place[machine] != origin
            drop = pickup + carrying[origin][place[machine]] if carried else release[task]
            heads[target][machine] = max(heads[target][machine], drop + wait[task])
        for machine in duration[source] if target == NONE != source else ():
            tail = wait[source] + carrying[place[machine]][destination] + wait[task]
            tails[source][machine] = max(tails[source][machine], tail)
    return [heads, tails]


def _earliest_setups(shop: Shop) -> Ints:
    """[operation, machine], the least time spent on setups before it can start there."""
    least = np.zeros(shop.setup.shape[:2], np.int64)
    for machine, families, table in _tables(shop):
        first = shop.setup[machine, 0, families]
        least[machine, families] = np.minimum(first, (first.min() + _changes(table)))
    setups: Ints = least.T[shop.family] + shop.own_setup
    return setups


def later_setups(shop: Shop, machines: Ints) -> tuple[Ints, Ints]:
    """For [operation, option]: its least setup unless it is first, and what a new family adds."""
    if not shop.has_setups:
        return np.zeros_like(machines), np.zeros_like(machines)
    always, extra = np.zeros((2, *shop.setup.shape[:2]), np.int64)
    for machine, families, table in _tables(shop):
        always[machine, families] = table.min(axis=0)
        if len(families) > 1:
            extra[machine, families] = _changes(table) - table.min(axis=0)
    family, own = shop.family[:, None], np.take_along_axis(shop.own_setup, machines, axis=1)
    return always[machines, family] + own, extra[machines, family]


def _tables(shop: Shop) -> Iterator[tuple[int, Ints, Ints]]:
    """Each machine in use, the families that it can make, and the setups between those."""
    for machine, table in enumerate(shop.setup):
        families = np.unique(shop.family[shop.duration[:, machine] != NONE])
        if len(families):
            yield machine, families, table[np.ix_(families, families)]


def _changes(table: Ints) -> Ints:
    """The quickest change to each family from any other."""
    quickest: Ints = np.where(np.eye(len(table), dtype=bool), NEVER, table).min(axis=0)
    return quickest
