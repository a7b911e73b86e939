"""Booking a trip without traffic: on a travel matrix, or for an estimate."""

from __future__ import annotations

from shopweave_base.compiling import inline, inner
from sim.planning.energy import energy
from sim.planning.routing.frontier import is_limited, is_visit
from sim.planning.routing.labels import APPROACH
from sim.planning.routing.reservations import ENTER, LOAD, lane_free
from sim.planning.routing.trips import end_trip
from sim.planning.situation import Lanes
from sim.planning.workspace import Traffic, add_step, has_room
from sim.problem.roadmap import NEVER, NONE, Roadmap


@inline
def book_unhindered(roadmap: Roadmap, lanes: Lanes, traffic: Traffic, with_steps: bool) -> bool:
    """Like `book_route`, with no retreat. Only chargers are reserved."""
    trip = traffic.trip[0]
    cursor, spec = traffic.fleet[trip.vehicle], roadmap.specs[trip.vehicle]
    node, time, approach = cursor.node, cursor.time, 0
    if trip.leg == APPROACH:
        approach = roadmap.distance[spec.type, trip.pickup, node]
        trip.ready = max(trip.ready, time + approach)
        node, time = roadmap.place_node[trip.pickup], trip.ready + trip.handling
    drive = roadmap.distance[spec.type, trip.drop, node]
    arrival = time + drive
    trip.empty, trip.loaded = approach, drive
    if is_visit(roadmap, trip):
        trip.empty, trip.loaded = drive, 0
        arrival = max(arrival, trip.ready, lanes.closed_until[trip.charger])
        arrival = lane_free(traffic.steps, trip.charger, arrival, trip.handling)
    if arrival >= NEVER or (is_limited(roadmap, trip) and not _lasts(roadmap, traffic, arrival)):
        return False
    if with_steps and not _add_drives(roadmap, traffic, node, time):
        return False
    end_trip(roadmap, traffic, arrival, with_steps)
    cursor.way_home = roadmap.rest_distance[trip.vehicle, cursor.node]
    return True


@inner
def _lasts(roadmap: Roadmap, traffic: Traffic, arrival: int) -> bool:
    trip = traffic.trip[0]
    cursor, spec = traffic.fleet[trip.vehicle], roadmap.specs[trip.vehicle]
    empty, standing = trip.empty, arrival - cursor.time - trip.empty - trip.loaded
    if trip.charger == NONE:
        homeward = roadmap.homeward[trip.vehicle, roadmap.place_node[trip.drop]]
        empty += homeward if trip.onward == NONE else trip.onward
        standing += max(trip.handling, trip.until - arrival)
    needed = energy(spec.drive, empty) + spec.loaded * trip.loaded + spec.idle * standing
    return bool(cursor.level - needed >= spec.reserve)


@inner
def _add_drives(roadmap: Roadmap, traffic: Traffic, node: int, time: int) -> bool:
    """The steps up to the drop, for which the vehicle leaves `node` at `time`."""
    trip = traffic.trip[0]
    cursor = traffic.fleet[trip.vehicle]
    if not has_room(traffic, 4):
        return False
    if trip.leg == APPROACH:
        _add_drive(roadmap, traffic, cursor.node, trip.pickup, cursor.time)
        add_step(traffic, LOAD, trip.vehicle, trip.transport, NONE, trip.ready)
    _add_drive(roadmap, traffic, node, trip.drop, time)
    return True


@inline
def _add_drive(roadmap: Roadmap, traffic: Traffic, node: int, place: int, time: int) -> None:
    vehicle = traffic.trip[0].vehicle
    if roadmap.place_node[place] != node:
        row = add_step(traffic, ENTER, vehicle, roadmap.place_node[place], NONE, time)
        traffic.steps[row].drive = roadmap.distance[roadmap.specs[vehicle].type, place, node]
