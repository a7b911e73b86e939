"""Giving every vehicle a way out, so that every chromosome decodes and no battery runs flat."""

from __future__ import annotations

from itertools import islice, permutations

import numpy as np

from sim.planning.decoding import FAILED
from sim.planning.planner import Planner
from sim.planning.situation import Situation
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NEVER, NONE

MOST_ORDERS = 24
NOTHING = Chromosome(*np.zeros((3, 0), np.int64))


def clear_on_batteries(planner: Planner) -> tuple[Situation, int]:
    """The opening with an order of clearing that batteries last for, and a vehicle without one.

    One that must charge on its way out may have to let others go first, who stand in that way.
    """
    opening = planner.opening
    cleared, waiting = list[int](), opening.clearing.tolist()
    while waiting and planner.roadmap.has_batteries:
        for vehicle in waiting:
            order = list(dict.fromkeys([*cleared, vehicle, *waiting]))
            trial = opening._replace(clearing=np.array(order, np.int64))
            decodes = planner.cost(NOTHING, trial, with_routes=True) != FAILED
            lacking = planner.traffic.fleet["lacking"][order] > 0
            if decodes and not lacking.any():
                return trial, NONE
            if decodes and not lacking[: len(cleared) + 1].any():
                break
        else:
            return opening, waiting[0]
        cleared.append(vehicle)
        waiting.remove(vehicle)
    return opening, NONE


def with_ways_out(planner: Planner, situation: Situation) -> Situation | None:
    """The situation with an order in which the vehicles can drive to rest, if one is found."""
    vehicles = situation.vehicles.copy()
    vehicles["held"] = NEVER
    distance = planner.roadmap.rest_distance[np.arange(len(vehicles)), vehicles["node"]]
    cleared, waiting = list[int](), distance.argsort(kind="stable").tolist()
    while True:
        for vehicle in waiting or [NONE]:
            order = np.array(list(dict.fromkeys([*cleared, vehicle, *waiting])), np.int64)
            trial = situation._replace(vehicles=vehicles, clearing=order[order != NONE])
            if planner.cost(NOTHING, trial, with_routes=True) != FAILED:
                return trial
            if planner.traffic.fleet["parked"][vehicle] != NONE:
                break
        else:
            return _making_way(planner, situation, cleared, waiting)
        cleared.append(vehicle)
        waiting.remove(vehicle)


def _making_way(
    planner: Planner, situation: Situation, cleared: list[int], waiting: list[int]
) -> Situation | None:
    """None can get past the others as they stand, so let the later ones move aside in time."""
    for others in islice(permutations(waiting), MOST_ORDERS):
        for order in ([*cleared, *others], [*others, *cleared]):
            trial = situation._replace(clearing=np.array(order, np.int64))
            if planner.cost(NOTHING, trial, with_routes=True) != FAILED:
                return trial
    return None
