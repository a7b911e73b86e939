"""The keys of a fleet, its types and its batteries, read and written."""

from __future__ import annotations

from typing import Any

from pydantic import Field

from layouts.schema import set_values
from scenarios.elements import Battery, Fleet, VehicleType
from shopweave_base.errors import InputError, shown
from shopweave_base.reading.fields import Count, Duration, Name, Names, Number
from shopweave_base.reading.sections import Section


class BatterySection(Section):
    """Amounts of energy in a unit of your choice, and rates in that unit per time_unit."""

    capacity: Number
    start: Number | None = Field(None, description="The level at time 0; by default full.")
    reserve: Number = Field(0, description="The level that it never falls below.")
    drive: Number = Field(description="Drawn inside a lane.")
    loaded: Number | None = Field(None, description="Drawn in place of drive with a part aboard.")
    idle: Number = Field(0, description="Drawn while standing and not charging.")
    charge: Number = Field(0, description="Gained at a charger.")


class VehiclesSection(Section):
    """The keys that a fleet and its types share."""

    short_for = "vehicles"

    vehicles: Count = 1
    speed: Number | None = Field(None, description="In m/s, for lanes that have a length.")
    handling_time: Duration = Field(0, description="To load, and again to unload.")
    clearance: Duration | None = Field(None, description="Between two vehicles at a node.")
    start: Names | None = Field(None, description="A node for each vehicle.")
    battery: BatterySection | None = None
    spacing: Number | None = Field(None, description="The metres of a lane that a vehicle needs.")

    def plain_values(self) -> dict[str, Any]:
        battery = {"battery": Battery(**self.battery.given())} if self.battery else {}
        return {"vehicles": len(self.start or ()) or 1, **self.given(), **battery}


class TypeSection(VehiclesSection):
    """Vehicles that are alike. Each key replaces the fleet's."""

    slowness: Number = Field(1, description="A factor on lane times.")


class FleetSection(VehiclesSection):
    """The vehicles."""

    types: dict[Name, TypeSection] = Field({}, description="In place of vehicles.")


def read_fleet(section: FleetSection) -> Fleet:
    """Without the starts of single types: see `type_starts`."""
    values = section.plain_values()
    values["types"] = types = tuple(
        VehicleType(name, **{k: v for k, v in kind.plain_values().items() if k != "start"})
        for name, kind in section.types.items()
    )
    if types and "vehicles" not in section.given():
        values["vehicles"] = sum(kind.vehicles for kind in types)
    return Fleet(**values)


def type_starts(section: FleetSection) -> dict[str, tuple[str, ...]]:
    """The starts of the types that name theirs."""
    starts = {name: kind.start for name, kind in section.types.items() if kind.start}
    for name, nodes in starts.items():
        where, key = f"type {shown(name)}", ("fleet", "types", name, "start")
        if section.start:
            raise InputError(f"{where} has a start, and so has the fleet. Keep one.", key)
        if len(nodes) != (count := section.types[name].plain_values()["vehicles"]):
            cause = f"{where}: start lists {len(nodes)} for {count} vehicles."
            raise InputError(f"{cause} Give one node for each.", key)
    return starts


def fleet_document(fleet: Fleet) -> dict[str, Any]:
    def values(owner: Fleet | VehicleType, **replaced: object) -> dict[str, Any]:
        battery = owner.battery and set_values(vars(owner.battery))
        return set_values({**vars(owner), "battery": battery, **replaced})

    if not fleet.types:
        return values(fleet, types=None)
    types = {kind.name: values(kind, name=None) for kind in fleet.types}
    return values(fleet, vehicles=None, types=types)
