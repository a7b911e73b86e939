"""Gathering a table's entries into jobs and their operations."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from scenarios.job_table.table import Entry
from scenarios.job_table.values import JOB_KEYS, Values
from shopweave_base import limits
from shopweave_base.errors import InputError, quoted, shown
from shopweave_base.reading.lines import LinedDict
from shopweave_base.sheets.cells import SHORTER, Row


@dataclass
class Step:
    """An operation, as far as the rows have told it."""

    line: int
    name: str
    sequence: str
    machines: LinedDict = field(default_factory=LinedDict)
    setups: dict[str, object] = field(default_factory=dict)
    values: LinedDict = field(default_factory=LinedDict)


@dataclass
class Routing:
    """A job, as far as the rows have told it. Its steps go by their number and name."""

    line: int
    steps: dict[tuple[str, str], Step] = field(default_factory=dict)
    values: LinedDict = field(default_factory=LinedDict)

    @property
    def has_work(self) -> bool:
        return bool(self.steps) or {"from", "to"} <= self.values.keys()


def gather(entries: Iterable[Entry], values: Values) -> dict[str, Routing]:
    reader = _Reader(values)
    for entry in entries:
        with values.table.at(entry.row):
            reader.read(entry)
    return reader.routings


def set_once(job: str, values: LinedDict, key: str, value: object, row: Row) -> None:
    if value is None:
        return
    if values.setdefault(key, value) != value:
        raise InputError(
            f"job {shown(job)}: {key} is {shown(value)} here, but {shown(values[key])} "
            f"in row {values.lines[key]}. Give it once, or the same each time."
        )
    values.lines.setdefault(key, row.line)


class _Reader:
    """An empty job or operation cell continues the one above."""

    def __init__(self, values: Values) -> None:
        self.values, self.table = values, values.table
        self.row_per_machine = "machine" in self.table.columns
        self.routings: dict[str, Routing] = {}
        self.job = ""
        self.step: Step | None = None
        self.operations = 0

    def read(self, entry: Entry) -> None:
        row = entry.row
        if entry.job and entry.job != self.job:
            self.job, self.step = str(entry.job), None
            self.routings.setdefault(self.job, Routing(row.line))
        has_work = entry.operation or entry.sequence or entry.times
        if not self.job:
            if has_work:
                raise InputError("this row names no job. Fill in its job.")
            return
        routing = self.routings[self.job]
        if has_work:
            self.step = self._step(routing, str(entry.operation), str(entry.sequence), row)
            self._add_times(self.step, entry)
        for key in JOB_KEYS:
            set_once(self.job, routing.values, key, self.values.get(row, key), row)
        if self.step:
            set_once(
                self.job, self.step.values, "after", self.table.cell(row, "after") or None, row
            )
            for key in ("wait", "pausable"):
                set_once(self.job, self.step.values, key, self.values.get(row, key), row)

    def _step(self, routing: Routing, name: str, sequence: str, row: Row) -> Step:
        if not name and not sequence:
            if not self.table.columns.keys() & {"operation", "sequence"}:
                name = f"O{len(routing.steps) + 1}"
            elif self.step is None or not self.row_per_machine:
                raise InputError(f"job {shown(self.job)}: this row names no operation. Fill it in.")
        above = self.step if self.row_per_machine else None
        if above and name in ("", above.name) and sequence in ("", above.sequence):
            return above
        key = sequence, name
        if not name:
            key = next((each for each in routing.steps if each[0] == sequence), key)
        if (step := routing.steps.get(key)) is None:
            self.operations += 1
            limits.require_at_most(self.operations, limits.OPERATIONS, "operations", SHORTER)
            step = routing.steps[key] = Step(row.line, name or sequence, sequence)
        elif not self.row_per_machine:
            cause = (
                f"operation {quoted(sequence or name)} is given twice, here and in row {step.line}."
            )
            raise InputError(f"job {shown(self.job)}: {cause} Rename or remove one.")
        elif above and not sequence and not name.isdigit():
            note = (
                f"{quoted(name)} is read as another machine for the operation in row {step.line}."
            )
            line = self.table.options.line(columns={"sequence": "HEADING"})
            way_out = f"If it is a second visit, add a sequence column, or name one: {line}."
            self.table.doubt("again", f"job {shown(self.job)}: {note} {way_out}", row.line)
        return step

    def _add_times(self, step: Step, entry: Entry) -> None:
        for machine, (text, column) in entry.times.items():
            if machine in step.machines:
                where = f"job {shown(self.job)}, operation {shown(step.name)}"
                cause = f"{quoted(machine)} is also in row {step.machines.lines[machine]}."
                way_out = "Remove one, or give a second visit an operation name of its own."
                raise InputError(f"{where}: {cause} {way_out}")
            step.machines[machine] = self.values.time(entry.row, text, column)
            step.machines.lines[machine] = entry.row.line
            step.setups[machine] = self.values.get(entry.row, "setup") or 0
