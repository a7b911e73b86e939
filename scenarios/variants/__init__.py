"""The same work on another floor, or with another fleet."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from layouts.layout import LOAD, Layout, check_node_exists
from layouts.loading import Floor
from layouts.parking import extend_starts
from scenarios.reading.expanding import original
from scenarios.scenario import Fleet, Job, Scenario, VehicleType
from shopweave_base import limits
from shopweave_base.errors import InputError, InputWarning, shown
from shopweave_base.values import check_count

Starts = Mapping[str, tuple[str, ...]]  # by type, for its first vehicles


def vary_layout(old: Floor | None, new: Floor, jobs: Sequence[Job]) -> Floor:
    """The new floor. If it lacks stations, as a plant file does, they are placed as on the old."""
    used = {name for job in jobs for step in job.operations for name in step.machines}
    used |= {end for job in jobs for end in (job.origin or LOAD, job.destination) if end}
    lacking = {name for name in used if not {name, original(name)} & new.stations.keys()}
    if old is None or not lacking:
        return new
    # An old node is found again by a station that both floors have on it, or else by its name.
    same = {node: node for node in set(old.nodes) & set(new.nodes)}
    same |= {
        node: new.stations[name] for name, node in old.stations.items() if name in new.stations
    }
    carried = {
        name: same[node]
        for name, node in old.stations.items()
        if not {name, original(name)} & new.stations.keys() and node in same
    }
    if not carried:
        return new
    lacking |= set(map(original, lacking))
    names = shown(", ".join(name for name in carried if name in lacking))
    note = f"the layout {shown(new.name)} lacks {names}, so the scenario places them."
    warnings.warn(note, InputWarning, stacklevel=2)
    chargers = new.chargers or tuple(dict.fromkeys(same[n] for n in old.chargers if n in same))
    new = replace(new, stations={**new.stations, **carried}, chargers=chargers)
    if not (isinstance(old, Layout) and isinstance(new, Layout)):
        return new
    nodes = dict(new.nodes)
    for name, node in old.nodes.items():
        if name in same and (node.depot or node.parking):
            nodes[same[name]] = replace(nodes[same[name]], depot=node.depot, parking=node.parking)
    zones = {
        name: replace(zone, nodes=tuple(dict.fromkeys(same[node] for node in zone.nodes)))
        for name, zone in old.zones.items()
        if same.keys() >= set(zone.nodes)
    }
    new = replace(new, nodes=nodes, zones={**zones, **new.zones})
    return new.with_separate_twins() if old.twin_lanes == "separate" else new


def with_copies_placed(floor: Floor, jobs: Sequence[Job]) -> Floor:
    """A machine M#2 stands at the station M, unless it has one of its own."""
    placed = {
        name: floor.stations[original(name)]
        for job in jobs
        for step in job.operations
        for name in step.machines
        if name not in floor.stations and original(name) in floor.stations
    }
    return replace(floor, stations={**floor.stations, **placed}) if placed else floor


def vary_fleet(fleet: Fleet, floor: Floor | None, moved: bool, vehicles: int | None) -> Fleet:
    """Starts are kept as far as they fit the floor. Beyond them, `with_fleet_of` adds vehicles."""
    start = fleet.start
    if moved and floor is not None and start and not set(start) <= set(floor.nodes):
        start = None
    if vehicles is None:
        return replace(fleet, start=start)
    if floor is None:
        raise InputError("this shop has no layout, and so no vehicles. Add one, or leave them out.")
    if start:
        return replace(fleet, vehicles=min(vehicles, len(start)), start=start[:vehicles])
    return replace(fleet, vehicles=vehicles, start=None)


def with_fleet_of(scenario: Scenario, vehicles: int | None) -> Scenario:
    """The listed starts stay, and each vehicle beyond them starts in a resting place."""
    floor, fleet = scenario.layout, scenario.fleet
    if floor is None or vehicles is None or vehicles <= fleet.vehicles:
        return scenario
    check_count(vehicles, "fleet: vehicles", ("fleet", "vehicles"), 1, limits.VEHICLES)
    if isinstance(floor, Layout):
        start = extend_starts(floor, scenario.used_stations, scenario.parking, vehicles)
    else:
        load = floor.stations[scenario.used_stations[0]]
        start = scenario.parking.starts + (load,) * (vehicles - fleet.vehicles)
    with suppress(InputError):
        return replace(scenario, fleet=replace(fleet, vehicles=vehicles, start=start))
    anew = replace(scenario, fleet=replace(fleet, vehicles=vehicles, start=None))
    note = f"fleet.start leaves no room for {vehicles} vehicles, so they get the default starts."
    warnings.warn(note, InputWarning, stacklevel=2)
    return anew


def varied(scenario: Scenario, floor: Floor | None, vehicles: int | None) -> Scenario:
    """The scenario on another floor, or with another number of vehicles. None keeps its own."""
    layout = scenario.layout
    if floor is not None:
        layout = with_copies_placed(vary_layout(layout, floor, scenario.jobs), scenario.jobs)
    fleet, starts = vary_types(scenario.fleet, {}, layout, floor is not None, vehicles)
    fleet = vary_fleet(fleet, layout, floor is not None, vehicles)
    scenario = with_starts(replace(scenario, layout=layout, fleet=fleet), starts)
    return with_fleet_of(scenario, vehicles)


def vary_types(
    fleet: Fleet, starts: Starts, floor: Floor | None, moved: bool, vehicles: int | None
) -> tuple[Fleet, Starts]:
    """The types share `vehicles`. Starts that leave some vehicles out are for `with_starts`."""
    if not fleet.types or floor is None:
        return fleet, {}
    if vehicles is not None and vehicles != fleet.vehicles:
        if fleet.start:
            nodes = iter(fleet.start)
            starts = {k.name: tuple(islice(nodes, max(0, k.vehicles))) for k in fleet.types}
        fleet = replace(fleet, vehicles=vehicles, types=_resized(fleet.types, vehicles), start=None)
    if moved and not {node for nodes in starts.values() for node in nodes} <= set(floor.nodes):
        return fleet, {}
    starts = {k.name: starts[k.name][: k.vehicles] for k in fleet.types if k.name in starts}
    for name, listed in starts.items():
        for node in listed:
            key = ("fleet", "types", name, "start")
            check_node_exists(node, floor.nodes, f"type {shown(name)}, start", key)
    whole = tuple(node for listed in starts.values() for node in listed)
    return (replace(fleet, start=whole), {}) if len(whole) == fleet.vehicles else (fleet, starts)


def with_starts(scenario: Scenario, starts: Starts) -> Scenario:
    """The other vehicles keep their default starts, or take those that have become free."""
    if not starts:
        return scenario
    named: list[str | None] = []
    for kind in scenario.fleet.types:
        nodes = starts.get(kind.name, ())
        named += [*nodes, *[None] * (kind.vehicles - len(nodes))]
    floor, defaults = scenario.layout, scenario.parking.starts
    taken = {n for n in named if n and isinstance(floor, Layout) and not floor.nodes[n].depot}
    pairs = list(zip(named, defaults, strict=True))
    freed = (default for node, default in pairs if node and default not in taken)
    start = [node or (next(freed) if default in taken else default) for node, default in pairs]
    return replace(scenario, fleet=replace(scenario.fleet, start=tuple(start)))


def _resized(types: tuple[VehicleType, ...], vehicles: int) -> tuple[VehicleType, ...]:
    """In proportion, by Adams's method, which leaves no type without a vehicle."""
    check_count(vehicles, "fleet: vehicles", ("fleet", "vehicles"), 1, limits.VEHICLES)
    counts = {kind: 1 for kind in types if kind.vehicles > 0}
    if vehicles < len(counts):
        cause = f"the fleet has {len(counts)} types, so it needs at least as many vehicles."
        raise InputError(f"{cause} To do without a type, give it vehicles: 0.", ("fleet", "types"))
    for _ in range(vehicles - len(counts) if counts else 0):
        counts[max(counts, key=lambda kind: Fraction(kind.vehicles, counts[kind]))] += 1
    return tuple(replace(kind, vehicles=counts.get(kind, kind.vehicles)) for kind in types)
