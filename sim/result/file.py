"""result.json: a result with its scenario, which needs no other file."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from scenarios.reading.document import from_document
from scenarios.scenario import Scenario
from scenarios.writing import to_document
from shopweave_base.atomic import write_atomically
from shopweave_base.errors import InputError
from shopweave_base.limits import FILE_BYTES
from shopweave_base.text import read_text
from sim.result.document import from_json, json_text, line_of, to_json
from sim.result.model import Result

FORMAT = 2
DEFAULT_TICK = "default_time_step"
WAY_OUT = "Run the scenario again to get a new result.json."


def write_result(result: Result, path: str | Path) -> None:
    """The scenario always states its tick, so that no later default can change the run."""
    document, scenario = (
        {"format": _format(result), **to_json(result, without="scenario")},
        result.scenario,
    )
    if scenario.time_step is None:
        document[DEFAULT_TICK] = True
    document["scenario"] = to_document(scenario) | {"time_step": scenario.clock.time(1)}
    write_atomically(path, json_text(document))


def _format(result: Result) -> int:
    """A reader of format 1 would miss abandoned work and later legs, and replay from time 0."""
    arcs = {(trip.job, trip.after, trip.before) for trip in result.transports}
    carried_on = result.recovery and (
        len(arcs) < len(result.transports) or any(t.source == t.target for t in result.transports)
    )
    return FORMAT if result.replans or result.abandoned or carried_on else 1


def read_result(path: str | Path) -> Result:
    """A saved result, which may yet break the rules: that is for the checker to say."""
    file = Path(path)
    text = read_text(file, _size_limit(file))
    try:
        return _result(_parse(text))
    except InputError as error:
        line = error.line or line_of(text, error.key)
        raise InputError(error.message, error.key, str(path), line) from None


def _size_limit(path: Path) -> int:
    """A long run has no limit on its rows, so a file that begins as ours do may be of any size."""
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                if re.match(rb'\s*\{\s*"format"', file.read(64)):
                    return max(FILE_BYTES, path.stat().st_size)
    return FILE_BYTES


def _parse(text: str) -> dict[str, Any]:
    if not text.lstrip().startswith("{"):
        cause = "this is not a result file" if text.strip() else "the file is empty"
        raise InputError(f"{cause}. Name the result.json that a run wrote.")
    try:
        document: dict[str, Any] = json.loads(text)
    except json.JSONDecodeError as error:
        cut_off = error.pos >= len(text.rstrip()) or not text.rstrip().endswith("}")
        cause = "is cut off" if cut_off else f"is not valid JSON: {error.msg}"
        raise InputError(f"the result file {cause}. {WAY_OUT}", line=error.lineno) from None
    except (RecursionError, ValueError):
        cause = "this is not a result file: it is nested too deeply, or has an endless number."
        raise InputError(f"{cause} {WAY_OUT}") from None
    return document


def _result(document: dict[str, Any]) -> Result:
    version = document.get("format")
    if isinstance(version, int | float) and version > FORMAT:
        cause = f"the file has format {version}, and this Shopweave reads up to format {FORMAT}."
        raise InputError(f"{cause} Upgrade Shopweave to open it.", ("format",))
    for key, study in (("cases", "stress test"), ("algorithms", "comparison")):
        if key in document and "operations" not in document:
            cause = f"this is the summary of a {study}, not of one run."
            raise InputError(f"{cause} Open the report.html beside it, or name a run's result.")
    if version is True or version not in range(1, FORMAT + 1):
        cause = 'this is not a result file: it lacks "format": 1.'
        raise InputError(f"{cause} Name the result.json that a run wrote.")
    if not isinstance(document.get("scenario"), dict):
        raise InputError(f'the file has no "scenario", which its rows refer to. {WAY_OUT}')
    try:
        scenario = _scenario(document)
    except InputError as error:
        raise InputError(f"in its scenario: {error.message}", ("scenario", *error.key)) from None
    try:
        return from_json(document, scenario)
    except InputError as error:
        raise InputError(f"{error.message}. {WAY_OUT}", error.key) from None


def _scenario(document: dict[str, Any]) -> Scenario:
    """On the tick of the run. The first release stated none, and went by typed times alone."""
    saved = dict(document["scenario"])
    stated = saved.pop("time_step", None) if document.get(DEFAULT_TICK) is True else None
    scenario = from_document(saved)
    if stated is None:
        stated = scenario.time_step or scenario.typed_clock.time(1)
    return scenario if stated == scenario.clock.time(1) else replace(scenario, time_step=stated)
