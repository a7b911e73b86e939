"""Every vehicle is always somewhere and drives along lanes; no node, lane or zone is overfull."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import groupby

from layouts.layout import LOAD, Lane, Layout, TravelMatrix, Zone, lane_key
from scenarios.clock import exact
from scenarios.disturbances import VehicleFailure
from sim.checker.evidence import Crossing, Evidence, Violation, lane_place
from sim.checker.spans import clashes


def route_violations(evidence: Evidence) -> Iterator[Violation]:
    yield from _fleet(evidence)
    layout = evidence.scenario.layout
    if layout is None:
        return
    yield from _starts(evidence, layout)
    nodes = set(layout.nodes)
    for vehicle in evidence.routes:
        yield from _stays(evidence, vehicle, nodes)
        yield from _drives(evidence, vehicle, nodes)
    if isinstance(layout, Layout):
        yield from _node_conflicts(evidence, layout)
    else:
        yield from _shortcuts(evidence)


def _fleet(evidence: Evidence) -> Iterator[Violation]:
    counts = Counter(vehicle.name for vehicle in evidence.result.vehicles)
    fleet = set(evidence.scenario.vehicles)
    for name in dict.fromkeys([*evidence.scenario.vehicles, *counts]):
        if name not in fleet:
            yield Violation("route", 0, f"vehicle {name}", "the fleet has no such vehicle")
        elif not evidence.routes.get(name):
            yield Violation("route", 0, f"vehicle {name}", "it has no route")
        elif counts[name] > 1:
            yield Violation("route", 0, f"vehicle {name}", "it has more than one route")
    for vehicle in evidence.result.vehicles:
        if vehicle.name in fleet and (vehicle.type or "") != (
            kind := evidence.types[vehicle.name].name
        ):
            claim = f"the type {vehicle.type}" if vehicle.type else "no type"
            truth = f"it is of type {kind}" if kind else "the fleet has no types"
            message = f"the result gives it {claim}, but {truth}"
            yield Violation("vehicle-type", 0, f"vehicle {vehicle.name}", message)


def _starts(evidence: Evidence, layout: Layout | TravelMatrix) -> Iterator[Violation]:
    """Where neither fleet.start nor a depot at load settles it, any node may be a vehicle's bay."""
    scenario = evidence.scenario
    load = layout.stations[LOAD if LOAD in layout.stations else scenario.jobs[0].origin or LOAD]
    default = load if isinstance(layout, TravelMatrix) or layout.nodes[load].depot else None
    if isinstance(layout, Layout) and (
        any(lane.types for lane in layout.lanes)
        or any(load in z.nodes for z in layout.zones.values())
    ):
        default = None  # Not every vehicle may be able to rest there.
    for number, name in enumerate(scenario.vehicles):
        for first in evidence.routes.get(name, ())[:1]:
            start = scenario.fleet.start[number] if scenario.fleet.start else default or first.node
            if (first.node, evidence.ticks(first.arrive)) != (start, 0):
                message = f"{name} starts here, but appears on {first.node} at {first.arrive}"
                yield Violation("route", 0, f"node {start}", message)


def _stays(evidence: Evidence, vehicle: str, nodes: set[str]) -> Iterator[Violation]:
    route, ticks = evidence.routes[vehicle], evidence.ticks
    for number, visit in enumerate(route, 1):
        faults = [] if visit.node in nodes else ["stands on a node that the layout does not have"]
        if visit.depart is None:
            if number < len(route):
                faults.append("never departs, yet its route goes on")
        elif number == len(route):
            faults.append(f"departs at {visit.depart} and arrives nowhere")
        elif ticks(visit.depart) < ticks(visit.arrive):
            faults.append(f"departs at {visit.depart}, before it arrives")
        for fault in faults:
            place = f"node {visit.node}"
            yield evidence.violation("route", ticks(visit.arrive), place, f"{vehicle} {fault}")


def _drives(evidence: Evidence, vehicle: str, nodes: set[str]) -> Iterator[Violation]:
    for source, target, depart, arrive in evidence.hops(vehicle):
        least = evidence.ways_of(vehicle).get((source, target))
        if least is not None and arrive - depart >= least:
            continue
        place = lane_place((source, target))
        if least is not None:
            took, takes = evidence.time(arrive - depart), evidence.time(least)
            message = f"{vehicle} crosses in {took}, but it takes {takes}"
            yield evidence.violation("lane-time", depart, place, message)
        elif (source, target) in evidence.ways:
            message = f"{vehicle} drives a lane that is not for its type"
            yield evidence.violation("lane-type", depart, place, message)
        elif source in nodes and target in nodes:
            one_way = (target, source) in evidence.ways
            fault = "against a one-way lane" if one_way else "where there is no lane"
            yield evidence.violation("route", depart, place, f"{vehicle} drives {fault}")


def _shortcuts(evidence: Evidence) -> Iterator[Violation]:
    """On a matrix, the way between two stops takes their entry, even if two others add to less.

    Only a change of orders or a charge can send a vehicle to one place and on to another, and only
    a machine's failure or a replan can do so with a part aboard.
    """
    result = evidence.result
    reschedules = result.recovery == "reschedule"
    if result.replans or evidence.machine_failures or (reschedules and result.breakdowns):
        return
    events = evidence.scenario.disturbances.events if result.recovery else ()
    may_turn = (
        result.recovery in ("dispatch", "reschedule")
        or evidence.scenario.has_batteries
        or any(isinstance(event, VehicleFailure) for event in events)
    )
    handled = defaultdict(list)
    for trip in evidence.result.transports:
        handled[trip.vehicle, trip.source].append(evidence.ticks(trip.pickup))
        handled[trip.vehicle, trip.target].append(evidence.ticks(trip.dropoff))
    for vehicle, route in evidence.routes.items():
        stop, ways = 0, evidence.ways_of(vehicle)
        for number, visit in enumerate(route[1:], 1):
            arrive = evidence.ticks(visit.arrive)
            depart = math.inf if visit.depart is None else evidence.ticks(visit.depart)
            if not any(arrive <= tick <= depart for tick in handled[vehicle, visit.node]):
                continue
            way, left = (route[stop].node, visit.node), evidence.ticks(route[stop].depart or 0)
            if (
                number > stop + 1
                and arrive - left < ways.get(way, 0)
                and (not may_turn or _is_loaded(evidence, vehicle, left, arrive))
            ):
                took, takes = evidence.time(arrive - left), evidence.time(ways[way])
                via = route[stop + 1].node
                message = f"{vehicle} takes {took} by way of {via}, but the travel time is {takes}"
                yield evidence.violation("lane-time", left, lane_place(way), message)
            stop = number


def _is_loaded(evidence: Evidence, vehicle: str, start: int, end: int) -> bool:
    return any(
        evidence.ticks(trip.pickup) <= start and end <= evidence.ticks(trip.dropoff)
        for trip in evidence.result.transports
        if trip.vehicle == vehicle
    )


def _node_conflicts(evidence: Evidence, layout: Layout) -> Iterator[Violation]:
    gaps = {v: max(1, evidence.ticks(evidence.type_of(v).clearance or 0)) for v in evidence.routes}
    exclusive = {name for name, node in layout.nodes.items() if not node.depot}
    claims = defaultdict(list)
    for vehicle, route in evidence.routes.items():
        for number, visit in enumerate(route, 1):
            if visit.node in exclusive:
                arrive = evidence.ticks(visit.arrive)
                depart = arrive if visit.depart is None else evidence.ticks(visit.depart)
                free = depart + gaps[vehicle] if number < len(route) else math.inf
                claims[visit.node].append((arrive, free, vehicle))
    for node, stays in claims.items():
        for first, second in clashes(stays):
            gap = gaps[first.holder]
            since = second.start - (first.end - gap)
            if since <= 0:
                rule, fault = "node-conflict", f"while {first.holder} stands here"
            else:
                after, least = evidence.time(int(since)), evidence.time(gap)
                rule, fault = "clearance", f"{after} after {first.holder} left, instead of {least}"
            message = f"{second.holder} arrives {fault}"
            yield evidence.violation(rule, second.start, f"node {node}", message)


def capacity_violations(evidence: Evidence) -> Iterator[Violation]:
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
