"""A shop with unlimited vehicles and no traffic, in which a transport is only a delay."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import Ints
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
    margin: list[list[ByMachine]]  # [side][operation], from releases, load and unload alone


def relax(shop: Shop) -> Relaxation:
    duration = [
        {machine: time for machine, time in enumerate(row) if time != NONE}
        for row in shop.duration.tolist()
    ]
    successors: list[tuple[int, ...]] = [()] * shop.operations
    predecessors = successors.copy()
    for before, after in _arcs(shop):
        successors[before] += (after,)
        predecessors[after] += (before,)
    delay = carrying_times(shop)[np.ix_(shop.machine_place, shop.machine_place)]
    return Relaxation(
        machines=len(shop.machine_place),
        duration=duration,
        order=_topological_order(successors, predecessors),
        onward=[successors, predecessors],
        delay=[delay.T.tolist(), delay.tolist()],
        margin=_margins(shop, duration),
    )


def carrying_times(shop: Shop) -> Ints:
    """[from place, to place], with handling. A part that stays on its node takes no time."""
    times: Ints = shop.travel + 2 * shop.handling
    np.fill_diagonal(times, 0)
    return times


def quickest_times(travel: Ints, place: int) -> Ints:
    """From `place` to every place. In a matrix, a way round can beat the direct entry."""
    times: Ints = travel[place]
    while True:
        shorter = np.minimum(times, (times[:, None] + travel).min(axis=0))
        if (shorter == times).all():
            return times
        times = shorter


def _arcs(shop: Shop) -> list[tuple[int, int]]:
    if len(shop.source):
        arcs = zip(shop.source.tolist(), shop.target.tolist(), strict=True)
        return [arc for arc in arcs if NONE not in arc]
    sources = np.repeat(np.arange(shop.operations), np.diff(shop.first_successor))
    return list(zip(sources.tolist(), shop.successors.tolist(), strict=True))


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
    release, place = shop.release.tolist(), shop.machine_place.tolist()
    heads = [dict.fromkeys(options, release[index]) for index, options in enumerate(duration)]
    tails = [dict.fromkeys(options, 0) for options in duration]
    carrying = carrying_times(shop).tolist()
    to_load = quickest_times(shop.travel.T, shop.load_place)
    first_vehicle = int(to_load[shop.start_place].min(initial=NEVER))
    for source, target in zip(shop.source.tolist(), shop.target.tolist(), strict=True):
        for machine in duration[target] if source == NONE else ():
            if place[machine] != shop.load_place:
                pickup = max(release[target], first_vehicle)
                heads[target][machine] = pickup + carrying[shop.load_place][place[machine]]
        for machine in duration[source] if target == NONE else ():
            tails[source][machine] = carrying[place[machine]][shop.unload_place]
    return [heads, tails]
