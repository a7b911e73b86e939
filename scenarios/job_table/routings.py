"""Gathering a table's rows into jobs and their operations."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from scenarios.job_table.cells import SHORTER, Row, Sheet, Unreadable
from scenarios.job_table.header import Header
from shopweave_base import limits
from shopweave_base.errors import InputError, quoted, shown
from shopweave_base.reading.lines import LinedDict

DASHES = frozenset(("-", "--", "–", "—", "−"))
_CANNOT = DASHES | {"inf", "+inf", ".inf", "infinity", "∞", "n/a", "na"}
_SUMS = ("total", "totals", "sum", "summe", "gesamt")


@dataclass
class Step:
    """An operation, as far as the rows have told it."""

    line: int
    name: str
    sequence: str
    machines: LinedDict = field(default_factory=LinedDict)
    values: LinedDict = field(default_factory=LinedDict)


@dataclass
class Routing:
    """A job, as far as the rows have told it."""

    line: int
    steps: dict[str, Step] = field(default_factory=dict)
    values: LinedDict = field(default_factory=LinedDict)


def gather(sheet: Sheet, header: Header, rows: Iterable[Row]) -> dict[str, Routing]:
    reader = _Reader(sheet, header)
    heading = [cell.casefold() for cell in header.row.cells]
    for row in rows:
        # A printed list repeats its header on every page.
        if [cell.casefold() for cell in row.cells] != heading:
            try:
                reader.read(row)
            except InputError as error:
                raise InputError(error.message, line=row.line) from None
    return reader.routings


class _Reader:
    """An empty job or operation cell continues the one above, as merged cells do."""

    def __init__(self, sheet: Sheet, header: Header) -> None:
        self.sheet, self.header = sheet, header
        self.routings: dict[str, Routing] = {}
        self.job = ""
        self.step: Step | None = None
        self.operations = 0

    def read(self, row: Row) -> None:
        job, name, sequence = (self._cell(row, key) for key in ("job", "operation", "sequence"))
        if job.casefold().rstrip(":") in _SUMS and not name and not sequence:
            return
        self._check_width(row)
        if job and job != self.job:
            self.job, self.step = job, None
            self.routings.setdefault(job, Routing(row.line))
        columns = self.header.columns
        work = self.header.machines or (columns["machine"], columns["time"])
        has_work = name or sequence or any(map(row.text, work))
        if not self.job:
            if has_work:
                raise InputError("this row names no job. Fill in its job.")
            return
        routing = self.routings[self.job]
        for key in ("release", "due", "quantity", "family"):
            if (text := self._cell(row, key)) and text not in DASHES:
                value = text if key == "family" else self._number(row, columns[key])
                self._set(routing.values, key, value, row)
        if has_work:
            self.step = self._step(routing, name, sequence, row)
            self._add_times(self.step, row)
        if self.step and (after := self._cell(row, "after")):
            self._set(self.step.values, "after", after, row)

    def _check_width(self, row: Row) -> None:
        """A cell without a heading is a machine without a name, or half of a decimal."""
        headings = self.header.row
        first = min(self.header.machines, default=len(headings.cells))
        for column in range(first, len(row.cells)):
            if row.cells[column][:1].isdigit() and not headings.text(column):
                raise InputError(
                    f"{quoted(row.cells[column])} stands in a column without a heading. Give it "
                    "one; or, if a comma has split a decimal, write it with a point."
                )

    def _step(self, routing: Routing, name: str, sequence: str, row: Row) -> Step:
        key = sequence or name
        if not key and self.header.columns.keys() & {"operation", "sequence"}:
            if self.step is None or self.header.machines:
                raise InputError(f"job {shown(self.job)}: this row names no operation. Fill it in.")
            return self.step
        if self.step and not sequence and name == self.step.name and not self.header.machines:
            return self.step
        key = key or f"O{len(routing.steps) + 1}"
        if (step := routing.steps.get(key)) is None:
            self.operations += 1
            limits.require_at_most(self.operations, limits.OPERATIONS, "operations", SHORTER)
            step = routing.steps[key] = Step(row.line, name or key, sequence)
        elif self.header.machines or name not in ("", step.name):
            cause = f"operation {quoted(key)} is given twice, here and in row {step.line}."
            raise InputError(f"job {shown(self.job)}: {cause} Rename or remove one.")
        return step

    def _add_times(self, step: Step, row: Row) -> None:
        where = f"job {shown(self.job)}, operation {shown(step.name)}"
        machines = self.header.machines
        cannot = _CANNOT if machines else DASHES
        if not machines:
            for key in ("machine", "time"):
                if not self._cell(row, key):
                    raise InputError(f"{where}: the {key} is empty. Fill it in, or remove the row.")
            machines = {self.header.columns["time"]: self._cell(row, "machine")}
        for column, machine in machines.items():
            if not (text := row.text(column)) or text.casefold() in cannot:
                continue
            if machine in step.machines:
                cause = f"{quoted(machine)} is also in row {step.machines.lines[machine]}."
                way_out = "Remove one, or give a second visit an operation name of its own."
                raise InputError(f"{where}: {cause} {way_out}")
            step.machines[machine] = self._number(row, column)
            step.machines.lines[machine] = row.line

    def _cell(self, row: Row, key: str) -> str:
        text = row.text(self.header.columns.get(key))
        if isinstance(text, Unreadable):
            raise InputError(str(text))
        return text

    def _number(self, row: Row, column: int) -> float:
        text, where = row.cells[column], f"column {quoted(self.header.row.cells[column])}"
        if isinstance(text, Unreadable):
            raise InputError(f"{where}: {text}")
        try:
            return self.sheet.number(text)
        except InputError as error:
            hint = ' If the column is no machine, head it "notes".'
            wordy = column in self.header.machines and text[0].isalpha()
            raise InputError(f"{where}: {error.message}{hint * wordy}") from None

    def _set(self, values: LinedDict, key: str, value: object, row: Row) -> None:
        if values.setdefault(key, value) != value:
            raise InputError(
                f"job {shown(self.job)}: {key} is {shown(value)} here, but {shown(values[key])} "
                f"in row {values.lines[key]}. Give it once, or the same each time."
            )
        values.lines.setdefault(key, row.line)
