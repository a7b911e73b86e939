"""Booking one drive of a vehicle with a battery: a transport, or a visit to a charger."""

from __future__ import annotations

from typing import NamedTuple

from shopweave_base.compiling import inline, inner
from sim.planning.chargers import Visit
from sim.planning.routing.free_flow import book_unhindered
from sim.planning.routing.labels import CARRY
from sim.planning.routing.trips import book_route
from sim.planning.situation import Lanes
from sim.planning.workspace import Traffic
from sim.problem.roadmap import NEVER, NONE, Roadmap, charger_resource

# What a drive must leave in the battery, if not the energy for so many ticks of empty driving.
FOR_RETREAT = NONE  # enough for the retreat, and from its end to a charger
NOTHING = NEVER  # It is booked whatever it draws.


class Carry(NamedTuple):
    """What a visit to a charger overwrites in `traffic.trip`."""

    leg: int
    drop: int
    ready: int


@inline
def book_carry(
    roadmap: Roadmap, lanes: Lanes, traffic: Traffic, routed: bool, carry: Carry, leaves: int
) -> bool:
    trip = traffic.trip[0]
    trip.leg, trip.drop, trip.ready = carry
    trip.charger, trip.handling = NONE, roadmap.specs[trip.vehicle].handling
    return _book(roadmap, lanes, traffic, routed, leaves)


@inline
def book_visit(
    roadmap: Roadmap, lanes: Lanes, traffic: Traffic, routed: bool, visit: Visit, leaves: int
) -> bool:
    if visit.charger == NONE:
        return False
    trip = traffic.trip[0]
    trip.charger = charger_resource(roadmap, visit.charger)
    trip.leg, trip.drop = CARRY, roadmap.chargers[trip.vehicle, visit.charger]
    trip.ready, trip.handling = visit.start, visit.ticks
    return _book(roadmap, lanes, traffic, routed, leaves)


@inner
def _book(roadmap: Roadmap, lanes: Lanes, traffic: Traffic, routed: bool, leaves: int) -> bool:
    trip = traffic.trip[0]
    trip.limited, trip.onward = leaves != NOTHING, leaves
    if routed:
        return book_route(roadmap, lanes, traffic)
    return book_unhindered(roadmap, lanes, traffic, roadmap.has_batteries)
