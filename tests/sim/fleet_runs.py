"""Runs under the rules of fleets, written out by hand."""

import yaml

from scenarios.reading.document import from_document
from sim.result.model import Charge, Result, Transport, VehicleRun, Visit


def scenario(text):
    return from_document(yaml.load(text, yaml.BaseLoader))


def route(text):
    """From "a:0-2 b:5-5 c:9", which are nodes with their arrivals and departures."""
    stays = [stop.replace(":", "-").split("-") for stop in text.split()]
    return tuple(Visit(node, int(a), int(b[0]) if b else None) for node, a, *b in stays)


def by_hand(text, routes, trips, energy=None, **details):
    """`trips` are (job, vehicle, source, target, pickup, dropoff); `details` go by vehicle."""
    shop = scenario(text)
    vehicles = tuple(
        VehicleRun(name, route(way), spec.name, **details.get(name, {}))
        for name, spec, way in zip(shop.vehicles, shop.vehicle_specs, routes, strict=True)
    )
    transports = tuple(Transport(job, None, None, *rest) for job, *rest in trips)
    end = max(trip.dropoff for trip in transports)
    return Result(shop, end, end, (), transports, vehicles, energy=energy)


BATTERY = """
layout:
  lanes: [{from: yard, to: shelf, time: 6}]
  depots: yard
  chargers: Yard
  stations: {Yard: yard, Shelf: shelf}
fleet:
  vehicles: 2
  battery: {capacity: 20, reserve: 2, drive: 1, loaded: 1.5, idle: 0.1, charge: 4}
jobs: {Crate: {quantity: 2, from: Yard, to: Shelf}}
"""
TYPES = """
layout:
  lanes:
    - {from: yard, to: shelf, time: 3, types: mouse}
    - {from: yard, to: ramp, time: 2}
    - {from: ramp, to: shelf, time: 2}
  depots: yard
  stations: {Yard: yard, Shelf: shelf}
fleet:
  types: {ox: {slowness: 3, handling_time: 1, clearance: 4}, mouse: 1}
jobs: {Anvil: {from: Yard, to: Shelf, carriers: ox}, Nail: {from: Yard, to: Shelf}}
"""
CORRIDOR = """
time_unit: s
layout:
  lanes: [{from: yard, to: shelf, length: 9}]
  depots: [yard, shelf]
  stations: {Yard: yard, Shelf: shelf}
fleet: {vehicles: 3, speed: 1, spacing: 4}
jobs: {Crate: {quantity: 3, from: Yard, to: Shelf}}
"""
TWINS = """
layout:
  lanes:
    - {from: yard, to: shelf, time: 7, one_way: true}
    - {from: shelf, to: yard, time: 7, one_way: true}
  twin_lanes: separate
  depots: [yard, shelf]
  stations: {Yard: yard, Shelf: shelf}
fleet: {start: [yard, shelf]}
jobs: {Out: {from: Yard, to: Shelf}, Back: {from: Shelf, to: Yard}}
"""
ZONE = """
layout:
  lanes:
    - {from: yard, to: n1, time: 1}
    - {from: n1, to: n2, time: 6}
    - {from: n2, to: shelf, time: 1}
    - {from: yard, to: s1, time: 1}
    - {from: s1, to: s2, time: 6}
    - {from: s2, to: shelf, time: 1}
  depots: [yard, shelf]
  zones: {lock: {nodes: [n1, n2, s1, s2]}}
  stations: {Yard: yard, Shelf: shelf}
fleet: 2
jobs: {Crate: {quantity: 2, from: Yard, to: Shelf}}
"""
WAY = ("yard", "shelf")


def battery_run(first=(("yard", 12, 15),), second=(), energy=32.1, flat=None):
    """AGV1 is back with 5, gains 12, and ends with 2. It draws 30, and AGV2 2.1 while idle."""
    return by_hand(
        BATTERY,
        ["yard:0-0 shelf:6-6 yard:12-15 shelf:21-21 yard:27", "yard:0"],
        [("Crate#1", "AGV1", *WAY, 0, 6), ("Crate#2", "AGV1", *WAY, 15, 21)],
        energy,
        AGV1={"charges": tuple(Charge(*each) for each in first), "flat": flat},
        AGV2={"charges": tuple(Charge(*each) for each in second)},
    )


def types_run(ox="yard:0-1 ramp:7-7 shelf:13", mouse="yard:0-0 shelf:3-3 yard:6", text=TYPES):
    drop = next(visit.arrive for visit in route(mouse) if visit.node == "shelf")
    trips = [("Anvil", "AGV1", *WAY, 0, 14), ("Nail", "AGV2", *WAY, 0, drop)]
    return by_hand(text, [ox, mouse], trips)


def corridor_run(*spans):
    routes = [f"yard:0-{enter} shelf:{leave}" for enter, leave in spans]
    trips = [(f"Crate#{n}", f"AGV{n}", *WAY, *span) for n, span in enumerate(spans, 1)]
    return by_hand(CORRIDOR, routes, trips)


def twins_run(text=TWINS):
    trips = [("Out", "AGV1", *WAY, 0, 7), ("Back", "AGV2", *WAY[::-1], 0, 7)]
    return by_hand(text, ["yard:0-0 shelf:7", "shelf:0-0 yard:7"], trips)


def zone_run(leaves=7):
    """AGV1 is in the zone from 1 to 7, and AGV2 enters it 1 after it `leaves` the yard."""
    a, b = leaves + 1, leaves + 7
    routes = [
        "yard:0-0 n1:1-1 n2:7-7 shelf:8",
        f"yard:0-{leaves} s1:{a}-{a} s2:{b}-{b} shelf:{b + 1}",
    ]
    trips = [("Crate#1", "AGV1", *WAY, 0, 8), ("Crate#2", "AGV2", *WAY, 0, b + 1)]
    return by_hand(ZONE, routes, trips)
