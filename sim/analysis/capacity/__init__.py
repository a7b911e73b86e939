"""The bottleneck, by rough-cut capacity analysis: what needs longest for the work that it must do.

The critical path and the busiest machine differ between equally good plans. These loads come
from the scenario alone, so every plan of a shop names the same bottleneck.
"""

from __future__ import annotations

from sim.analysis.cache import once_per_result
from sim.analysis.capacity.load import Load
from sim.analysis.capacity.machines import machine_loads
from sim.analysis.capacity.routings import Routings
from sim.analysis.capacity.transport import Trips
from sim.result.model import Result

__all__ = ["Load", "bottlenecks"]


@once_per_result
def bottlenecks(result: Result) -> list[Load]:
    """The bottleneck, then whatever comes next to it, the longest first."""
    trips = Trips(result.scenario)
    routings = Routings(result.scenario, trips)
    found = [*machine_loads(routings), *trips.loads(), routings.longest_job()]
    return sorted((load for load in found if load.needs), key=lambda load: -load.needs)
