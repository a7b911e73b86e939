"""Finding the instances of a benchmark file among its titles and descriptions."""

from __future__ import annotations

import re
from collections import deque

from scenarios.benchmark_formats.job_shop import TABLE_LABEL
from shopweave_base.errors import InputError, quoted, shown, suggestion

Rows = deque[tuple[int, str]]  # each line with its number

_HEADER = re.compile(r"\d{1,9}\s+\d{1,9}(\s+\d+([.,]\d*)?|(\s+\d+){3,4})?")
_NUMBERS = re.compile(r"\d[\d.,]*(\s+\d[\d.,]*)+")
_NAME = re.compile(r"instance\s+(\S+)", re.IGNORECASE)


def find_instances(rows: Rows) -> dict[str, Rows]:
    """Each instance's lines, under the name that its title gives it, or else its number."""
    if rows and _HEADER.fullmatch(rows[0][1]):
        return {"1": rows}
    instances: dict[str, Rows] = {}
    current: Rows | None = None
    name, stray = "", None
    for (number, line), (_, following) in zip(rows, [*rows, (0, "")][1:], strict=False):
        if current is not None and (line[0].isdecimal() or TABLE_LABEL.fullmatch(line)):
            current.append((number, line))
        elif _starts_instance(line, following):
            current = deque([(number, line)])
            instances[name if name and name not in instances else str(len(instances) + 1)] = current
            name = ""
        else:
            current = None
            if found := _NAME.fullmatch(line):
                name = found[1]
            elif _NUMBERS.fullmatch(line):
                stray = stray or number
    if instances and stray:
        cause = "these numbers belong to no instance. Remove them, or the text above them."
        raise InputError(cause, line=stray)
    return instances


def _starts_instance(line: str, following: str) -> bool:
    """A header is shorter than a job's line, which no row of a spreadsheet is."""
    if not _HEADER.fullmatch(line):
        return False
    longer = len(following.split()) > len(line.split()) and _NUMBERS.fullmatch(following)
    return bool(longer or TABLE_LABEL.fullmatch(following))


def choose_instance(instances: dict[str, Rows], wanted: str | None, file: str) -> Rows:
    first = next(iter(instances))
    if wanted is None and len(instances) > 1:
        cause = (
            f"the file holds {len(instances)} instances. Name one, as {shown(file)}#{shown(first)}"
        )
        raise InputError(f"{cause}. {suggestion('', instances)}")
    if wanted is not None and wanted not in instances:
        cause = f"the file has no instance {quoted(wanted)}."
        raise InputError(f"{cause} {suggestion(wanted, instances)}")
    return instances[wanted or first]
