"""From a scenario's plain data to a scenario."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from layouts.layout import Layout
from layouts.loading import Floor, build_layout, has_floor, node_named
from scenarios.disturbances import Blockage, Disturbances, RandomBlockages, RandomBreakdowns
from scenarios.model import DisturbancesSection, JobSection, MachineSection, ScenarioSection
from scenarios.scenario import Fleet, Genetics, Job, Machine, Operation, Scenario
from scenarios.variants import vary_fleet, vary_layout
from shopweave_base import limits
from shopweave_base.errors import InputError, quoted, shown
from shopweave_base.limits import require_at_most
from shopweave_base.reading.sections import read_section
from shopweave_base.values import check_count, check_number

_UNITS = {
    **dict.fromkeys(("s", "sec", "second", "seconds"), "s"),
    **dict.fromkeys(("min", "minute", "minutes"), "min"),
    **dict.fromkeys(("h", "hour", "hours"), "h"),
}


def from_document(
    data: object,
    folder: Path = Path(),
    name: str = "shop",
    layout: Floor | None = None,
    vehicles: int | None = None,
    any_case: bool = False,
) -> Scenario:
    """Files are found from `folder`. A `layout` or `vehicles` replaces the document's own.

    With `any_case`, jobs may name machines in another letter case, as a table's header does.
    """
    section = read_section(ScenarioSection, data)
    jobs, origins = _jobs(section)
    floor = layout
    if section.layout is not None and has_floor(section.layout):
        floor = build_layout(section.layout, data, folder)
        floor = floor if layout is None else vary_layout(floor, layout, jobs)
    elif section.layout is not None:
        floor = build_layout(section.layout, data, folder, base=layout)
    if any_case:
        jobs = _respelled(jobs, [*section.machines, *(floor.stations if floor else ())])
    given = section.fleet.given() if section.fleet else {}
    if floor is not None and "start" in given:
        given["start"] = _nodes(given["start"], floor)
    fleet = Fleet(**{"vehicles": len(given.get("start", ())) or 1, **given})
    unit = section.time_unit
    if isinstance(floor, Layout) and any(lane.time is None for lane in floor.lanes):
        unit = _UNITS.get(unit.casefold(), unit)
    try:
        return Scenario(
            jobs,
            _machines(section, jobs),
            floor,
            vary_fleet(fleet, floor, layout is not None, vehicles),
            _disturbances(section.disturbances, floor),
            section.objective,
            Genetics(**section.genetics.given() if section.genetics else {}),
            section.name or name,
            unit,
            section.time_step,
        )
    except InputError as error:
        if error.key[:1] == ("jobs",) and len(error.key) > 1:
            error.key = ("jobs", origins.get(str(error.key[1]), error.key[1]), *error.key[2:])
        raise


def _jobs(section: ScenarioSection) -> tuple[tuple[Job, ...], dict[str, str]]:
    """Every copy of every job, and the name in the document that each comes from."""
    has_setups = any(m.setups or m.first_setup or m.changeover for m in section.machines.values())
    jobs, origins, total = [], {}, 0
    for name, job in section.jobs.items():
        key = ("jobs", name, "quantity")
        check_count(job.quantity, f"job {shown(name)}: quantity", key, least=1)
        total += job.quantity * max(1, len(job.operations))
        way_out = "Schedule a shorter period, or make one job of a batch."
        require_at_most(total, limits.OPERATIONS, "operations", way_out, key)
        operations, family = _operations(job), job.family or (name if has_setups else None)
        for copy in (
            [f"{name}#{n + 1}" for n in range(job.quantity)] if job.quantity > 1 else [name]
        ):
            if copy in origins:
                cause = f"two jobs are named {quoted(copy)}, one of them a copy. Rename one."
                raise InputError(cause, ("jobs", name))
            origins[copy] = name
            jobs.append(Job(copy, operations, job.release, job.due, family))
    return tuple(jobs), origins


def _respelled(jobs: tuple[Job, ...], known: list[str]) -> tuple[Job, ...]:
    """Each machine in the one known spelling that differs from it only in case, if there is one."""
    spellings: dict[str, set[str]] = {}
    for name in known:
        spellings.setdefault(name.casefold(), set()).add(name)
    only = {folded: name for folded, (name, *others) in spellings.items() if not others}

    def respell(step: Operation) -> Operation:
        machines = {only.get(name.casefold(), name): time for name, time in step.machines.items()}
        return replace(step, machines=machines) if len(machines) == len(step.machines) else step

    return tuple(replace(job, operations=tuple(map(respell, job.operations))) for job in jobs)


def _operations(job: JobSection) -> tuple[Operation, ...]:
    operations: list[Operation] = []
    for number, step in enumerate(job.operations, 1):
        above = (operations[-1].name,) if operations else ()
        after = above if step.after is None else step.after
        operations.append(Operation(step.name or f"O{number}", step.machines, after, step.family))
    return tuple(operations)


def _machines(section: ScenarioSection, jobs: tuple[Job, ...]) -> tuple[Machine, ...]:
    """The listed machines, then the others as the jobs name them."""
    families: dict[str, dict[str, None]] = {name: {} for name in section.machines}
    for job in jobs:
        for step in job.operations:
            for name in step.machines:
                families.setdefault(name, {})[step.family or job.family or ""] = None
    pairs = 0
    for name, machine in section.machines.items():
        key = ("machines", name, "changeover")
        check_number(machine.changeover, f"machine {shown(name)}: changeover", key)
        pairs += len(families[name]) ** 2 if machine.changeover else 0
        require_at_most(pairs, limits.SETUP_PAIRS, "setups", "Group jobs into families.", key)
    return tuple(
        Machine(name, _setups(listed, made), listed.downtime)
        if (listed := section.machines.get(name))
        else Machine(name)
        for name, made in families.items()
    )


def _setups(
    machine: MachineSection, families: Mapping[str, None]
) -> dict[tuple[str | None, str], float]:
    setups: dict[tuple[str | None, str], float] = {}
    if machine.changeover:
        setups = {(a, b): machine.changeover for a in families for b in families if a != b}
    for before, times in [(None, machine.first_setup), *machine.setups.items()]:
        setups |= {(before, following): time for following, time in times.items()}
    return setups


def _nodes(typed: tuple[str, ...], floor: Floor | None) -> tuple[str, ...]:
    """A station's name stands for its node."""
    return tuple(node_named(name, floor.stations, floor.nodes) if floor else name for name in typed)


def _disturbances(section: DisturbancesSection | None, floor: Floor | None) -> Disturbances:
    if section is None:
        return Disturbances()
    events: list[dict[str, Any]] = [
        {**event.given(), "lane": _nodes(event.lane, floor)} for event in section.events
    ]
    return Disturbances(
        RandomBlockages(**section.blockages.given()) if section.blockages else None,
        tuple(Blockage(**event) for event in events),
        RandomBreakdowns(**section.breakdowns.given()) if section.breakdowns else None,
        section.noise,
    )
