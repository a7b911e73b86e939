"""From a file or a bundled name to a scenario."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from layouts.layout import PlantOptions
from layouts.loading import Floor, find_file, load_layout, refuse_choice, split_choice
from layouts.schema import LayoutSection
from scenarios.benchmark_formats import read_benchmark
from scenarios.benchmark_formats.warehouse import read_warehouse
from scenarios.data import Source
from scenarios.reading.document import from_document
from scenarios.reading.file_kinds import is_text_table
from scenarios.reading.schema import read_head
from scenarios.scenario import Scenario
from scenarios.validation.warnings import find_warnings
from scenarios.variants import varied
from shopweave_base.errors import InputError, InputWarning, Key, shown
from shopweave_base.reading.sections import read_section
from shopweave_base.reading.yaml_text import fold_key, follow, line_of, located, parse_yaml
from shopweave_base.sheets import is_workbook
from shopweave_base.text import read_text
from shopweave_base.times import TimeAxis

if TYPE_CHECKING:
    from scenarios.job_table.reading import JobTable

BUNDLED = Path(__file__).parent
ONLY_A_FLOOR = "this is a floor without jobs. Name it as layout.file in a scenario, or `view` it."


def load(
    source: str | Path, *, layout: str | Path | None = None, vehicles: int | None = None
) -> Scenario:
    """Read a scenario or a benchmark file, which are told apart by content."""
    source, instance = split_choice(source)
    path = find_file(source, Path(), BUNDLED, "scenario")
    if is_workbook(path):
        raise _only_a_table(path)
    text = read_text(path)
    with located(str(path)):
        if benchmark := read_warehouse(text, path, layout):
            refuse_choice(instance)
            layout = None
        else:
            benchmark = read_benchmark(text, path, instance)
        if benchmark is None:
            refuse_choice(instance)
        scenario = vary(benchmark, layout=layout, vehicles=vehicles) if benchmark else None
    scenario = scenario or _read_yaml(text, path, layout, vehicles)
    for note in find_warnings(scenario):
        warnings.warn(f"{path}: {note}", InputWarning, stacklevel=2)
    return scenario


def vary(
    scenario: Scenario, *, layout: str | Path | None = None, vehicles: int | None = None
) -> Scenario:
    """The scenario on another layout, or with another number of vehicles."""
    if layout is None and vehicles is None:
        return scenario
    axis = TimeAxis.of(scenario.time_unit)
    options = PlantOptions(tuple(kind.name for kind in scenario.fleet.types))
    floor = None if layout is None else load_layout(layout, axis=axis, options=options)
    return varied(scenario, floor, vehicles)


def _read_yaml(text: str, path: Path, layout: str | Path | None, vehicles: int | None) -> Scenario:
    _refuse_other_files(text, path)
    data = parse_yaml(text, str(path))
    with located(str(path), data):
        if not isinstance(data, dict):
            cause = (
                "this is neither a scenario nor a benchmark file" if data else "the file is empty"
            )
            raise InputError(f"{cause}. `shopweave init` writes a scenario to start from.")
        key = _typed_key(data, "jobs")
        if key not in data and {"lanes", "map", "ring_grid", "levels"} & set(map(fold_key, data)):
            raise InputError(ONLY_A_FLOOR)
        head = read_head(data)
        options = _plant_options(data)
    floor = None if layout is None else load_layout(layout, axis=head.axis, options=options)
    with located(str(path), data):
        table = insert_table(data, path.parent, floor)
        if table is None and head.table is not None:
            cause = "table says how to read a spreadsheet, but jobs names none."
            raise InputError(f"{cause} Name one, or remove the key.", ("table",))
        source = Source(text, path.absolute())
        try:
            return from_document(data, path.parent, path.stem, floor, vehicles, bool(table), source)
        except InputError as error:
            if table and error.file is None and error.key[:1] == ("jobs",):
                error.file, error.line = str(table.path), line_of(table.jobs, error.key[1:])
            raise


def insert_table(
    data: dict[str, Any], folder: Path, floor: Floor | None = None, *, quiet: bool = False
) -> JobTable | None:
    """If `jobs` names a spreadsheet, put its jobs in place of the name."""
    key = _typed_key(data, "jobs")
    if not isinstance(data.get(key), str):
        return None
    from scenarios.job_table.reading import read_job_table

    head, path = read_head(data), folder / data[key].replace("\\", "/")
    names, dated = _own_names(data, floor), head.start is not None
    table = read_job_table(path, head.time_unit, head.table, names, dated=dated, quiet=quiet)
    data[key] = table.jobs
    # In a car maker's table, "vehicle type" is the product's.
    has_types = _plant_options(data).types
    if not has_types and [job for job in table.jobs.values() if job.pop("carriers", None)]:
        note = f"{path}: the column of vehicle types is skipped, as the fleet has no types."
        warnings.warn(note, InputWarning, stacklevel=4)
    if table.time_unit and not head.time_unit:
        data[_typed_key(data, "time_unit")] = table.time_unit
    return table


def _typed_key(data: dict[str, Any], key: str) -> str:
    return next((typed for typed in data if fold_key(typed) == key), key)


def _plant_options(data: object) -> PlantOptions:
    """What the scenario asks of a plant file that is given beside it."""
    types, blocks = (_value(data, key) for key in (("fleet", "types"), ("layout", "blocks")))
    names = tuple(map(str, types)) if isinstance(types, dict) else ()
    return PlantOptions(names, read_section(LayoutSection, {"blocks": blocks}).blocks)


def _value(data: object, key: Key) -> object:
    found = [value for value, _ in follow(data, key)]
    return found[-1] if len(found) == len(key) else None


def _own_names(data: object, floor: Floor | None) -> list[str]:
    """The machines and stations that the scenario spells out, so that a table's "A/B" is one."""
    names = list(floor.stations) if floor else []
    for key in (("machines",), ("layout", "stations")):
        if isinstance(found := _value(data, key), dict | list):
            names += map(str, found)
    return names


def _refuse_other_files(text: str, path: Path) -> None:
    """Name the way out for files that users will try to run as they are."""
    head = text.lstrip()[:100_000]
    if head.startswith("{") and '"planned_makespan"' in head:
        cause = "this is a result, not a scenario. Open it with `shopweave view` or `check`."
    elif head.startswith(("<", "type octile")) or (head.startswith("{") and '"nodeId"' in head):
        cause = ONLY_A_FLOOR
    elif is_text_table(text, path):
        raise _only_a_table(path)
    else:
        return
    raise InputError(cause, file=str(path))


def _only_a_table(path: Path) -> InputError:
    cause = f"this is a table. Name it in a scenario, as jobs: {shown(path.name)}"
    return InputError(cause, file=str(path))
