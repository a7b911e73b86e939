"""No lane or zone holds more vehicles than it may, and in a lane none meets or passes another."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from layouts.layout import Lane, Layout, Zone, lane_key
from scenarios.clock import exact
from sim.checker.evidence import Crossing, Evidence, Violation, lane_place
from sim.checker.spans import clashes


def violations(evidence: Evidence) -> Iterator[Violation]:
    layout = evidence.scenario.layout
    if not isinstance(layout, Layout):
        return
    joining = defaultdict(list)
    for lane in layout.lanes:
        joining[lane_key(lane.source, lane.target)].append(lane)
    for ends, crossings in evidence.crossings.items():
        lanes = joining[ends]
        if layout.twin_lanes == "separate" and all(lane.one_way for lane in lanes):
            for way in (ends, ends[::-1]):
                own = [lane for lane in lanes if lane.source == way[0]]
                yield from _lane(evidence, way, own, [c for c in crossings if c[4] == way[0]])
        else:
            yield from _lane(evidence, ends, lanes, crossings)
    for name, zone in layout.zones.items():
        yield from _zone(evidence, name, zone)


def _capacity(evidence: Evidence, lanes: list[Lane]) -> int:
    """The least that any of the lanes holds of any type that may drive it."""
    return min(
        (
            lane.capacity
            or (kind.spacing and math.floor(exact(lane.length or 0) / exact(kind.spacing)))
            or 1
            for lane in lanes
            for kind in evidence.scenario.types
            if lane.types is None or kind.name in lane.types
        ),
        default=1,
    )


def _lane(
    evidence: Evidence, ends: tuple[str, str], lanes: list[Lane], crossings: list[Crossing]
) -> Iterator[Violation]:
    place, capacity = lane_place(ends), _capacity(evidence, lanes)
    if capacity == 1:
        for first, second in clashes(crossing[:3] for crossing in crossings):
            message = f"{second.holder} enters while {first.holder} is in the lane"
            yield evidence.violation("lane-conflict", second.start, place, message)
        return
    inside: list[Crossing] = []
    for crossing in crossings:  # Of two that enter together, the first to leave comes first.
        enter, leave, vehicle, _, source = crossing
        inside = [other for other in inside if other[1] > enter and other[2] != vehicle]
        if oncoming := next((other[2] for other in inside if other[4] != source), None):
            message = f"{vehicle} enters while {oncoming} is in the lane, going the other way"
            yield evidence.violation("lane-conflict", enter, place, message)
        elif len(inside) >= capacity:
            message = f"{vehicle} enters while it is full: it holds {capacity}"
            yield evidence.violation("lane-capacity", enter, place, message)
        elif passed := next((other[2] for other in inside if other[1] > leave), None):
            yield evidence.violation("overtaking", leave, place, f"{vehicle} overtakes {passed}")
        inside.append(crossing)


def _zone(evidence: Evidence, name: str, zone: Zone) -> Iterator[Violation]:
    nodes, stays = set(zone.nodes), []
    for vehicle, route in evidence.routes.items():
        for within, visits in groupby(route, lambda visit: visit.node in nodes):
            if within:
                first, *_, last = [*visits] * 2
                leave = math.inf if last.depart is None else evidence.ticks(last.depart)
                stays.append((evidence.ticks(first.arrive), leave, vehicle))
    inside: dict[str, float] = {}
    for enter, leave, vehicle in sorted(stays):
        inside = {other: until for other, until in inside.items() if until > enter}
        if len(inside.keys() - {vehicle}) >= zone.capacity:
            message = f"{vehicle} enters while it is full, with {', '.join(inside)}"
            yield evidence.violation("zone", enter, f"zone {name}", message)
        inside[vehicle] = leave
