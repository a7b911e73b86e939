"""The values of a fleet, its types and its batteries, and the names that refer to its types."""

from __future__ import annotations

from collections.abc import Sequence

from layouts.layout import Layout
from scenarios.data import ScenarioData
from scenarios.elements import Battery, Fleet, VehicleType
from shopweave_base import limits
from shopweave_base.errors import InputError, Key, quoted, shown, suggestion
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
