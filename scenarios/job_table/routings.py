"""Gathering a table's entries into jobs, and putting each job's operations in order."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import groupby

from scenarios.job_table.table import Entry
from scenarios.job_table.values import JOB_KEYS, Values
from shopweave_base import limits
from shopweave_base.errors import InputError, quoted, shown
from shopweave_base.reading.yaml_text import LinedDict, LinedList
from shopweave_base.sheets import DASHES, SHORTER, Row, is_number, listed

_NUMBERED = re.compile(r"(|op?[ .-]?)([0-9]{1,15})", re.IGNORECASE)
_NOTHING = DASHES | {"none", "[]"}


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


def in_order(routing: Routing) -> list[Step]:
    """By number if all have one (10, 20 or O1, O2), since sheets get sorted by other columns."""
    steps = list(routing.steps.values())
    matches = (_NUMBERED.fullmatch(step.sequence or step.name) for step in steps)
    numbers = [int(match[2]) for match in matches if match]
    if len(numbers) < len(steps):
        return steps
    return [steps[index] for index in sorted(range(len(steps)), key=numbers.__getitem__)]


def operations(job: str, steps: list[Step]) -> LinedList:
    """The operations as a scenario lists them."""
    uses = Counter(step.name for step in steps)
    names = [s.name if uses[s.name] == 1 else f"{s.name} {s.sequence}".strip() for s in steps]
    known: dict[str, list[str]] = {}
    for step, name in zip(steps, names, strict=True):
        known.setdefault(step.sequence, []).append(name)
    # A number cell drops the zeros of 0010.
    known = {key.lstrip("0"): each for key, each in known.items()} | known
    known |= {name: [name] for name in names}
    afters = [_before(step.values.get("after"), known) for step in steps]
    # People mark first operations with a dash, or else by leaving them empty.
    if any(afters) and [] not in afters:
        awaited = {name for after in afters for name in after or ()}
        for step, name, after in zip(steps, names, afters, strict=True):
            if after is None and name not in awaited and awaited <= known.keys():
                raise InputError(
                    f"job {shown(job)}: {quoted(name)} has an empty `after`, and nothing comes "
                    "after it. Name the operation before it, or write - if there is none.",
                    line=step.line,
                )
        afters = [after or [] for after in afters]
    if side_by_side(steps):
        implied = _by_stage(job, steps, names)
        afters = [
            each if after is None else after for after, each in zip(afters, implied, strict=True)
        ]
    entries = LinedList()
    for step, name, after in zip(steps, names, afters, strict=True):
        entries.append(_operation(step, name, after))
        entries.lines.append(step.line)
    return entries


def side_by_side(steps: list[Step]) -> bool:
    """Whether some operations share a number."""
    numbers = [step.sequence for step in steps if step.sequence]
    return len(set(numbers)) < len(numbers)


def _by_stage(job: str, steps: list[Step], names: list[str]) -> list[list[str]]:
    """Each operation waits for all that have the number before its own."""
    afters: list[list[str]] = []
    before: list[str] = []
    for _, group in groupby(range(len(steps)), lambda n: steps[n].sequence or n):
        stage = list(group)
        if len(stage) > 1 and all(is_number(steps[n].name) for n in stage):
            first, second = (steps[n] for n in stage[:2])
            raise InputError(
                f"job {shown(job)}: the operations {first.name} and {second.name} have one "
                "sequence number, so they would run side by side. If they do, give them names; "
                "if not, list the sequence column in `table: {skip: [...]}`.",
                line=second.line,
            )
        afters += [list(before) for _ in stage]
        before = [names[n] for n in stage]
    return afters


def _operation(step: Step, name: str, after: list[str] | None) -> LinedDict:
    entry = LinedDict()
    entry.update(name=name, machines=step.machines)
    if after is not None:
        entry["after"] = after
    if any(setups := set(step.setups.values())):
        entry["setup"] = step.setups if len(setups) > 1 else setups.pop()
    entry.update({key: value for key, value in step.values.items() if key != "after"})
    entry.lines = dict.fromkeys(entry, step.line) | step.values.lines
    return entry


def _before(text: str | None, known: Mapping[str, list[str]]) -> list[str] | None:
    if text is None:
        return None
    if text in known:
        return list(known[text])
    if text.casefold() in _NOTHING:
        return []
    names: list[str] = []
    for piece in listed(text, r"[,;|]"):
        words = re.split(r"[\s+&/]+", piece)
        names += words if piece not in known and set(words) <= known.keys() else [piece]
    return [each for name in names for each in known.get(name, [name])]
