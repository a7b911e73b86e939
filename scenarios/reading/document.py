"""From a scenario's plain data to a scenario."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from layouts.layout import Layout, PlantOptions
from layouts.loading import Floor, build_layout, has_floor, node_named
from scenarios.data import Source
from scenarios.disturbances import (
    Blockage,
    Disturbances,
    Event,
    MachineFailure,
    RandomBlockages,
    RandomBreakdowns,
    VehicleFailure,
)
from scenarios.reading.expanding import MachineNames, expand_jobs, expand_machines, original
from scenarios.reading.fleet_keys import read_fleet, type_starts
from scenarios.reading.schema import DisturbancesSection, EventSection, ScenarioSection, read_head
from scenarios.scenario import Fleet, Genetics, Scenario
from scenarios.variants import (
    Starts,
    vary_fleet,
    vary_layout,
    vary_types,
    with_copies_placed,
    with_fleet_of,
    with_starts,
)
from scenarios.variants.default_blockages import with_default_duration
from shopweave_base.errors import InputError, Key, shown
from shopweave_base.reading.sections import read_section


def from_document(
    data: object,
    folder: Path = Path(),
    name: str = "shop",
    layout: Floor | None = None,
    vehicles: int | None = None,
    any_case: bool = False,
    source: Source | None = None,
) -> Scenario:
    """Files are found from `folder`. A `layout` or `vehicles` replaces the document's own.

    With `any_case`, jobs may name machines in another letter case, as a table's header does.
    """
    axis = read_head(data).axis
    section = read_section(ScenarioSection, data, axis)
    floor, replaced = layout, None
    if section.layout is not None and has_floor(section.layout):
        options = PlantOptions(tuple(section.fleet.types if section.fleet else ()))
        own = build_layout(section.layout, data, folder, axis=axis, options=options)
        floor, replaced = (own, None) if layout is None else (layout, own)
    elif section.layout is not None:
        floor = build_layout(section.layout, data, folder, base=layout)
    stations = [name for each in (replaced, floor) if each for name in each.stations]
    names = MachineNames(section.machines, [*section.machines, *stations] if any_case else ())
    jobs, origins = expand_jobs(section, names)
    if floor is not None:
        floor = with_copies_placed(vary_layout(replaced, floor, jobs), jobs)
    elif carried := next((origins[j.name] for j in jobs if j.origin and not j.operations), None):
        cause = f"job {shown(carried)} is only carried, but the scenario has no layout. Add one."
        raise InputError(cause, ("jobs", carried))
    has_lengths = isinstance(floor, Layout) and any(lane.time is None for lane in floor.lanes)
    disturbances = _disturbances(section, floor, names)
    blockages = section.disturbances and section.disturbances.blockages
    open_duration = bool(blockages and "duration" not in blockages.given())
    fleet, starts = _fleet(section, floor)
    fleet, starts = vary_types(fleet, starts, floor, layout is not None, vehicles)
    try:
        scenario = Scenario(
            jobs,
            expand_machines(section, jobs, names),
            floor,
            vary_fleet(fleet, floor, layout is not None, vehicles),
            replace(disturbances, blockages=None) if open_duration else disturbances,
            section.objective,
            Genetics(**section.genetics.given() if section.genetics else {}),
            section.name or name,
            axis.unit if has_lengths or section.start else section.time_unit,
            section.time_step,
            section.start,
            source=source,
        )
        if open_duration and disturbances.blockages:
            scenario = with_default_duration(scenario, disturbances.blockages)
        return with_fleet_of(with_starts(scenario, starts), vehicles)
    except InputError as error:
        error.key = _as_typed(error.key, section, origins)
        raise


def _as_typed(key: Key, section: ScenarioSection, origins: dict[str, str]) -> Key:
    """Where the document has what was copied to `key`."""
    if len(key) < 2 or key[0] not in ("jobs", "machines"):
        return key
    name = str(key[1])
    if key[0] == "jobs":
        return ("jobs", origins.get(name, name), *key[2:])
    name = name if name in section.machines else original(name)
    if key[2:3] == ("calendar",) and not getattr(section.machines.get(name), "calendar", None):
        return key[2:]
    return ("machines", name, *key[2:])


def _fleet(section: ScenarioSection, floor: Floor | None) -> tuple[Fleet, Starts]:
    """The fleet, and where the vehicles of each type are to start."""
    if section.fleet is None:
        return Fleet(), {}
    fleet = read_fleet(section.fleet)
    starts = {name: _nodes(nodes, floor) for name, nodes in type_starts(section.fleet).items()}
    return replace(fleet, start=fleet.start and _nodes(fleet.start, floor)), starts


def _nodes(typed: tuple[str, ...], floor: Floor | None) -> tuple[str, ...]:
    """A station's name stands for its node."""
    return tuple(node_named(name, floor.stations, floor.nodes) if floor else name for name in typed)


def expand_event(section: EventSection, floor: Floor | None, names: MachineNames) -> list[Event]:
    """The name of several machines strikes them all."""
    if section.machine is not None:
        members = names.members(section.machine)
        return [MachineFailure(name, section.start, section.end) for name in members]
    if section.vehicle is not None:
        return [VehicleFailure(section.vehicle, section.start, section.end)]
    return [section.made_into(Blockage, lane=_nodes(section.lane or (), floor))]


def _disturbances(
    scenario: ScenarioSection, floor: Floor | None, names: MachineNames
) -> Disturbances:
    section = scenario.disturbances or DisturbancesSection.model_construct()
    # One that is over before the start has become empty.
    events = [e for e in section.events if not scenario.start or (e.start, e.end) != (0, 0)]
    breakdowns = section.breakdowns.given() if section.breakdowns else {}
    if failing := breakdowns.get("machines"):
        breakdowns["machines"] = tuple(each for name in failing for each in names.members(name))
    return Disturbances(
        RandomBlockages(**section.blockages.given()) if section.blockages else None,
        tuple(event for each in events for event in expand_event(each, floor, names)),
        RandomBreakdowns(**breakdowns) if breakdowns else None,
        section.noise,
    )
