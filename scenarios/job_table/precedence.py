"""The order of a job's operations, from their rows, their numbers and the `after` column."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping

from scenarios.job_table.routings import DASHES, Routing, Step
from shopweave_base.errors import InputError, quoted, shown
from shopweave_base.reading.lines import LinedDict, LinedList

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
    known = {step.sequence: name for step, name in zip(steps, names, strict=True)}
    known |= {name: name for name in names}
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
    listed = LinedList()
    for step, name, after in zip(steps, names, afters, strict=True):
        entry = LinedDict()
        entry.update(name=name, machines=step.machines)
        if after is not None:
            entry["after"] = after
        entry.lines = dict.fromkeys(entry, step.line) | step.values.lines
        listed.append(entry)
        listed.lines.append(step.line)
    return listed


def _before(text: str | None, known: Mapping[str, str]) -> list[str] | None:
    if text is None:
        return None
    if text in known:
        return [known[text]]
    if text.casefold() in _NOTHING:
        return []
    names: list[str] = []
    for piece in filter(None, map(str.strip, re.split(r"[,;|]", text))):
        words = re.split(r"[\s+&/]+", piece)
        names += words if piece not in known and set(words) <= known.keys() else [piece]
    return [known.get(name, name) for name in names]
