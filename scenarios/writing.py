"""From a scenario to plain data, and from other tools' files to our YAML."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any

import yaml

from layouts.loading import refuse_choice, split_choice
from layouts.schema import layout_document, set_values
from scenarios.benchmark_formats import read_benchmark
from scenarios.disturbances import Disturbances
from scenarios.reading.calendar_keys import calendar_document
from scenarios.reading.file_kinds import is_text_table
from scenarios.reading.fleet_keys import fleet_document
from scenarios.scenario import Genetics, Job, Machine, Scenario
from shopweave_base.errors import InputError
from shopweave_base.reading.fields import FORMAT
from shopweave_base.reading.yaml_text import located
from shopweave_base.sheets import is_workbook
from shopweave_base.text import read_text
from shopweave_base.values import plain_number

_ENDS = {"origin": "from", "destination": "to"}


def template() -> str:
    """The commented scenario that `init` writes."""
    return (Path(__file__).parent / "templates" / "scenario.yaml").read_text(encoding="utf-8")


def convert(path: Path) -> str:
    """A benchmark file as a scenario, a plant file as a layout, or a table as jobs."""
    source, choice = split_choice(path)
    with located(str(source)):
        document = _converted(Path(source), choice)
    return yaml.safe_dump(
        plain(document), sort_keys=False, default_flow_style=None, allow_unicode=True, width=100
    )


def _converted(path: Path, choice: str | None) -> dict[str, Any]:
    from layouts.plants import read_plant
    from scenarios.job_table.reading import read_job_table

    if not is_workbook(path):
        if (plant := read_plant(path, choice)) is not None:
            return {"format": FORMAT, **layout_document(plant)}
        text = read_text(path, warn=False)  # Only a table has names, and its reader warns.
        if (scenario := read_benchmark(text, path, choice)) is not None:
            return to_document(scenario)
        if not is_text_table(text, path):
            raise InputError(
                "this is not a benchmark, a table of jobs, or a LIF, openTCS, Open-RMF or "
                "MovingAI file. A scenario or layout in YAML needs no converting."
            )
    refuse_choice(choice)
    table = read_job_table(path)
    unit = {"time_unit": table.time_unit} if table.time_unit else {}
    return {"format": FORMAT, **unit, "jobs": table.jobs}


def to_document(scenario: Scenario) -> dict[str, Any]:
    """Plain data that needs no other file, and that `from_document` reads back."""
    machines = {machine.name: _machine(machine) for machine in scenario.machines}
    document = {
        "format": FORMAT,
        "name": scenario.name,
        "time_unit": scenario.time_unit or None,
        "start": scenario.start and scenario.start.isoformat(" ").removesuffix(":00"),
        "time_step": scenario.time_step,
        "objective": scenario.objective,
        "layout": scenario.layout and layout_document(scenario.layout),
        "fleet": fleet_document(scenario.fleet) if scenario.layout else None,
        "machines": machines if any(machines.values()) else list(machines),
        "jobs": {job.name: _job(job) for job in scenario.jobs},
        "disturbances": _disturbances(scenario.disturbances) or None,
        "genetics": None
        if scenario.genetics == Genetics()
        else set_values(vars(scenario.genetics)),
    }
    return dict(plain(set_values(document)))


def _job(job: Job) -> dict[str, Any]:
    operations = []
    above: tuple[str, ...] = ()
    for step in job.operations:
        after = None if tuple(step.after) == above else step.after
        operations.append(_keys(step, after=after))
        above = (step.name,)
    keys = _keys(job, name=None, operations=None) | set_values({"operations": operations or None})
    return {_ENDS.get(key, key): value for key, value in keys.items()}


def _machine(machine: Machine) -> dict[str, Any]:
    setups: dict[str | None, dict[str, float]] = {}
    for (before, following), time in machine.setups.items():
        setups.setdefault(before, {})[following] = time
    first = setups.pop(None, None)
    times = {
        "first_setup": first,
        "setups": setups or None,
        "changeover": machine.changeover or None,
    }
    calendar = machine.calendar and calendar_document(machine.calendar)
    others = _keys(machine, name=None, setups=None, calendar=calendar)
    return {key: value for key, value in times.items() if value} | others


def _disturbances(disturbances: Disturbances) -> dict[str, Any]:
    blockages, breakdowns = disturbances.blockages, disturbances.breakdowns
    return _keys(
        disturbances,
        blockages=blockages and set_values(vars(blockages)),
        events=[set_values(vars(event)) for event in disturbances.events] or None,
        breakdowns=breakdowns and set_values(vars(breakdowns)),
    )


def _keys(element: Any, **written: object) -> dict[str, Any]:
    """Each field that differs from its default, or what is `written` in its place unless None."""
    keys = {}
    for field in fields(element):
        value = getattr(element, field.name)
        default = field.default if field.default_factory is MISSING else field.default_factory()
        value = written.get(field.name, None if value == default else value)
        if value is not None:
            keys[field.name] = plain_number(value) if isinstance(value, float) else value
    return keys


def plain(value: Any) -> Any:
    """Built-in mappings, lists and scalars only."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value.item() if hasattr(value, "item") else value
