"""Job shops (OR-Library, JSPLIB, Taillard), and finding instances among a file's titles."""

from __future__ import annotations

import re
from collections import deque

from scenarios.benchmark_formats.flexible import fits_flexible
from scenarios.benchmark_formats.lines import Lines, Options, chained_jobs, numbered_machines
from scenarios.scenario import Scenario
from shopweave_base.errors import InputError, quoted, shown, suggestion

TABLE_LABEL = re.compile(r"((processing\s+)?times|machines)\s*:?", re.IGNORECASE)

Rows = deque[tuple[int, str]]  # each line with its number

_HEADER = re.compile(r"\d{1,9}\s+\d{1,9}(\s+\d+([.,]\d*)?|(\s+\d+){3,4})?")
_NUMBERS = re.compile(r"\d[\d.,]*(\s+\d[\d.,]*)+")
_NAME = re.compile(r"instance\s+(\S+)", re.IGNORECASE)


def read_job_shop(lines: Lines) -> Scenario | None:
    """The job shop under the header, or None if the lines are those of a flexible shop."""
    jobs, machines = int(lines.words[0]), int(lines.words[1])
    if _has_tables(lines, jobs, machines):
        return _read_tables(lines)
    rows = lines.ahead(jobs)
    flexible = sum(map(fits_flexible, rows))
    regular = all(len(row) == 2 * machines and _visits_each(row[::2], machines) for row in rows)
    if flexible == len(rows):
        if regular and len(lines.rest) == jobs:
            lines.doubts.append(
                "this is read as a flexible shop, but its lines also fit a job shop's pairs of "
                "machine and time. If it is one, write it as a scenario."
            )
        return None
    paired = sum(len(row) % 2 == 0 for row in rows)
    if not regular and (2 * flexible >= len(rows) or 2 * paired <= len(rows)):
        return None
    if not regular:
        _refuse_bare_times(lines, jobs, machines)
        lines.doubts.append(
            "this is read as a job shop, with pairs of machine and time, "
            "though not every job visits each machine once."
        )
    return _read_pairs(lines)


def _visits_each(words: list[str], machines: int) -> bool:
    """Whether the words are all the machines' numbers, from 0 or from 1."""
    numbers = sorted(int(word) if word.isdecimal() and len(word) < 10 else -1 for word in words)
    return len(numbers) == machines and any(
        numbers == list(range(first, first + machines)) for first in (0, 1)
    )


def _refuse_bare_times(lines: Lines, jobs: int, machines: int) -> None:
    shapes = {(len(lines.rest), len(line.split())) for _, line in lines.rest}
    if shapes in ({(jobs, machines)}, {(machines, jobs)}):
        raise InputError(
            "this looks like the times of a flow shop or an open shop, with no machines. "
            "Write a job shop's lines as pairs of machine and time."
        )


def _read_pairs(lines: Lines) -> Scenario:
    jobs, machines = lines.size()
    lines.words.clear()
    chains: list[list[Options]] = []
    for job in range(jobs):
        lines.advance(f"job {job + 1}")
        chains.append([])
        while lines.words:
            machine = lines.count("a machine", 0, machines)
            chains[-1].append({machine: lines.time("a time")})
    return _shop(lines, chains, machines)


def _has_tables(lines: Lines, jobs: int, machines: int) -> bool:
    if lines.rest and TABLE_LABEL.fullmatch(lines.rest[0][1]):
        return True
    rows = lines.ahead(2 * jobs + 1)
    return (
        len(rows) == 2 * jobs
        and all(len(row) == machines for row in rows)
        and all(_visits_each(row, machines) for row in rows[jobs:])
    )


def _read_tables(lines: Lines) -> Scenario:
    jobs, machines = lines.size()
    lines.words.clear()  # Seeds and bounds.
    label = _label(lines)
    if label.startswith("processing"):
        raise InputError(
            "this is Taillard's layout of a flow shop or an open shop, which is not read. "
            'If it is a job shop, head its two tables "Times" and "Machines".'
        )
    if label.startswith("machines"):
        raise InputError("the machines come before the times. Swap the two tables.")
    if not label:
        lines.doubts.append(
            "this is read as a job shop, with a table of times above one of machines. "
            "An open shop looks the same, but would leave the order of operations free."
        )
    times = []
    for job in range(jobs):
        lines.advance(f"the times of job {job + 1}")
        times.append([lines.time("a time") for _ in range(machines)])
    _label(lines)
    chains = []
    for job, row in enumerate(times):
        lines.advance(f"the machines of job {job + 1}")
        chains.append([{lines.count("a machine", 0, machines): time} for time in row])
    return _shop(lines, chains, machines)


def _label(lines: Lines) -> str:
    """Read the heading of a table, if the next line is one."""
    if not lines.rest or not TABLE_LABEL.fullmatch(label := lines.rest[0][1]):
        return ""
    lines.advance("")
    lines.words.clear()
    return label.casefold()


def _shop(lines: Lines, chains: list[list[Options]], machines: int) -> Scenario:
    routes = {tuple(machine for options in chain for machine in options) for chain in chains}
    # With up to three machines, overtaking never shortens a flow shop.
    if len(routes) == 1 and len(chains) > 1 and len(chains[0]) > 3:
        lines.doubts.append(
            "all jobs take one route, as in a flow shop. They may overtake each other here, so "
            "the makespan can be below the optimum of a permutation flow shop."
        )
    return Scenario(chained_jobs(chains), numbered_machines(machines))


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
