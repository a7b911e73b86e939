"""Giving every vehicle a way out, so that from the middle of a run every chromosome decodes."""

from __future__ import annotations

import numpy as np

from sim.planning.decoding import FAILED
from sim.planning.planner import Planner
from sim.planning.situation import Situation
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NEVER, NONE


def with_ways_out(planner: Planner, situation: Situation) -> Situation | None:
    """The situation with an order in which the vehicles can drive to rest, if one is found."""
    vehicles = situation.vehicles.copy()
    vehicles["held"] = NEVER
    nothing = Chromosome(*np.zeros((3, 0), np.int64))
    distance = planner.roadmap.rest_distance[np.arange(len(vehicles)), vehicles["node"]]
    cleared, waiting = list[int](), distance.argsort(kind="stable").tolist()
    while True:
        for vehicle in waiting or [NONE]:
            order = np.array(list(dict.fromkeys([*cleared, vehicle, *waiting])), np.int64)
            trial = situation._replace(vehicles=vehicles, clearing=order[order != NONE])
            if planner.cost(nothing, trial, with_routes=True) != FAILED:
                return trial
            if planner.traffic.fleet["parked"][vehicle] != NONE:
                break
        else:
            return None
        cleared.append(vehicle)
        waiting.remove(vehicle)
