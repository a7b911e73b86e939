"""No battery falls below its reserve, chargers serve one at a time, and the energy adds up."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from scenarios.scenario import Battery
from shopweave_base.values import fraction
from sim.checker.evidence import Evidence, Violation
from sim.checker.spans import Stays, Stops, clashes
from sim.result.model import VehicleRun

FLAT = "battery"


def battery_violations(evidence: Evidence) -> Iterator[Violation]:
    vehicles = {each.name: each for each in reversed(evidence.result.vehicles)}
    yield from _charges(evidence, vehicles)
    total = Fraction()
    for name, vehicle in vehicles.items():
        battery = evidence.type_of(name).battery
        drawn, flat = _follow(evidence, vehicle, battery) if battery else (Fraction(), None)
        total += drawn
        if battery and flat is not None:
            message = f"{name} runs flat: its battery falls below the reserve of {battery.reserve}"
            yield evidence.violation(FLAT, flat, f"vehicle {name}", message)
        elif vehicle.flat is not None:
            message = f"the result says that {name} runs flat, but it does not"
            yield Violation("energy", vehicle.flat, f"vehicle {name}", message)
    claimed, counted = evidence.result.energy, any(k.battery for k in evidence.types.values())
    if (claimed is None) == counted or not math.isclose(claimed or 0, total, rel_tol=1e-12):
        truth = f"it is {float(total):.15g}" if counted else "no vehicle has a battery"
        claim = "no energy" if claimed is None else f"an energy of {claimed}"
        message = f"the result claims {claim}, but {truth}"
        yield evidence.violation(
            "energy", evidence.ticks(evidence.result.makespan), "shop", message
        )


def _charges(evidence: Evidence, vehicles: dict[str, VehicleRun]) -> Iterator[Violation]:
    chargers = set(evidence.scenario.layout.chargers if evidence.scenario.layout else ())
    stays, claims = Stays(evidence, chargers), defaultdict(list)
    for name, vehicle in vehicles.items():
        free = 0
        for charge in sorted(vehicle.charges or (), key=lambda each: each.start):
            start, end = evidence.ticks(charge.start), evidence.ticks(charge.end)
            faults = {
                "but has no battery": evidence.type_of(name).battery is None,
                "where there is no charger": charge.node not in chargers,
                f"until {charge.end}, which is before it starts": end < start,
                f"until {charge.end}, but is not here": not stays.cover(
                    name, charge.node, start, end
                ),
                "twice at once": start < free,
            }
            if fault := next(filter(faults.get, faults), None):
                message = f"{name} charges {fault}"
                yield evidence.violation("charge", start, f"node {charge.node}", message)
            claims[charge.node].append((start, end, name))
            free = max(free, end)
    for node, uses in claims.items():
        for first, second in clashes(uses):
            message = f"{second.holder} starts to charge while {first.holder} has the charger"
            yield evidence.violation("charger-conflict", second.start, f"node {node}", message)


def _follow(
    evidence: Evidence, vehicle: VehicleRun, battery: Battery
) -> tuple[Fraction, int | None]:
    """The energy drawn, and the first tick at whose end the level is below the reserve."""
    typed = {"drive": battery.drive, "loaded": battery.loaded_draw, "idle": battery.idle}
    draws = {state: fraction(rate) * evidence.clock.step for state, rate in typed.items()}
    gain = fraction(battery.charge) * evidence.clock.step
    level, capacity = fraction(battery.first_level), fraction(battery.capacity)
    reserve, flat, spent = fraction(battery.reserve), None, Counter[str]()
    for start, ticks, state in _states(evidence, vehicle):
        if state == "charge":
            level = min(capacity, level + gain * ticks)
            continue
        if flat is None and level - draws[state] * ticks < reserve:
            flat = start + (level - reserve) // draws[state]
        level -= draws[state] * ticks
        spent[state] += ticks
    return sum((draws[state] * ticks for state, ticks in spent.items()), Fraction()), flat


def _states(evidence: Evidence, vehicle: VehicleRun) -> Iterator[tuple[int, int, str]]:
    """The start and length of each span in which a battery does one thing."""
    ticks, makespan = evidence.ticks, evidence.ticks(evidence.result.makespan)
    trips = (trip for trip in evidence.result.transports if trip.vehicle == vehicle.name)
    aboard = Stops((ticks(trip.pickup), ticks(trip.dropoff)) for trip in trips)
    driving = Stops(hop[2:] for hop in evidence.hops(vehicle.name))
    charging = Stops((ticks(each.start), ticks(each.end)) for each in vehicle.charges or ())
    edges = {0, makespan, *aboard.edges, *driving.edges, *charging.edges}
    for start, end in pairwise(sorted(edges)):
        if driving.overlap(start, end):
            yield start, end - start, "loaded" if aboard.overlap(start, end) else "drive"
        elif charging.overlap(start, end):
            yield start, end - start, "charge"
        elif start < makespan:
            yield start, end - start, "idle"
