"""The order of a job's operations, from their rows, their numbers and the `after` column."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from itertools import groupby

from scenarios.job_table.routings import Routing, Step
from shopweave_base.errors import InputError, quoted, shown
from shopweave_base.reading.lines import LinedDict, LinedList
from shopweave_base.sheets.cells import DASHES, is_number, listed

_NUMBERED = re.compile(r"(|op?[ .-]?)([0-9]{1,15})", re.IGNORECASE)
_NOTHING = DASHES | {"none", "[]"}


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
