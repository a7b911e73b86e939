"""The public benchmark formats, which are told apart by content."""

from __future__ import annotations

import re
import warnings
from dataclasses import replace
from pathlib import Path

from scenarios.benchmark_formats.flexible import read_flexible, read_precedence
from scenarios.benchmark_formats.job_shop import choose_instance, find_instances, read_job_shop
from scenarios.benchmark_formats.lines import Lines
from scenarios.reading.file_kinds import has_own_keys
from scenarios.scenario import Scenario
from shopweave_base.errors import InputError, InputWarning

_OTHER_PROBLEM = re.compile(r"\b(open[ -]?shop|no[ -]wait|blocking)\b", re.IGNORECASE)


def read_benchmark(text: str, file: str | Path, instance: str | None = None) -> Scenario | None:
    """The scenario in `text`, or None if that is no benchmark file."""
    if has_own_keys(text):
        return None
    path, lines = Path(file), Lines(text)
    if not (instances := find_instances(lines.rest)):
        return None
    lines.rest = choose_instance(instances, instance, path.name)
    try:
        scenario = _read(lines)
        lines.finish()
        if lines.rest:
            lines.advance("")
            raise InputError("the file goes on after its end. Check the counts in the header.")
    except InputError as error:
        raise InputError(error.message, line=None if error.key else lines.number) from None
    if other := _OTHER_PROBLEM.search(text):
        lines.doubts.append(
            f'its text says "{other[0]}", but operations keep their order here, and parts may '
            "wait between machines."
        )
    for doubt in lines.doubts:
        warnings.warn(f"{path}: {doubt}", InputWarning, stacklevel=2)
    return replace(scenario, name=f"{path.stem}-{instance}" if instance else path.stem)


def _read(lines: Lines) -> Scenario:
    lines.advance("the header")
    if len(lines.words) == 3:
        has_arcs = [len(row) for row in lines.ahead(1)] == [2]
        return read_precedence(lines) if has_arcs or lines.words[1] == "0" else read_flexible(lines)
    if scenario := read_job_shop(lines):
        return scenario
    if len(lines.words) > 3:
        raise InputError("the header has more than three numbers, but no job shop follows it.")
    return read_flexible(lines)
