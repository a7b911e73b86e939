"""Where a fleet starts and rests, given its types and the chargers that it needs."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import suppress

from layouts.layout import Layout
from layouts.parking import Parking, choose_parking
from scenarios.elements import Fleet
from shopweave_base.errors import InputError


def park_fleet(layout: Layout, stations: Sequence[str], fleet: Fleet) -> Parking:
    """A charger becomes a bay only if each vehicle can have its own, or there is no other room."""
    if not (layout.chargers and any(kind.battery for kind in fleet.types_in_use())):
        return _park(layout, stations, fleet, ())
    offered = {n for n in layout.chargers if layout.nodes[n].parking or n in (fleet.start or ())}
    shared = [node for node in layout.chargers if node not in offered]
    if len(offered) >= fleet.vehicles:
        with suppress(InputError):
            parking = _park(layout, stations, fleet, shared)
            if offered.issuperset(parking.bays):
                return parking
    with suppress(InputError):
        return _park(layout, stations, fleet, layout.chargers)
    return _park(layout, stations, fleet, shared)


def _park(
    layout: Layout, stations: Sequence[str], fleet: Fleet, chargers: Collection[str]
) -> Parking:
    if not (layout.zones_limiting(fleet.vehicles) or any(lane.types for lane in layout.lanes)):
        return choose_parking(layout, stations, fleet.vehicles, fleet.start, chargers)
    from layouts.restricted_parking import RestrictedParking

    types = [kind.name for kind in fleet.types_in_use() for _ in range(kind.vehicles)]
    return RestrictedParking(layout, stations, types, fleet.start, chargers).choose()
