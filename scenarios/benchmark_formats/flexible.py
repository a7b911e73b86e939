"""Flexible job shops: the classic layout, with the floor or setups that may follow, and graphs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from layouts.layout import LOAD, UNLOAD, Lane, Layout, Node, TravelMatrix, lane_key
from scenarios.benchmark_formats.lines import (
    Lines,
    Options,
    chained_jobs,
    numbered_machines,
    operation,
    read_options,
)
from scenarios.scenario import Fleet, Job, Machine, Operation, Scenario
from shopweave_base import limits
from shopweave_base.errors import InputError
from shopweave_base.limits import require_at_most

MATRIX_VEHICLES = 2

GRID_SIZE = re.compile(r"(\d{1,9})\s*[x×]\s*(\d{1,9})\s*(d?)", re.IGNORECASE)

NEVER = 1_000_000  # what the files hold where a machine cannot do one of the two operations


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
        layout = _read_grid(lines)
        return Scenario(jobs, numbered_machines(len(layout.stations) - 2), layout, Fleet(vehicles))
    named = numbered_machines(machines)
    if not lines.rest:
        return Scenario(jobs, named)
    if _has_setups(lines, sum(len(job.operations) for job in jobs), machines):
        return _read_setups(lines, jobs, named)
    return Scenario(jobs, named, _read_matrix(lines, machines), Fleet(vehicles))


def _chain(lines: Lines, job: int, last_machine: int) -> Iterator[Options]:
    lines.advance(f"job {job + 1}")
    for _ in range(lines.count("the number of operations", 1)):
        yield read_options(lines, last_machine)


def _read_matrix(lines: Lines, machines: int) -> TravelMatrix:
    names = (LOAD, *(machine.name for machine in numbered_machines(machines)))
    rows = []
    for source in names:
        lines.advance(f"the travel times from {source}")
        rows.append(tuple(lines.time(f"the travel time to {target}") for target in names))
    return TravelMatrix(names, tuple(rows), {name: name for name in names})


def _read_grid(lines: Lines) -> Layout:
    lines.advance("the size of the grid")
    if not (size := GRID_SIZE.fullmatch(" ".join(lines.words))):
        raise InputError("expected the size of the grid, such as 5x5. Check the number of jobs.")
    lines.words.clear()
    height, width = int(size[1]), int(size[2])
    require_at_most(height * width, limits.NODES, "nodes", "Make the grid smaller.")
    names = {(n // width, n % width): str(n + 1) for n in range(height * width)}
    lines.advance("the nodes of the stations")
    if len(lines.words) < 3:
        raise InputError("expected the nodes of the load station, each machine and unload.")
    places = [str(lines.count("a node", 1, len(names))) for _ in range(len(lines.words))]
    steps = [(0, 1), (1, 0), *[(1, 1), (1, -1)] * bool(size[3])]
    lanes = {
        lane_key(name, other): Lane(name, other, 1)
        for (row, column), name in names.items()
        for down, right in steps
        if (other := names.get((row + down, column + right)))
    }
    if lines.rest:
        lines.advance("")
    known = set(lanes)
    while lines.words:
        ends = [str(lines.count("an end of a removed lane", 1, len(names))) for _ in range(2)]
        if lane_key(*ends) not in known:
            raise InputError(f"the grid has no lane from {ends[0]} to {ends[1]} to remove.")
        lanes.pop(lane_key(*ends), None)
    depots = (places[0], places[-1])
    nodes = {n: Node(x, height - 1 - row, depot=n in depots) for (row, x), n in names.items()}
    stations = [LOAD, *(machine.name for machine in numbered_machines(len(places) - 2)), UNLOAD]
    return Layout(nodes, tuple(lanes.values()), dict(zip(stations, places, strict=True)), "grid")


def _has_setups(lines: Lines, operations: int, machines: int) -> bool:
    """Whether the rest is setups. Travel times are one square, of a side of `machines` + 1."""
    if len(lines.ahead(1)[0]) != operations:
        return False
    if operations != machines + 1:
        return True
    if machines == 1:
        lines.doubts.append("the square after the jobs is read as travel times, not as setups.")
    return machines > 1 and len(lines.rest) >= 2 * operations


def _read_setups(lines: Lines, jobs: tuple[Job, ...], machines: tuple[Machine, ...]) -> Scenario:
    """Each operation becomes a family of its own."""
    jobs = tuple(map(_with_families, jobs))
    steps = [step for job in jobs for step in job.operations]
    machines = tuple(_read_square(lines, machine.name, steps) for machine in machines)
    if any(time >= NEVER for machine in machines for time in machine.setups.values()):
        lines.doubts.append(
            f"a setup of {NEVER} or more lies between two operations that its machine can do. "
            "It is read as a time, and does not forbid that order."
        )
    return Scenario(jobs, machines)


def _with_families(job: Job) -> Job:
    steps = (replace(step, family=f"{job.name}.{step.name}") for step in job.operations)
    return replace(job, operations=tuple(steps))


def _read_square(lines: Lines, machine: str, steps: list[Operation]) -> Machine:
    families = [step.family if machine in step.machines else None for step in steps]
    setups: dict[tuple[str | None, str], float] = {}
    for step, before in zip(steps, families, strict=True):
        lines.advance(f"the setups of {machine} after {step.family}")
        for following in families:
            time = lines.time("a setup time for each operation")
            if time and before and following and before != following:
                setups[before, following] = time
    return Machine(machine, setups)


def read_precedence(lines: Lines) -> Scenario:
    import networkx as nx

    count = lines.count("the number of operations", 1, limits.OPERATIONS)
    arcs = lines.count("the number of arcs", 0, limits.PRECEDENCES)
    machines = lines.count("the number of machines", 1, limits.MACHINES)
    graph = nx.empty_graph(count, nx.DiGraph)
    for arc in range(arcs):
        lines.advance(f"arc {arc + 1}")
        graph.add_edge(*(lines.count("an operation", 0, count - 1) for _ in range(2)))
    options = []
    for number in range(count):
        lines.advance(f"operation {number}")
        options.append(read_options(lines, machines - 1))
    jobs = []
    for number, members in enumerate(sorted(map(sorted, nx.weakly_connected_components(graph)))):
        index = {member: place for place, member in enumerate(members)}
        operations = (
            operation(index[n], options[n], 0, [index[before] for before in graph.pred[n]])
            for n in members
        )
        jobs.append(Job(f"J{number + 1}", tuple(operations)))
    return Scenario(tuple(jobs), numbered_machines(machines))
