"""The same scenario with other values for some of its keys.

A `Scenario` no longer knows its lots, counts and units, so the keys are set in its document, which
is then read again. Each section of that document is as it was typed, if that still gives what the
scenario holds. One that `--layout`, `--vehicles` or Python has changed is written out instead.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import fields
from itertools import combinations, product
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from layouts.layout import Layout
from layouts.loading import BUNDLED, find_file
from layouts.schema import LayoutSection, layout_document
from scenarios.loading import insert_table
from scenarios.reading.document import from_document
from scenarios.reading.expanding import original
from scenarios.reading.fleet_keys import FleetSection
from scenarios.reading.schema import MachineSection, ScenarioSection
from scenarios.scenario import Scenario
from scenarios.validation.warnings import find_warnings
from scenarios.writing import plain, to_document
from shopweave_base.errors import InputError, InputWarning, Key, quoted, shown
from shopweave_base.reading.sections import read_section, with_value
from shopweave_base.reading.yaml_text import parse_yaml
from shopweave_base.text import read_text
from shopweave_base.threads import warnings_caught
from shopweave_base.values import read_number

Document = dict[str, Any]

_SECTIONS = [field.name for field in fields(Scenario) if field.compare]
_WORK = {"jobs", "machines"}  # Jobs name machines by their count, so both are written or neither.
_FLOOR_SOURCES = {"file", "ring_grid", "map", "blocks"}
_REPLACE_THE_FILES = {"stations", "twin_lanes", "name"}  # Beside a `file`, other keys would add.
_MARKS = {"parking": "parking", "depots": "depot"}
_IN_A_FILE = "Give it in a scenario file, and vary that as it is loaded."


class KeyVariant(NamedTuple):
    varied: dict[str, object]
    scenario: Scenario


def read_factor(text: str) -> tuple[str, list[str]]:
    """The key and values of KEY=LIST. A comma between brackets or quotes belongs to its value."""
    key, _, values = (part.strip() for part in text.partition("="))
    listed = f"[{values}]"
    with suppress(yaml.YAMLError, RecursionError):
        node = yaml.compose(listed, yaml.BaseLoader)
        if key and isinstance(node, yaml.SequenceNode) and node.value:
            return key, [listed[each.start_mark.index : each.end_mark.index] for each in node.value]
    raise InputError(f"{quoted(text)} is not a key with values, as in fleet.speed=1,1.5.")


def vary_keys(scenario: Scenario, factors: Mapping[str, Sequence[object]]) -> list[KeyVariant]:
    """Every combination of the values, with the first key's changing slowest.

    A key is a dotted path. A value is text as it would be typed in YAML, or plain data.
    """
    if not factors:
        return [KeyVariant({}, scenario)]
    for key, values in factors.items():
        if not values:
            raise InputError(f"{shown(key)} has no values. List some.")
    with warnings_caught() as known:  # Reading a document again repeats those of its loading.
        draft = _Draft(scenario)
        known += find_warnings(scenario)
    settings = [dict(zip(factors, values, strict=True)) for values in product(*factors.values())]
    with warnings_caught() as notes:
        shops = [draft.with_keys(each) for each in settings]
        notes += (note for shop in shops for note in find_warnings(shop))
    _check_effects(draft, settings, shops)
    for note in dict.fromkeys(note for note in notes if note not in known):
        warnings.warn(f"with {shown(', '.join(factors))} varied, {note}", InputWarning, 2)
    return [
        KeyVariant({key: _reported(value) for key, value in each.items()}, shop)
        for each, shop in zip(settings, shops, strict=True)
    ]


class _Draft:
    """A document that gives the scenario. Its `_written` sections are no longer as typed."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._whole = scenario, _written_out(scenario)
        self._typed: Document = {}
        self._folder, self._table, self._written = Path(), None, set(_SECTIONS)
        if source := scenario.source:
            with suppress(InputError):  # A file that it names may be gone.
                self._folder = source.path.parent
                self._typed = ScenarioSection.spelled(parse_yaml(source.text, str(source.path)))
                self._table = insert_table(self._typed, self._folder, quiet=True)
                self._written = set()
        while stale := self._stale_sections() - self._written:
            self._written |= stale | (_WORK if stale & _WORK else set())

    def with_keys(self, settings: Mapping[str, object]) -> Scenario:
        document, written, paths = self._document(), set(self._written), dict[str, Key]()
        floor_keys = set(filter(None, map(_floor_key, settings)))
        if floor := self._floor_to_edit(floor_keys):
            document["layout"] = floor
            written.add("layout")
        elif "ring_grid" in floor_keys:
            document["layout"] = self._generator(document.get("layout"))
        # A copy such as J#2 is no name in `jobs`, but a machine that only jobs name may be listed.
        known = {**self._whole, "jobs": None}
        for key, value in settings.items():
            with _about({key: value}):
                document, paths[key] = with_value(
                    ScenarioSection, document, key.strip().split("."), _parsed(value), known
                )
                self._check_exact(paths[key], written)
        for (key, path), (other, more) in combinations(paths.items(), 2):
            if path[: len(more)] == more[: len(path)]:
                raise InputError(f"{shown(key)} and {shown(other)} set the same. Vary one of them.")
        with _about(settings):
            shop = self._read(document, list(paths.values()))
            if written & _WORK and (twins := _beside_copies(shop) - _beside_copies(self._scenario)):
                cause = f"the scenario has only copies of {quoted(min(twins))}."
                raise InputError(f"{cause} {_IN_A_FILE}")
        return shop

    def _stale_sections(self) -> set[str]:
        if self._written.issuperset(_SECTIONS):
            return set()
        try:
            read = _written_out(self._read(self._document(), []))
        except InputError:  # as when it has no floor but the one from --layout
            suspects = ["layout", "fleet", "disturbances", *_SECTIONS]
            return {next(name for name in suspects if name not in self._written)}
        return {n for n in _SECTIONS if _in_order(read.get(n)) != _in_order(self._whole.get(n))}

    def _document(self) -> Document:
        """What the top level says for all machines goes with them, if they are written out."""
        kept = set(_SECTIONS if self._written & _WORK else self._typed) - self._written
        document = {name: value for name, value in self._typed.items() if name in kept}
        return document | {name: self._whole[name] for name in self._written & self._whole.keys()}

    def _read(self, document: Document, paths: Sequence[Key]) -> Scenario:
        scenario, vehicles = self._scenario, None
        if self._table and any(path[0] == "table" for path in paths) and ("jobs",) not in paths:
            document["jobs"] = str(self._table.path)
        table = insert_table(document, self._folder, quiet=True) or self._table
        if ("fleet", "vehicles") in paths and scenario.layout:
            # As with --vehicles, the types share the fleet, and the starts are kept where they fit.
            asked = {"vehicles": document["fleet"].pop("vehicles")}
            vehicles = read_section(FleetSection, asked).vehicles
        details = (vehicles, bool(table), scenario.source)
        return from_document(document, self._folder, scenario.name, None, *details)

    def _floor_to_edit(self, keys: set[str]) -> Document | None:
        """The floor written out, where these keys of it could not be set in what was typed."""
        floor = self._scenario.layout
        if floor is None:
            return None
        if "layout" not in self._written:
            from_file = "file" in LayoutSection.spelled(self._typed.get("layout"))
            if not (from_file and keys - _FLOOR_SOURCES - _REPLACE_THE_FILES):
                return None
        if isinstance(floor, Layout) and "twin_lanes" in keys:
            floor = floor.with_separate_twins()  # Written lanes forget which were a pair.
        document = layout_document(floor) | {"stations": self._whole["layout"]["stations"]}
        for node, key in product(document.get("nodes", {}).values(), keys & _MARKS.keys()):
            node.pop(_MARKS[key], None)
        return document

    def _generator(self, layout: object) -> object:
        """A file that only generates its floor, as `ring-grid` does, gives way to its keys."""
        with suppress(InputError):
            if (own := LayoutSection.spelled(layout)).keys() == {"file"}:
                path = find_file(own["file"], self._folder, BUNDLED, "layout")
                keys = LayoutSection.spelled(parse_yaml(read_text(path, warn=False), str(path)))
                return {"name": path.stem, **keys} if "ring_grid" in keys else layout
        return layout

    def _check_exact(self, path: Key, written: set[str]) -> None:
        """Refuse a key that was folded into other values, which are all that is left of it."""
        section, last = path[0], path[-1]
        if section == "time_unit":
            raise InputError("cases in different units cannot be compared. Vary a time instead.")
        if section == "layout" and section in written and _FLOOR_SOURCES.intersection(path[1:2]):
            raise InputError("this floor is no longer made by that key. Give each as a layout.")
        if section == "table" and written & _WORK:
            raise InputError(f"its jobs are no longer those of a spreadsheet. {_IN_A_FILE}")
        if section == "jobs" and last == "lot" and self._table and self._table.whole_lots:
            raise InputError("the spreadsheet's times are for whole lots. Give them per piece.")
        if section in written and len(path) == 3 and last in ("lot", "changeover"):
            raise InputError(f"its times already hold their {last}. {_IN_A_FILE}")
        timed = {name: self._whole.get(name) for name in written & {*_WORK, "disturbances"}}
        if section == "start" and timed and self._scenario.source:
            raise InputError(f"its dates have become times from the start. {_IN_A_FILE}")
        if last == "count" and (copy := f"{path[1]}#1") in _names(timed):
            raise InputError(f"it names single copies, such as {quoted(copy)}. {_IN_A_FILE}")
        machines = timed.get("machines")
        if section != "machines" and section in MachineSection.model_fields and machines:
            own = machines.values() if isinstance(machines, dict) else ()
            if any(section in machine for machine in own):
                raise InputError(f"its machines have their own. Vary machines.NAME.{section}.")


def _check_effects(draft: _Draft, settings: list[dict[str, object]], shops: list[Scenario]) -> None:
    """Each key must tell two cases apart that are otherwise alike."""
    effects = list(map(_effect, shops))
    for key in settings[0]:
        others = [{k: v for k, v in each.items() if k != key} for each in settings]
        if all(each[key] == settings[0][key] for each in settings):
            without = None
            with warnings_caught(), suppress(InputError):
                without = _effect(draft.with_keys(others[0]))
            if without == effects[0]:
                note = f"{_label({key: settings[0][key]})} changes nothing in this scenario."
                warnings.warn(note, InputWarning, stacklevel=3)
        elif all(effects[n] == effects[others.index(rest)] for n, rest in enumerate(others)):
            raise InputError(
                f"{shown(key)} has no effect here: all its values give the same shop. It may need "
                "another key, as speed needs lanes with lengths, or a narrower one may override it."
            )


def _effect(scenario: Scenario) -> object:
    """All that a run can depend on. Of the fleet, that is what it comes to on this floor."""
    document = to_document(scenario)
    used = {name for job in scenario.jobs for step in job.operations for name in step.machines}
    listed = document["machines"] if isinstance(document["machines"], dict) else {}
    machines = {name: listed.get(name, {}) for name in used}
    if not any(machine.calendar or machine.downtime for machine in scenario.machines):
        steps = (step for job in document["jobs"].values() for step in job.get("operations", ()))
        for owner in (*machines.values(), *steps):
            owner.pop("pausable", None)
    for job in document["jobs"].values():
        if "due" not in job:
            job.pop("weight", None)
    if floor := document.get("layout"):
        floor |= {"name": None, "twin_lanes": getattr(scenario.layout, "twins", None)}
        floor["stations"] = {name: floor["stations"][name] for name in scenario.used_stations}
        for lane in floor.get("lanes", ()):
            lane.pop("length", None)
            lane.pop("max_speed", None)
    specs = [(s.drive_ticks, s.handling, s.clearance, s.battery) for s in scenario.vehicle_specs]
    fleet = specs and (specs, scenario.clock, scenario.energy_scale, scenario.parking)
    return document | {"name": None, "machines": machines, "fleet": fleet}, scenario.lane_capacity


def _written_out(scenario: Scenario) -> Document:
    """Without the stations that copies of a machine have from it, so that they move with it."""
    document = to_document(scenario)
    if floor := document.get("layout"):
        stations = floor["stations"]
        floor["stations"] = {
            name: node
            for name, node in stations.items()
            if name == original(name) or node != stations.get(original(name))
        }
    return document


def _beside_copies(scenario: Scenario) -> set[str]:
    """The machines that are there both as M and as M#1."""
    names = {machine.name for machine in scenario.machines}
    return {name for name in names if f"{name}#1" in names}


def _floor_key(key: str) -> str | None:
    section, _, rest = key.strip().partition(".")
    with suppress(InputError):  # `with_value` says what is wrong with it.
        if ScenarioSection.field(section)[0] == "layout":
            return LayoutSection.field(rest.partition(".")[0])[0]
    return None


def _in_order(data: object) -> object:
    """For comparing: the order of jobs and of vehicle types matters."""
    return [(k, _in_order(v)) for k, v in data.items()] if isinstance(data, dict) else data


def _names(data: object) -> Iterator[object]:
    """Every key and value."""
    if isinstance(data, dict | list):
        for each in [*data, *data.values()] if isinstance(data, dict) else data:
            yield from _names(each)
    else:
        yield data


def _parsed(value: object) -> object:
    if not isinstance(value, str):
        return plain(value)
    if not value.strip():
        raise InputError("the value is empty. Write null to leave the key out.")
    try:
        return parse_yaml(value, "")
    except InputError as error:
        raise InputError(error.message) from None


def _reported(value: object) -> object:
    with suppress(InputError):
        return read_number(value) if isinstance(value, str) else plain(value)
    return value


def _label(settings: Mapping[str, object]) -> str:
    return ", ".join(f"{shown(key)}={shown(value)}" for key, value in settings.items())


@contextmanager
def _about(settings: Mapping[str, object]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{_label(settings)}: {error}", error.key) from None
