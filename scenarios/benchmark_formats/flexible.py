"""Flexible job shops in the classic layout, and what follows their jobs."""

from __future__ import annotations

from collections.abc import Iterator

from scenarios.benchmark_formats.floors import GRID_SIZE, read_grid, read_matrix
from scenarios.benchmark_formats.lines import Lines
from scenarios.benchmark_formats.setups import has_setups, read_setups
from scenarios.benchmark_formats.work import Options, chained_jobs, numbered_machines, read_options
from scenarios.scenario import Fleet, Scenario
from shopweave_base import limits

MATRIX_VEHICLES = 2


def fits_flexible(words: list[str]) -> bool:
    """Whether the counts on a job's line add up to its length."""
    counts = [int(word) if word.isdecimal() and len(word) < 10 else 0 for word in words]
    place = 1
    for _ in range(counts[0]):
        if place >= len(counts) or not counts[place]:
            return False
        place += 1 + 2 * counts[place]
    return place == len(counts)


def read_flexible(lines: Lines) -> Scenario:
    is_grid = any(GRID_SIZE.fullmatch(line) for _, line in lines.rest)
    count, machines = lines.size()
    vehicles = lines.count("the number of vehicles", 1) if is_grid else MATRIX_VEHICLES
    lines.words.clear()  # Elsewhere, a third number is the mean flexibility.
    last = limits.MACHINES if is_grid else machines
    jobs = chained_jobs([list(_chain(lines, number, last)) for number in range(count)])
    if is_grid:
        layout = read_grid(lines)
        return Scenario(jobs, numbered_machines(len(layout.stations) - 2), layout, Fleet(vehicles))
    named = numbered_machines(machines)
    if not lines.rest:
        return Scenario(jobs, named)
    if has_setups(lines, sum(len(job.operations) for job in jobs), machines):
        return read_setups(lines, jobs, named)
    return Scenario(jobs, named, read_matrix(lines, machines), Fleet(vehicles))


def _chain(lines: Lines, job: int, last_machine: int) -> Iterator[Options]:
    lines.advance(f"job {job + 1}")
    for _ in range(lines.count("the number of operations", 1)):
        yield read_options(lines, last_machine)
