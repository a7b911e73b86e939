"""Which vehicles may carry each job, and which trips each can make."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from scenarios.scenario import Scenario
from sim.problem.roadmap import Names


def carriers(scenario: Scenario, names: Names) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """By [job, vehicle], and by [vehicle, from place, to place]. Empty if no rule limits them."""
    if not (scenario.layout and (scenario.fleet.types or scenario.has_batteries)):
        return np.ones((0, 0), np.bool_), np.ones((0, 0, 0), np.bool_)
    types = [spec.name for spec in scenario.vehicle_specs]
    may_carry = [
        [not job.carriers or name in job.carriers for name in types] for job in scenario.jobs
    ]
    stops = {scenario.layout.stations[name] for name in scenario.used_stations}
    trips = {
        reach: [
            [a == b or not {a, b} <= stops or reach.can_make(a, b) for b in names.places]
            for a in names.places
        ]
        for reach in set(scenario.reach)
    }
    return np.array(may_carry), np.array([trips[reach] for reach in scenario.reach])
