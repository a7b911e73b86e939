"""Whether some vehicle can make each trip that a plan may need, and every battery lasts."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import product

from layouts.layout import Layout, TravelMatrix
from scenarios.data import ScenarioData
from scenarios.elements import Job
from shopweave_base import limits
from shopweave_base.errors import InputError, Key, quoted, shown

Trip = tuple[str, str]  # from station to station
MORE_RANGE = "Raise its capacity, lower its reserve, or add a charger on the way."


def check_trips(scenario: ScenarioData) -> None:
    floor = scenario.layout
    if floor is None or not (scenario.fleet.types or scenario.has_batteries):
        return
    for vehicle in range(len(scenario.vehicles)):
        _check_battery(scenario, floor, vehicle)
    checked = set()
    for job in scenario.jobs:
        for trip in (trip for choices in _transports(scenario, job) for trip in choices):
            if (job.carriers, trip) not in checked:
                checked.add((job.carriers, trip))
                _check_trip(scenario, floor, job, trip)


def _transports(scenario: ScenarioData, job: Job) -> Iterator[list[Trip]]:
    """For each of a job's parts, the trips that the choice of machines may make of it."""
    origin, destination = scenario.ends(job)
    machines = {step.name: list(step.machines) for step in job.operations}
    followed = {name for step in job.operations for name in step.after}
    for step in job.operations:
        for sources in [machines[name] for name in step.after] or [[origin]]:
            yield list(product(sources, step.machines))
        if destination and step.name not in followed:
            yield list(product(step.machines, [destination]))
    if destination and not job.operations:
        yield [(origin, destination)]


def _check_trip(scenario: ScenarioData, floor: Layout | TravelMatrix, job: Job, trip: Trip) -> None:
    source, target = (floor.stations[name] for name in trip)
    vehicles, specs = range(len(scenario.vehicles)), scenario.vehicle_specs
    if source == target or any(scenario.can_carry(v, job, source, target) for v in vehicles):
        return
    where, way = f"job {shown(job.name)}", f"from {shown(trip[0])} to {shown(trip[1])}"
    allowed = [v for v in vehicles if job.carriers is None or specs[v].name in job.carriers]
    if not allowed:
        cause = f"{where}: none of its carriers has a vehicle. Give one of those types some."
        raise InputError(cause, ("jobs", job.name, "carriers"))
    reaches = {v: scenario.reach[v] for v in allowed if {source, target} <= scenario.reach[v].nodes}
    if not reaches:
        types = ", ".join(dict.fromkeys(shown(specs[v].name) for v in allowed))
        raise InputError(
            f"{where}: no type that may carry it ({types}) can drive {way} and back to where it "
            "rests. Add a type to the lanes on the way or to the job's carriers, or take the "
            "machine out of the operation's choices.",
            ("jobs", job.name),
        )
    needs = {v: reach.trip_energy(source, target) for v, reach in reaches.items()}
    best = min(needs, key=lambda v: needs[v] - reaches[v].usable)
    between = ", from a charger and on to one," * bool(floor.chargers)
    cause = f"{where}: a full battery does not last {way}. The trip{between} needs"
    raise _too_small(scenario, best, cause, needs[best], reaches[best].usable, MORE_RANGE)


def _check_battery(scenario: ScenarioData, floor: Layout | TravelMatrix, vehicle: int) -> None:
    battery, reach = scenario.vehicle_specs[vehicle].battery, scenario.reach[vehicle]
    if battery is None:
        return
    name, at_first = scenario.vehicles[vehicle], battery.start - battery.reserve
    if max(battery) > limits.ENERGY_UNITS:
        cause = "the battery's numbers have too many digits to add up exactly. Round them."
        raise InputError(cause, _battery_key(scenario, vehicle))
    if not floor.chargers:
        if (need := _all_trips(scenario, floor, vehicle)) > at_first:
            cause = f"the layout has no charger, and the battery of {name} may need"
            raise _too_small(scenario, vehicle, cause, need, at_first, "Add layout.chargers.")
        return
    if not reach.chargers:
        raise InputError(
            f"{name} has a battery, but no charger that it can drive to and back from without "
            "crossing another vehicle's bay. Add a charger or a lane, or more room to rest.",
            ("layout", "chargers"),
        )
    if (need := reach.empty_energy([reach.start], reach.chargers)) > at_first:
        cause = f"to get from its start, {quoted(reach.start)}, to a charger, {name} needs"
        way_out = "Start it nearer to one, or with a fuller battery."
        raise _too_small(scenario, vehicle, cause, need, at_first, way_out)
    rounds = [
        reach.empty_energy(reach.chargers, [rest]) + reach.empty_energy([rest], reach.chargers)
        for rest in reach.rests
    ]
    if (need := min(rounds, default=0)) > reach.usable:
        cause = f"on a full battery, {name} cannot get from a charger to rest and back. That needs"
        raise _too_small(scenario, vehicle, cause, need, reach.usable, MORE_RANGE)


def _all_trips(scenario: ScenarioData, floor: Layout | TravelMatrix, vehicle: int) -> float:
    """The energy for every transport that it may get, each by way of its resting place."""
    reach = scenario.reach[vehicle]
    stops = {floor.stations[name] for name in scenario.used_stations} & reach.nodes
    homes = reach.rests or stops
    out = {b: max(reach.empty_energy([a], [b]) for a in (*homes, reach.start)) for b in stops}
    back = {node: reach.empty_energy([node], reach.rests) for node in stops}
    total = reach.empty_energy([reach.start], reach.rests)
    for job in scenario.jobs:
        if job.carriers is None or scenario.vehicle_specs[vehicle].name in job.carriers:
            for choices in _transports(scenario, job):
                ends = ((floor.stations[a], floor.stations[b]) for a, b in choices)
                ways = [(a, b) for a, b in ends if a != b and {a, b} <= stops]
                total += max(
                    (out[a] + reach.trip_energy(a, b) + back[b] for a, b in ways), default=0
                )
    return total


def _too_small(
    scenario: ScenarioData, vehicle: int, cause: str, need: float, has: float, way_out: str
) -> InputError:
    needed, held = (scenario.energy(int(n)) if math.isfinite(n) else n for n in (need, has))
    return InputError(
        f"{cause} {needed:g}, and the battery holds {held:g} above its reserve. {way_out}",
        _battery_key(scenario, vehicle),
    )


def _battery_key(scenario: ScenarioData, vehicle: int) -> Key:
    name = scenario.vehicle_specs[vehicle].name
    own = any(kind.name == name and kind.battery for kind in scenario.fleet.types)
    return ("fleet", "types", str(name), "battery") if own else ("fleet", "battery")
