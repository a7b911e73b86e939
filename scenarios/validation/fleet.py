"""Whether the fleet's values are sound, and the floor suits both the fleet and the work."""

from __future__ import annotations

from collections.abc import Sequence

from layouts.layout import LOAD, Layout, check_node_exists
from scenarios.data import ScenarioData
from scenarios.elements import Battery, Fleet, VehicleType
from shopweave_base import limits
from shopweave_base.errors import InputError, Key, quoted, shown, suggestion
from shopweave_base.limits import require_at_most
from shopweave_base.times import SECONDS
from shopweave_base.values import check_count, check_names, check_number


def check_fleet(scenario: ScenarioData) -> None:
    fleet, floor = scenario.fleet, scenario.layout
    _check_types(fleet)
    if scenario.objective == "energy" and not scenario.has_batteries:
        cause = "the objective is energy, but no vehicle has a battery."
        raise InputError(f"{cause} Add fleet.battery, and a layout to drive on.", ("objective",))
    if floor is None:
        return
    _check_values(fleet, "fleet", ("fleet",), bool(floor.chargers))
    for kind in fleet.types:
        where, key = f"type {shown(kind.name)}", ("fleet", "types", kind.name)
        _check_values(kind, where, key, bool(floor.chargers))
    names = [kind.name for kind in fleet.types]
    for job in scenario.jobs:
        if job.carriers is not None:
            where = f"job {shown(job.name)}, carriers"
            _check_known(job.carriers, names, where, ("jobs", job.name, "carriers"))
    for index, lane in enumerate(floor.lanes if isinstance(floor, Layout) else ()):
        if lane.types is not None:
            where = f"lane from {shown(lane.source)} to {shown(lane.target)}, types"
            _check_known(lane.types, names, where, ("layout", "lanes", index, "types"))


def _check_types(fleet: Fleet) -> None:
    check_names((kind.name for kind in fleet.types), "vehicle type", ("fleet", "types"))
    for kind in fleet.types:
        where, key = f"type {shown(kind.name)}", ("fleet", "types", kind.name)
        check_count(kind.vehicles, f"{where}: vehicles", (*key, "vehicles"), 0, limits.VEHICLES)
        what, most = f"{where}: slowness", limits.SLOWDOWN
        check_number(kind.slowness, what, (*key, "slowness"), least=1 / most, most=most)
    total = sum(kind.vehicles for kind in fleet.types)
    if fleet.types and not total:
        raise InputError("no type of the fleet has a vehicle. Give one some.", ("fleet", "types"))
    if fleet.types and total != fleet.vehicles:
        cause = f"fleet: vehicles is {fleet.vehicles}, but the types have {total}."
        raise InputError(f"{cause} Count them under each type alone.", ("fleet", "vehicles"))


def _check_values(owner: Fleet | VehicleType, where: str, key: Key, chargers: bool) -> None:
    for name in ("speed", "spacing"):
        if (value := getattr(owner, name)) is not None:
            check_number(value, f"{where}: {name}", (*key, name), above=0)
    if owner.battery is not None:
        try:
            _check_battery(owner.battery, chargers)
        except InputError as error:
            raise error.within(f"{where}, battery", (*key, "battery")) from None


def _check_battery(battery: Battery, chargers: bool) -> None:
    check_number(battery.capacity, "capacity", ("capacity",), above=0)
    check_number(battery.reserve, "reserve", ("reserve",), below=battery.capacity)
    level = battery.first_level
    check_number(level, "start", ("start",), least=battery.reserve, most=battery.capacity)
    for name in ("drive", "loaded", "idle", "charge"):
        check_number(getattr(battery, name) or 0, name, (name,))
    if chargers and not battery.charge:
        cause = "the layout has chargers, so it needs the energy that they give in a time unit."
        raise InputError(f"{cause} Set charge to more than 0.", ("charge",))


def _check_known(listed: Sequence[str], names: Sequence[str], where: str, key: Key) -> None:
    if not listed:
        raise InputError(f"{where}: the list is empty. Name a vehicle type, or remove it.", key)
    for name in listed:
        if name not in names:
            way_out = suggestion(name, names) if names else "Add it under fleet.types."
            raise InputError(f"{where}: the fleet has no type {quoted(name)}. {way_out}", key)


def check_floor(scenario: ScenarioData) -> None:
    layout, fleet = scenario.layout, scenario.fleet
    if layout is None:
        return
    _check_stations(scenario, dict(layout.stations))
    check_count(fleet.vehicles, "fleet: vehicles", ("fleet", "vehicles"), 1, limits.VEHICLES)
    cells = (len(scenario.used_stations) + fleet.vehicles) * len(layout.nodes)
    what, way_out = "(stations + vehicles) × nodes", "Leave out unused parts of the floor."
    require_at_most(cells, limits.DISTANCE_CELLS, what, way_out, ("layout",))
    if fleet.start is not None:
        if len(fleet.start) != fleet.vehicles:
            cause = f"start lists {len(fleet.start)} for {fleet.vehicles} vehicles."
            raise InputError(f"fleet: {cause} Give one node for each.", ("fleet", "start"))
        for index, node in enumerate(fleet.start):
            check_node_exists(node, layout.nodes, "fleet, start", ("fleet", "start", index))
    if isinstance(layout, Layout):
        _check_speed(scenario, layout)


def _check_stations(scenario: ScenarioData, stations: dict[str, str]) -> None:
    if LOAD not in stations and not all(job.origin for job in scenario.jobs):
        raise InputError(
            f'the layout has no station "{LOAD}", where parts enter. Add it to layout.stations, '
            "as in stations: {load: NODE}. `shopweave view` on the layout shows the names.",
            ("layout", "stations"),
        )
    for job in scenario.jobs:
        for key, end in (("from", job.origin), ("to", job.destination)):
            if end is not None and end not in stations:
                cause = f"job {shown(job.name)}, {key}: the layout has no station {quoted(end)}."
                raise InputError(f"{cause} {suggestion(end, stations)}", ("jobs", job.name, key))
        for index, step in enumerate(job.operations):
            for name in step.machines:
                if name not in stations:
                    way_out = suggestion(name, stations)
                    if not way_out.startswith("Did"):
                        way_out = f"Add it to layout.stations. Or: {way_out}"
                    raise InputError(
                        f"job {shown(job.name)}, operation {shown(step.name)}: "
                        f"the layout has no station {quoted(name)}. {way_out}",
                        ("jobs", job.name, "operations", index, "machines", name),
                    )


def _check_speed(scenario: ScenarioData, layout: Layout) -> None:
    measured = [lane for lane in layout.lanes if lane.time is None]
    for kind in (kind for kind in scenario.types if kind.speed is None):
        if any(lane.max_speed is None and lane.admits(kind.name) for lane in measured):
            whose = kind.name and f" of type {shown(kind.name)}"
            cause = f"the layout's lanes have lengths, so the vehicles{whose} need a speed."
            raise InputError(f"{cause} Set fleet.speed, in m/s.", ("layout",))
    if measured and scenario.time_unit not in SECONDS:
        cause = "lane times come from lengths and speeds, so time_unit must be s, min or h"
        if not scenario.time_unit:
            raise InputError(f"{cause}. Add it, as in time_unit: s.", ("layout",))
        raise InputError(f"{cause}, not {quoted(scenario.time_unit)}.", ("time_unit",))
