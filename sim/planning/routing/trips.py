"""Booking a trip: its steps are written down, and the nodes and lanes on it reserved.

A vehicle's reservations always end in a retreat to a resting place. Its next trip cancels that
retreat and starts from the drop, and since everyone else has kept off the retreat, it is still a
way out. That is why every chromosome decodes.
"""

from __future__ import annotations

from typing import NamedTuple

from shopweave_base.compiling import Record, as_index, inline, inner
from sim.planning.energy import charged, draw, energy
from sim.planning.routing.labels import (
    APPROACH,
    CARRY,
    RESERVE,
    RETREAT,
    UNLIMITED,
    Trip,
    is_limited,
    is_visit,
)
from sim.planning.routing.reservations import (
    ARRIVE,
    CHARGE,
    ENTER,
    JOIN,
    LOAD,
    QUIT,
    STAND,
    UNLOAD,
    cancel,
    clear_reservations,
    lane_free,
    lies_in,
    reinstate,
    zone_key,
)
from sim.planning.routing.router import find_route
from sim.planning.situation import Lanes, Situation
from sim.planning.workspace import Traffic, add_step, has_room
from sim.problem.roadmap import NEVER, NONE, Roadmap, charger_resource, has_fleet_rules


class Floor(NamedTuple):
    """Where trips are booked, and how."""

    roadmap: Roadmap
    lanes: Lanes
    traffic: Traffic
    routed: bool  # Otherwise vehicles do not meet, as on a travel matrix or in an estimate.
    with_steps: bool  # whether trips that are not routed are written down
    until: int  # A battery must last at rest until then, after whatever is booked.


class Transport(NamedTuple):
    """A part that a vehicle is to carry, and may load from `ready`."""

    vehicle: int
    leg: int  # CARRY if the part is aboard
    number: int
    pickup: int
    drop: int
    ready: int


class Charge(NamedTuple):
    """A visit to a charger, which is NONE if no visit helps."""

    charger: int
    start: int
    ticks: int


@inner
def place_vehicles(roadmap: Roadmap, situation: Situation, traffic: Traffic) -> None:
    """Forget all steps, and reserve what each vehicle stands on."""
    clear_reservations(traffic.steps, roadmap.resources)
    traffic.tally[0].steps = roadmap.resources
    for vehicle in range(len(traffic.fleet)):
        state, cursor = situation.vehicles[vehicle], traffic.fleet[vehicle]
        resource = _node_resource(roadmap, state.node) if state.lane == NONE else state.lane
        since = situation.now - state.place
        cursor.hold = add_step(traffic, STAND, vehicle, state.node, resource, since)
        resting = state.lane == NONE and roadmap.rest_distance[vehicle, state.node] == 0
        traffic.steps[cursor.hold].end = NEVER if resting else state.held
        cursor.parked = situation.now if resting else NONE
        cursor.retreat = cursor.retreat_end = 0
        for index in range(roadmap.zones.shape[1]):
            zone = roadmap.zones[state.node if state.lane == NONE else state.lane, index]
            if zone != NONE:
                traffic.steps[zone].drive += 1


@inline
def book_transport(floor: Floor, transport: Transport, onward: int) -> bool:
    """Afterwards the vehicle's cursor is at the drop, and says when it loaded and delivered."""
    vehicle, leg, ready = as_index(transport.vehicle), transport.leg, transport.ready
    pickup, drop = as_index(transport.pickup), as_index(transport.drop)
    handling, number = floor.roadmap.specs[vehicle].handling, transport.number
    floor.traffic.fleet[vehicle].loading = ready
    trip = Trip(vehicle, leg, number, pickup, drop, ready, handling, NONE, onward, floor.until)
    return _book_route(floor, trip) if floor.routed else _book_unhindered(floor, trip)


@inner
def book_charge(floor: Floor, vehicle: int, charge: Charge, onward: int) -> bool:
    charger, start, ticks = charge
    if charger == NONE:
        return False
    own, place = as_index(vehicle), as_index(floor.roadmap.chargers[vehicle, charger])
    resource = charger_resource(floor.roadmap, charger)
    trip = Trip(own, CARRY, NONE, place, place, start, ticks, resource, onward, floor.until)
    return _book_route(floor, trip) if floor.routed else _book_unhindered(floor, trip)


@inline
def book_retreat(floor: Floor, vehicle: int, onward: int) -> bool:
    own, nowhere = as_index(vehicle), as_index(0)
    trip = Trip(own, RETREAT, NONE, nowhere, nowhere, 0, 0, NONE, onward, floor.until)
    return _book_route(floor, trip)


@inner
def park(floor: Floor, vehicle: int) -> bool:
    """Send a vehicle to a resting place, unless it is bound for one."""
    if floor.traffic.fleet[vehicle].parked != NONE:
        return True
    if floor.roadmap.specs[vehicle].capacity > 0 and book_retreat(floor, vehicle, RESERVE):
        return True
    return book_retreat(floor, vehicle, UNLIMITED)


@inner
def rest_until(floor: Floor, vehicle: int, time: int) -> bool:
    """Let a vehicle set out at `time` from its resting place, if it gets there by then."""
    cursor, driven = floor.traffic.fleet[vehicle], 0
    if floor.routed:
        if not park(floor, vehicle):
            return False
        if cursor.parked > time:
            return True
        if cursor.retreat < cursor.retreat_end:
            cursor.node, cursor.lane = resting_node(floor.traffic, cursor), NONE
            cursor.hold = cursor.retreat_end - 1
            cursor.retreat = cursor.retreat_end
            driven, cursor.way_home = cursor.way_home, 0
    draw(cursor, floor.roadmap.specs[vehicle], driven, 0, time - cursor.time)
    cursor.time = max(cursor.time, time)
    return True


@inline
def resting_node(traffic: Traffic, cursor: Record) -> int:
    """Where a vehicle's retreat ends."""
    retreats = cursor.retreat < cursor.retreat_end
    return int(traffic.steps[cursor.retreat_end - 1].subject if retreats else cursor.node)


@inner
def _book_route(floor: Floor, trip: Trip) -> bool:
    """Route and reserve a trip. Without a route, the old retreat stays."""
    roadmap, traffic = floor.roadmap, floor.traffic
    steps, cursor = traffic.steps, traffic.fleet[trip.vehicle]
    for row in range(cursor.retreat, cursor.retreat_end):
        cancel(steps, row)
    stays_until, steps[cursor.hold].end = steps[cursor.hold].end, cursor.time
    row = find_route(roadmap, floor.lanes, traffic, trip)
    if row == NONE:
        steps[cursor.hold].end = stays_until
        reinstate(steps, cursor.retreat, cursor.retreat_end)
        return False
    cursor.parked = traffic.labels[row].time
    length = 0
    while row != NONE:  # The search is over, so its queue is free to turn the route round.
        traffic.queue[length] = row
        length += 1
        row = traffic.labels[row].parent
    if not has_room(traffic, 2 * length * (1 + roadmap.zones.shape[1])):
        return False
    _add_route(floor, trip, length)
    return True


@inline
def _add_route(floor: Floor, trip: Trip, length: int) -> None:
    """Add the steps that lead to the labels in the queue, from its last to its first."""
    traffic = floor.traffic
    cursor = traffic.fleet[trip.vehicle]
    cursor.retreat = traffic.tally[0].steps
    hold, empty, loaded = cursor.hold, 0, 0
    for position in range(length - 1, -1, -1):
        label = traffic.labels[traffic.queue[position]]
        if label.lane != NONE:
            hold = _add_crossing(floor, trip.vehicle, label, hold)
            ticks = label.time - (cursor.time if label.parent == NONE else label.depart)
            if label.leg == CARRY and trip.charger == NONE:
                loaded += ticks
            else:
                empty += ticks
        elif label.parent != NONE and label.leg == CARRY:
            add_step(traffic, LOAD, trip.vehicle, trip.transport, NONE, label.depart)
            cursor.loading = label.depart
        elif label.parent != NONE:
            _end_trip(floor, trip, label.depart, empty, loaded)
            cursor.hold, cursor.retreat, empty = hold, traffic.tally[0].steps, 0
    traffic.steps[hold].end = NEVER
    cursor.retreat_end = traffic.tally[0].steps
    cursor.way_home = empty


@inline
def _add_crossing(floor: Floor, vehicle: int, label: Record, hold: int) -> int:
    """Take a vehicle from the step that it holds to a label's node. Return its new hold."""
    roadmap, traffic = floor.roadmap, floor.traffic
    if label.parent != NONE:  # Otherwise it is in the lane already.
        traffic.steps[hold].end = label.depart
        hold = add_step(traffic, ENTER, vehicle, label.node, label.lane, label.depart)
        traffic.steps[hold].drive = label.drive
        _pass_zones(
            floor, vehicle, QUIT, traffic.labels[label.parent].node, label.lane, label.depart
        )
    traffic.steps[hold].end = label.time
    _pass_zones(floor, vehicle, JOIN, label.node, label.lane, label.time)
    resource = _node_resource(roadmap, label.node)
    return add_step(traffic, ARRIVE, vehicle, label.node, resource, label.time)


@inline
def _pass_zones(floor: Floor, vehicle: int, kind: int, node: int, lane: int, time: int) -> None:
    """Join or quit the zones of a node that the lane to or from it is no part of."""
    zones = floor.roadmap.zones
    for index in range(zones.shape[1] if has_fleet_rules(floor.roadmap) else 0):
        zone = zones[node, index]
        if zone != NONE and not lies_in(zones, lane, zone):
            add_step(floor.traffic, kind, vehicle, node, zone, zone_key(kind, time))


@inline
def _node_resource(roadmap: Roadmap, node: int) -> int:
    return NONE if roadmap.is_depot[node] else node


@inline
def _end_trip(floor: Floor, trip: Trip, time: int, empty: int, loaded: int) -> None:
    """Unload or charge from `time`, after so many ticks in lanes, and move the cursor there."""
    roadmap, traffic, end = floor.roadmap, floor.traffic, time + trip.handling
    cursor, spec = traffic.fleet[trip.vehicle], roadmap.specs[trip.vehicle]
    if is_visit(roadmap, trip):
        draw(cursor, spec, empty, 0, time - cursor.time)
        cursor.level = charged(spec, cursor.level, trip.handling)
        row = add_step(traffic, CHARGE, trip.vehicle, cursor.level, trip.charger, time)
        traffic.steps[row].drive, traffic.steps[row].end = trip.handling, end
    else:
        if has_fleet_rules(roadmap):
            draw(cursor, spec, empty, loaded, end - cursor.time)
        cursor.delivered = end
        if floor.with_steps:
            add_step(traffic, UNLOAD, trip.vehicle, trip.transport, NONE, time)
    cursor.node, cursor.lane, cursor.time = roadmap.place_node[trip.drop], NONE, end


@inline
def _book_unhindered(floor: Floor, trip: Trip) -> bool:
    """Like `_book_route`, with no traffic and no retreat. Only chargers are reserved."""
    roadmap, traffic = floor.roadmap, floor.traffic
    cursor, ways = traffic.fleet[trip.vehicle], roadmap.distance[roadmap.specs[trip.vehicle].type]
    node, time, empty = cursor.node, cursor.time, 0
    if trip.leg == APPROACH:
        empty = ways[trip.pickup, node]
        cursor.loading = max(trip.ready, time + empty)
        node, time = roadmap.place_node[trip.pickup], cursor.loading + trip.handling
    loaded = ways[trip.drop, node]
    arrival = time + loaded
    if is_visit(roadmap, trip):
        empty, loaded = loaded, 0
        arrival = max(arrival, trip.ready, floor.lanes.closed_until[trip.charger])
        arrival = lane_free(traffic.steps, trip.charger, arrival, trip.handling)
    if arrival >= NEVER:
        return False
    if is_limited(roadmap, trip) and not _lasts(floor, trip, arrival, empty, loaded):
        return False
    if floor.with_steps and not _add_drives(floor, trip, node, time):
        return False
    _end_trip(floor, trip, arrival, empty, loaded)
    cursor.way_home = roadmap.rest_distance[trip.vehicle, cursor.node]
    return True


@inline
def _lasts(floor: Floor, trip: Trip, arrival: int, empty: int, loaded: int) -> bool:
    roadmap = floor.roadmap
    cursor, spec = floor.traffic.fleet[trip.vehicle], roadmap.specs[trip.vehicle]
    standing = arrival - cursor.time - empty - loaded
    if trip.charger == NONE:
        homeward = roadmap.homeward[trip.vehicle, roadmap.place_node[trip.drop]]
        empty += homeward if trip.onward == RESERVE else trip.onward
        standing += max(trip.handling, trip.until - arrival)
    needed = energy(spec.drive, empty) + spec.loaded * loaded + spec.idle * standing
    return bool(cursor.level - needed >= spec.reserve)


@inner
def _add_drives(floor: Floor, trip: Trip, node: int, time: int) -> bool:
    """The steps up to the drop, for which the vehicle leaves `node` at `time`."""
    cursor = floor.traffic.fleet[trip.vehicle]
    if not has_room(floor.traffic, 4):
        return False
    if trip.leg == APPROACH:
        _add_drive(floor, trip.vehicle, cursor.node, trip.pickup, cursor.time)
        add_step(floor.traffic, LOAD, trip.vehicle, trip.transport, NONE, cursor.loading)
    _add_drive(floor, trip.vehicle, node, trip.drop, time)
    return True


@inline
def _add_drive(floor: Floor, vehicle: int, node: int, place: int, time: int) -> None:
    roadmap, traffic = floor.roadmap, floor.traffic
    if roadmap.place_node[place] != node:
        row = add_step(traffic, ENTER, vehicle, roadmap.place_node[place], NONE, time)
        traffic.steps[row].drive = roadmap.distance[roadmap.specs[vehicle].type, place, node]
