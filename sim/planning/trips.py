"""Booking a trip: its steps are written down, and the nodes and lanes on it reserved.

A vehicle's reservations always end in a retreat to a resting place. Its next trip cancels that
retreat and starts from the drop, and since everyone else has kept off the retreat, it is still a
way out. That is why every chromosome decodes.
"""

from __future__ import annotations

from shopweave_base.compiling import Record, inline, inner
from sim.planning.labels import CARRY, RETREAT
from sim.planning.reservations import (
    ARRIVE,
    ENTER,
    LOAD,
    STAND,
    UNLOAD,
    cancel,
    clear_reservations,
    reserve,
)
from sim.planning.router import find_route
from sim.planning.situation import Lanes, Situation
from sim.planning.workspace import Traffic
from sim.problem.roadmap import NEVER, NONE, Roadmap


@inner
def place_vehicles(roadmap: Roadmap, situation: Situation, traffic: Traffic) -> None:
    """Forget all steps, and reserve what each vehicle stands on."""
    clear_reservations(traffic.steps, roadmap.resources)
    traffic.tally[0].steps = roadmap.resources
    for vehicle in range(len(traffic.fleet)):
        state, cursor = situation.vehicles[vehicle], traffic.fleet[vehicle]
        resource = _node_resource(roadmap, state.node) if state.lane == NONE else state.lane
        cursor.hold = _add_step(traffic, STAND, vehicle, state.node, resource, situation.now)
        resting = state.lane == NONE and roadmap.rest_distance[vehicle, state.node] == 0
        traffic.steps[cursor.hold].end = NEVER if resting else state.held
        cursor.parked = situation.now if resting else NONE
        cursor.retreat = cursor.retreat_end = 0


@inner
def park(roadmap: Roadmap, lanes: Lanes, traffic: Traffic, vehicle: int) -> bool:
    """Send a vehicle to a resting place, unless it is bound for one."""
    if traffic.fleet[vehicle].parked != NONE:
        return True
    traffic.trip[0].vehicle = vehicle
    traffic.trip[0].leg = RETREAT
    return book_route(roadmap, lanes, traffic)


@inner
def rest_until(roadmap: Roadmap, lanes: Lanes, traffic: Traffic, time: int) -> bool:
    """Let the trip set out at `time` from its vehicle's resting place, if it gets there by then."""
    trip = traffic.trip[0]
    cursor, leg = traffic.fleet[trip.vehicle], trip.leg
    if not park(roadmap, lanes, traffic, trip.vehicle):
        return False
    trip.leg = leg
    if cursor.parked <= time:
        if cursor.retreat < cursor.retreat_end:
            cursor.hold = cursor.retreat_end - 1
            cursor.node = traffic.steps[cursor.hold].subject
            cursor.lane = NONE
            cursor.retreat = cursor.retreat_end
        cursor.time = time
    return True


@inner
def book_route(roadmap: Roadmap, lanes: Lanes, traffic: Traffic) -> bool:
    """Route and reserve `traffic.trip`, and move its vehicle's cursor to the drop.

    Afterwards the trip's `ready` is when loading starts.
    """
    cursor = traffic.fleet[traffic.trip[0].vehicle]
    for row in range(cursor.retreat, cursor.retreat_end):
        cancel(traffic.steps, row)
    traffic.steps[cursor.hold].end = cursor.time
    row = find_route(roadmap, lanes, traffic)
    if row == NONE:
        return False
    cursor.parked = traffic.labels[row].time
    length = 0
    while row != NONE:  # The search is over, so its queue is free to turn the route round.
        traffic.queue[length] = row
        length += 1
        row = traffic.labels[row].parent
    if not _has_room(traffic, 2 * length):
        return False
    cursor.retreat = traffic.tally[0].steps
    hold = cursor.hold
    for position in range(length - 1, -1, -1):
        hold = _book_label(roadmap, traffic, traffic.labels[traffic.queue[position]], hold)
    traffic.steps[hold].end = NEVER
    cursor.retreat_end = traffic.tally[0].steps
    return True


@inline
def _book_label(roadmap: Roadmap, traffic: Traffic, label: Record, hold: int) -> int:
    """Add the steps that lead to a label. Return the step that the vehicle then holds."""
    trip = traffic.trip[0]
    if label.lane != NONE:
        if label.parent != NONE:
            traffic.steps[hold].end = label.depart
            hold = _add_step(traffic, ENTER, trip.vehicle, label.node, label.lane, label.depart)
            traffic.steps[hold].drive = label.drive
        traffic.steps[hold].end = label.time
        resource = _node_resource(roadmap, label.node)
        return _add_step(traffic, ARRIVE, trip.vehicle, label.node, resource, label.time)
    if label.parent == NONE:
        return hold
    kind = LOAD if label.leg == CARRY else UNLOAD
    _add_step(traffic, kind, trip.vehicle, trip.transport, NONE, label.depart)
    if kind == LOAD:
        trip.ready = label.depart
    else:
        cursor = traffic.fleet[trip.vehicle]
        cursor.node = label.node
        cursor.lane = NONE
        cursor.time = label.time
        cursor.hold = hold
        cursor.retreat = traffic.tally[0].steps
    return hold


@inner
def book_direct(roadmap: Roadmap, traffic: Traffic, place: int, kind: int, time: int) -> None:
    """On a travel matrix, drive the trip's vehicle to a place, to load or unload at `time`."""
    trip = traffic.trip[0]
    cursor, node = traffic.fleet[trip.vehicle], roadmap.place_node[place]
    if not _has_room(traffic, 2):
        return
    if node != cursor.node:
        row = _add_step(traffic, ENTER, trip.vehicle, node, NONE, cursor.time)
        traffic.steps[row].drive = roadmap.distance[place, cursor.node]
    _add_step(traffic, kind, trip.vehicle, trip.transport, NONE, time)


@inline
def _node_resource(roadmap: Roadmap, node: int) -> int:
    return NONE if roadmap.is_depot[node] else node


@inline
def _has_room(traffic: Traffic, steps: int) -> bool:
    tally = traffic.tally[0]
    if tally.steps + steps > len(traffic.steps):
        tally.overflow = True
    return not tally.overflow


@inline
def _add_step(
    traffic: Traffic, kind: int, vehicle: int, subject: int, resource: int, start: int
) -> int:
    row = traffic.tally[0].steps
    traffic.tally[0].steps += 1
    step = traffic.steps[row]
    step.kind = kind
    step.vehicle = vehicle
    step.subject = subject
    step.resource = resource
    step.start = start
    if resource != NONE:
        reserve(traffic.steps, row)
    return int(row)
