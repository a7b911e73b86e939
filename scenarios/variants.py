"""The same work on another floor, or with another fleet."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import replace

from layouts.layout import LOAD, Layout
from layouts.loading import Floor
from scenarios.expanding import original
from scenarios.scenario import Fleet, Job
from shopweave_base.errors import InputError, InputWarning, shown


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
    new = replace(new, stations={**new.stations, **carried})
    if not (isinstance(old, Layout) and isinstance(new, Layout)):
        return new
    nodes = dict(new.nodes)
    for name, node in old.nodes.items():
        if name in same and (node.depot or node.parking):
            nodes[same[name]] = replace(nodes[same[name]], depot=node.depot, parking=node.parking)
    return replace(new, nodes=nodes)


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
    """Starts are kept as far as they still fit the floor and the number of vehicles."""
    start = fleet.start
    if moved and floor is not None and start and not set(start) <= set(floor.nodes):
        start = None
    if vehicles is None:
        return replace(fleet, start=start)
    if floor is None:
        raise InputError("this shop has no layout, and so no vehicles. Add one, or leave them out.")
    if start and vehicles > len(start):
        note = f"fleet.start has {len(start)} nodes, so {vehicles} vehicles get the default starts."
        warnings.warn(note, InputWarning, stacklevel=2)
        start = None
    return replace(fleet, vehicles=vehicles, start=start and start[:vehicles])
