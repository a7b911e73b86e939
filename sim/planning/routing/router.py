"""Safe-interval path planning: a search over (node, free time window), led by exact distances.

One search covers a whole trip: approach, load, carry, unload, and retreat to a resting place. It
finds the earliest drop from which a retreat exists, and yields waiting and detours alike.

Zones split a node's windows further. On a battery, a later label is kept if it took less energy.
"""

from __future__ import annotations

from shopweave_base.compiling import Record, inline, inner
from sim.planning.energy import charged
from sim.planning.routing.labels import (
    APPROACH,
    RETREAT,
    Trip,
    bound,
    draft,
    driving,
    enqueue,
    is_limited,
    is_visit,
    level_at,
    offer,
    pop,
)
from sim.planning.routing.reservations import (
    closes,
    convoy_free,
    lane_exits,
    lane_free,
    opens,
    window_at,
    zones_free,
)
from sim.planning.situation import Lanes, slowed
from sim.planning.workspace import Traffic
from sim.problem.roadmap import NEVER, NONE, Roadmap, has_fleet_rules


@inner
def find_route(roadmap: Roadmap, lanes: Lanes, traffic: Traffic, trip: Trip) -> int:
    """Return the label at which the trip comes to rest, or NONE."""
    tally = traffic.tally[0]
    tally.labels = tally.queued = 0
    tally.ready = trip.ready
    _set_out(roadmap, traffic, trip)
    while tally.queued > 0 and not tally.overflow:
        row = pop(traffic.labels, traffic.queue, tally.queued)
        tally.queued -= 1
        label = traffic.labels[row]
        if label.beaten:
            continue
        if label.leg == APPROACH and bound(roadmap, traffic, trip, label) > label.bound:
            enqueue(roadmap, traffic, trip, row)
            continue
        stays_free = label.window == label.node and label.until == NEVER
        if label.leg != RETREAT:
            _handle(roadmap, lanes, traffic, trip, row)
        elif stays_free and roadmap.rest_distance[trip.vehicle, label.node] == 0:
            return row
        _drive_on(roadmap, lanes, traffic, trip, row)
    return NONE


@inline
def _set_out(roadmap: Roadmap, traffic: Traffic, trip: Trip) -> None:
    """Label where the vehicle stands or, from inside a lane, each window that it can wait for."""
    steps, cursor = traffic.steps, traffic.fleet[trip.vehicle]
    time = latest = cursor.time
    if cursor.lane != NONE:
        capacity = roadmap.limits[cursor.lane].capacity
        earliest, latest = lane_exits(steps, traffic.fleet, cursor.hold, capacity)
        latest = min(latest, _zones_free(roadmap, traffic, trip, cursor.lane, time)[1], NEVER - 1)
        time = max(time, earliest)
    window = window_at(steps, cursor.node, time)
    while True:
        time = max(time, opens(steps, window, trip.vehicle, roadmap.clearance))
        time, until = _zones_free(roadmap, traffic, trip, cursor.node, time)
        last = min(latest, closes(steps, window, roadmap.clearance))
        if time <= last:
            label = draft(traffic, trip.leg, cursor.node, window, time, until)
            label.parent = NONE
            label.lane = cursor.lane
            label.energy = driving(roadmap, trip, trip.leg, time - cursor.time)
            offer(roadmap, traffic, trip)
        if time <= until < last:
            time = until + 1
        elif window == cursor.node:
            return
        else:
            window = steps[window].next


@inline
def _handle(roadmap: Roadmap, lanes: Lanes, traffic: Traffic, trip: Trip, row: int) -> None:
    """Load, unload or charge, if the label is at its leg's place and the window is long enough."""
    tally, steps, label = traffic.tally[0], traffic.steps, traffic.labels[row]
    loading = label.leg == APPROACH
    if label.node != roadmap.place_node[trip.pickup if loading else trip.drop]:
        return
    start = max(label.time, tally.ready) if loading else label.time
    if is_visit(roadmap, trip):
        start = max(start, trip.ready, lanes.closed_until[trip.charger])
        start = lane_free(steps, trip.charger, start, trip.handling)
    end = start + trip.handling
    if end > min(label.until, closes(steps, label.window, roadmap.clearance)):
        return
    handled = draft(traffic, label.leg + 1, label.node, label.window, end, label.until)
    handled.parent = row
    handled.lane = NONE
    handled.depart = start
    handled.bound = handled.time
    handled.energy = label.energy
    if is_visit(roadmap, trip) and is_limited(roadmap, trip):
        spec = roadmap.specs[trip.vehicle]
        level = level_at(roadmap, traffic, trip, label.energy, start)
        if level < spec.reserve:
            return
        handled.energy -= charged(spec, level, trip.handling) - level + spec.idle * trip.handling
    offer(roadmap, traffic, trip)
    if loading and not is_limited(roadmap, trip):
        # No approach loads sooner in this window. Saying so keeps a vehicle with time to spare
        # from searching the whole floor for other ways to the same pickup.
        closed = NEVER if label.window == label.node else steps[label.window].end
        tally.ready = min(closed, label.until + 1)


@inline
def _drive_on(roadmap: Roadmap, lanes: Lanes, traffic: Traffic, trip: Trip, row: int) -> None:
    label, kind = traffic.labels[row], roadmap.specs[trip.vehicle].type
    latest = min(closes(traffic.steps, label.window, roadmap.clearance), label.until)
    for index in range(
        roadmap.first_exit[kind, label.node], roadmap.first_exit[kind, label.node + 1]
    ):
        way = roadmap.exits[index]
        earliest = max(label.time, lanes.closed_until[way.lane])
        through = _zones_free(roadmap, traffic, trip, way.lane, label.time)[1]
        # Enter a slow lane at once, or wait until it is quick again: either can be the sooner.
        while earliest <= latest:
            last, drive = latest, way.time
            if earliest < lanes.slow_until[way.lane]:
                last = min(latest, lanes.slow_until[way.lane] - 1)
                drive = slowed(lanes, way.lane, drive)
            _cross(roadmap, traffic, trip, row, way, earliest, min(last, through - drive), drive)
            earliest = last + 1


@inline
def _cross(
    roadmap: Roadmap,
    traffic: Traffic,
    trip: Trip,
    row: int,
    way: Record,
    earliest: int,
    latest: int,
    drive: int,
) -> None:
    """Label each window beyond a lane that a departure in [earliest, latest] reaches."""
    steps, parent = traffic.steps, traffic.labels[row]
    window, capacity = (
        window_at(steps, way.target, earliest + drive),
        roadmap.limits[way.lane].capacity,
    )
    while True:
        depart = max(earliest, opens(steps, window, trip.vehicle, roadmap.clearance) - drive)
        if not has_fleet_rules(roadmap) or capacity == 1:
            depart = lane_free(steps, way.lane, depart, drive)
        else:
            depart = convoy_free(steps, way, capacity, depart, drive)
        if depart > latest:
            return
        last = closes(steps, window, roadmap.clearance)
        if depart + drive <= last:
            free, until = _zones_free(roadmap, traffic, trip, way.target, depart + drive)
            if free > depart + drive:
                earliest = free - drive + (free >= NEVER)
                continue
            label = draft(traffic, parent.leg, way.target, window, depart + drive, until)
            label.parent = row
            label.lane = way.lane
            label.drive = way.time
            label.depart = depart
            label.bound = parent.bound
            label.energy = parent.energy + driving(roadmap, trip, parent.leg, drive)
            offer(roadmap, traffic, trip)
            if until < min(last, NEVER):
                earliest = until + 1 - drive
                continue
        if window == way.target:
            return
        window = steps[window].next


@inline
def _zones_free(
    roadmap: Roadmap, traffic: Traffic, trip: Trip, resource: int, time: int
) -> tuple[int, int]:
    if not has_fleet_rules(roadmap) or roadmap.zones.shape[1] == 0:
        return time, NEVER
    if roadmap.zones[resource, 0] == NONE:
        return time, NEVER
    cursor = traffic.fleet[trip.vehicle]
    origin = cursor.node if cursor.lane == NONE else cursor.lane
    return zones_free(traffic.steps, roadmap.zones, roadmap.limits, origin, resource, time)
