"""The same work on another floor, or with another fleet."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from layouts.layout import LOAD, Layout
from layouts.loading import Floor
from layouts.parking import extend_starts
from scenarios.expanding import original
from scenarios.mixed_fleets import vary_types, with_starts
from scenarios.scenario import Fleet, Job, Scenario
from shopweave_base import limits
from shopweave_base.errors import InputError, InputWarning, shown
from shopweave_base.values import check_count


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
