"""Where on the floor the vehicles drove and were held up."""

from __future__ import annotations

from collections import Counter
from itertools import pairwise

from layouts.layout import LaneKey, lane_key
from sim.analysis.caching import once_per_result
from sim.analysis.vehicles import stretches
from sim.result.model import Result


@once_per_result
def lane_traffic(result: Result) -> Counter[LaneKey]:
    """How often each lane was crossed, either way."""
    ways: Counter[tuple[str, str]] = Counter()
    for vehicle in result.vehicles:
        ways.update(pairwise([visit.node for visit in vehicle.route]))
    lanes: Counter[LaneKey] = Counter()
    for way, crossings in ways.items():
        lanes[lane_key(*way)] += crossings
    return lanes


def node_waiting(result: Result) -> dict[str, float]:
    """The time that vehicles waited at each node for one another or for a closed lane."""
    clock = result.scenario.clock
    ticks: Counter[str] = Counter()
    for day in stretches(result).values():
        for stretch in day:
            if stretch.kind in ("vehicle", "closed"):
                ticks[stretch.node] += clock.ticks(stretch.end) - clock.ticks(stretch.start)
    return {node: clock.time(total) for node, total in ticks.most_common()}
