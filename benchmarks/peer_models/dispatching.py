"""A greedy schedule of a matrix benchmark, from which the CP-SAT model starts."""

from __future__ import annotations

from itertools import product

from benchmarks.peer_models import Schedule
from sim.problem.roadmap import NONE
from sim.problem.shop import Shop


def best_dispatch(shop: Shop) -> Schedule:
    weights = product((0.1, 0.2, 0.4, 0.7, 1.2), (0, 1, 3), (0, 0.5, 1, 3))
    schedules = (_dispatch(shop, *each) for each in weights)
    return min(schedules, key=lambda schedule: max(schedule.end))


def _dispatch(shop: Shop, urgency: float, loaded: float, empty: float) -> Schedule:
    """Always take the step that ends soonest, favouring much work left and little driving.

    Jobs are chains with no trip to unload, so transport `i` feeds operation `i`.
    """
    count = shop.operations
    travel, duration = shop.travel.tolist(), shop.duration.tolist()
    source, place = shop.source.tolist(), shop.machine_place.tolist()
    following = {before: after for after, before in enumerate(source)}
    left: dict[int | None, int] = {None: 0}
    for step in reversed(range(count)):
        left[step] = min(t for t in duration[step] if t != NONE) + left[following.get(step)]
    start, end, machines, vehicles = [0] * 2 * count, [0] * 2 * count, [0] * count, [0] * count
    free = [0] * len(place)
    fleet = [travel[start] for start in shop.start_place]  # when each can be at each place
    dropped = [0] * len(fleet)
    ready = {step: (int(shop.origin[step]), 0) for step in range(count) if source[step] == NONE}
    while ready:
        options = []
        for step, (here, time) in ready.items():
            _, pickup, vehicle = min(
                ((at := max(time, reach[here])) + empty * (at - dropped[v]), at, v)
                for v, reach in enumerate(fleet)
            )
            for machine, work in enumerate(duration[step]):
                if work != NONE:
                    there = place[machine]
                    trip = (time, time) if here == there else (pickup, pickup + travel[here][there])
                    cost = max(trip[1], free[machine]) + work - urgency * left[step]
                    if here != there:
                        cost += loaded * travel[here][there] + empty * (pickup - dropped[vehicle])
                    options.append((cost, step, machine, vehicle, trip))
        _, step, machine, vehicle, trip = min(options)
        machines[step], vehicles[step] = machine, vehicle
        start[count + step], end[count + step] = trip
        start[step] = max(trip[1], free[machine])
        end[step] = free[machine] = start[step] + duration[step][machine]
        if ready.pop(step)[0] != place[machine]:
            onward = (trip[1] + drive for drive in travel[place[machine]])
            fleet[vehicle] = list(map(max, fleet[vehicle], onward))
            dropped[vehicle] = trip[1]
        if step in following:
            ready[following[step]] = (place[machine], end[step])
    return Schedule(start, end, machines, vehicles)
