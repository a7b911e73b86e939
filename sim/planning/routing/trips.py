"""Booking a trip: its steps are written down, and the nodes and lanes on it reserved.

A vehicle's reservations always end in a retreat to a resting place. Its next trip cancels that
retreat and starts from the drop, and since everyone else has kept off the retreat, it is still a
way out. That is why every chromosome decodes.
"""

from __future__ import annotations

from shopweave_base.compiling import Record, inline, inner
from sim.planning.energy import charged, draw, energy
from sim.planning.routing.corridors import lies_in, zone_key
from sim.planning.routing.frontier import is_visit
from sim.planning.routing.labels import CARRY, RETREAT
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
    reinstate,
)
from sim.planning.routing.router import find_route
from sim.planning.situation import Lanes, Situation
from sim.planning.workspace import Traffic, add_step, has_room
from sim.problem.roadmap import NEVER, NONE, Roadmap, has_fleet_rules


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


@inner
def park(roadmap: Roadmap, lanes: Lanes, traffic: Traffic, vehicle: int) -> bool:
    """Send a vehicle to a resting place, unless it is bound for one."""
    if traffic.fleet[vehicle].parked != NONE:
        return True
    if roadmap.specs[vehicle].capacity > 0 and book_retreat(roadmap, lanes, traffic, vehicle, True):
        return True
    return book_retreat(roadmap, lanes, traffic, vehicle, False)


@inline
def book_retreat(
    roadmap: Roadmap, lanes: Lanes, traffic: Traffic, vehicle: int, limited: bool
) -> bool:
    trip = traffic.trip[0]
    trip.vehicle, trip.leg, trip.charger = vehicle, RETREAT, NONE
    trip.limited, trip.onward = limited, NONE
    return book_route(roadmap, lanes, traffic)


@inline
def resting_node(traffic: Traffic, cursor: Record) -> int:
    """Where a vehicle's retreat ends."""
    retreats = cursor.retreat < cursor.retreat_end
    return int(traffic.steps[cursor.retreat_end - 1].subject if retreats else cursor.node)


@inline
def spare_at_rest(roadmap: Roadmap, traffic: Traffic, vehicle: int) -> int:
    """What a battery holds beyond its reserve, the retreat and the way on to a charger."""
    cursor, spec = traffic.fleet[vehicle], roadmap.specs[vehicle]
    way = roadmap.homeward[vehicle, resting_node(traffic, cursor)]
    way += cursor.way_home * (cursor.retreat < cursor.retreat_end)
    return int(cursor.level - spec.reserve - energy(spec.drive, way))


@inner
def rest_until(roadmap: Roadmap, lanes: Lanes, traffic: Traffic, routed: bool, time: int) -> bool:
    """Let the trip set out at `time` from its vehicle's resting place, if it gets there by then."""
    trip = traffic.trip[0]
    cursor, leg, driven = traffic.fleet[trip.vehicle], trip.leg, 0
    if routed:
        if not park(roadmap, lanes, traffic, trip.vehicle):
            return False
        trip.leg = leg
        if cursor.parked > time:
            return True
        if cursor.retreat < cursor.retreat_end:
            cursor.node, cursor.lane = resting_node(traffic, cursor), NONE
            cursor.hold = cursor.retreat_end - 1
            cursor.retreat = cursor.retreat_end
            driven, cursor.way_home = cursor.way_home, 0
    draw(cursor, roadmap.specs[trip.vehicle], driven, 0, time - cursor.time)
    cursor.time = max(cursor.time, time)
    return True


@inner
def book_route(roadmap: Roadmap, lanes: Lanes, traffic: Traffic) -> bool:
    """Route and reserve `traffic.trip`, and move its vehicle's cursor to the drop.

    Afterwards the trip's `ready` is when loading starts. Without a route, the old retreat stays.
    """
    trip, steps = traffic.trip[0], traffic.steps
    cursor = traffic.fleet[trip.vehicle]
    for row in range(cursor.retreat, cursor.retreat_end):
        cancel(steps, row)
    stays_until, steps[cursor.hold].end = steps[cursor.hold].end, cursor.time
    row = find_route(roadmap, lanes, traffic)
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
    cursor.retreat = traffic.tally[0].steps
    hold = cursor.hold
    trip.empty = trip.loaded = 0
    for position in range(length - 1, -1, -1):
        hold = _book_label(roadmap, traffic, traffic.labels[traffic.queue[position]], hold)
    steps[hold].end = NEVER
    cursor.retreat_end = traffic.tally[0].steps
    cursor.way_home = trip.empty
    return True


@inline
def _book_label(roadmap: Roadmap, traffic: Traffic, label: Record, hold: int) -> int:
    """Add the steps that lead to a label. Return the step that the vehicle then holds."""
    trip = traffic.trip[0]
    cursor = traffic.fleet[trip.vehicle]
    if label.lane != NONE:
        depart = cursor.time
        if label.parent != NONE:
            depart = traffic.steps[hold].end = label.depart
            hold = add_step(traffic, ENTER, trip.vehicle, label.node, label.lane, depart)
            traffic.steps[hold].drive = label.drive
            _pass_zones(
                roadmap, traffic, QUIT, traffic.labels[label.parent].node, label.lane, depart
            )
        if label.leg == CARRY and trip.charger == NONE:
            trip.loaded += label.time - depart
        else:
            trip.empty += label.time - depart
        traffic.steps[hold].end = label.time
        _pass_zones(roadmap, traffic, JOIN, label.node, label.lane, label.time)
        resource = _node_resource(roadmap, label.node)
        return add_step(traffic, ARRIVE, trip.vehicle, label.node, resource, label.time)
    if label.parent == NONE:
        return hold
    if label.leg == CARRY:
        add_step(traffic, LOAD, trip.vehicle, trip.transport, NONE, label.depart)
        trip.ready = label.depart
    else:
        end_trip(roadmap, traffic, label.depart, roadmap.has_traffic)
        cursor.hold = hold
        cursor.retreat = traffic.tally[0].steps
    return hold


@inline
def end_trip(roadmap: Roadmap, traffic: Traffic, time: int, with_steps: bool) -> None:
    """Unload or charge from `time`, and move the vehicle's cursor there."""
    trip = traffic.trip[0]
    cursor, spec = traffic.fleet[trip.vehicle], roadmap.specs[trip.vehicle]
    end, node = time + trip.handling, roadmap.place_node[trip.drop]
    if not is_visit(roadmap, trip):
        if has_fleet_rules(roadmap):
            draw(cursor, spec, trip.empty, trip.loaded, end - cursor.time)
        trip.delivered = end
        if with_steps:
            add_step(traffic, UNLOAD, trip.vehicle, trip.transport, NONE, time)
    else:
        draw(cursor, spec, trip.empty, 0, time - cursor.time)
        cursor.level = charged(spec, cursor.level, trip.handling)
        step = traffic.steps[
            add_step(traffic, CHARGE, trip.vehicle, cursor.level, trip.charger, time)
        ]
        step.drive, step.end = trip.handling, end
    cursor.node, cursor.lane, cursor.time = node, NONE, end
    trip.empty = trip.loaded = 0


@inline
def _pass_zones(
    roadmap: Roadmap, traffic: Traffic, kind: int, node: int, lane: int, time: int
) -> None:
    """Join or quit the zones of a node that the lane to or from it is no part of."""
    for index in range(roadmap.zones.shape[1] if has_fleet_rules(roadmap) else 0):
        zone = roadmap.zones[node, index]
        if zone != NONE and not lies_in(roadmap.zones, lane, zone):
            add_step(traffic, kind, traffic.trip[0].vehicle, node, zone, zone_key(kind, time))


@inline
def _node_resource(roadmap: Roadmap, node: int) -> int:
    return NONE if roadmap.is_depot[node] else node
