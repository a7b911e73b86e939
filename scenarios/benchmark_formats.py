"""The public benchmark formats: classic, matrix, grid and precedence."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from layouts.layout import LOAD, UNLOAD, Lane, Layout, Node, TravelMatrix, lane_key
from scenarios.scenario import Fleet, Job, Machine, Operation, Scenario
from shopweave_base import limits
from shopweave_base.errors import InputError, quoted
from shopweave_base.limits import require_at_most
from shopweave_base.values import read_number

MATRIX_VEHICLES = 2

_HEADER = re.compile(r"\d+\s+\d+(\s+\d+([.,]\d*)?)?")
_GRID_SIZE = re.compile(r"(\d{1,9})\s*[x×]\s*(\d{1,9})\s*(d?)", re.IGNORECASE)

Options = dict[int, float]  # an operation's time, by the file's number of each machine


class _Lines:
    """The lines that hold something, each read number by number."""

    def __init__(self, text: str) -> None:
        bare = (re.sub(r"#.*|[()]", " ", line).strip() for line in text.split("\n"))
        self.rest = deque((number, line) for number, line in enumerate(bare, 1) if line)
        self.number = 1
        self.words: deque[str] = deque()

    def advance(self, what: str) -> None:
        self.finish()
        if not self.rest:
            raise InputError(f"the file ends before {what}. Is it cut off, or is its header wrong?")
        self.number, line = self.rest.popleft()
        self.words = deque(line.split())

    def finish(self) -> None:
        if self.words:
            raise InputError(f"the line goes on with {quoted(self.words[0])}. Check its counts.")

    def time(self, what: str) -> float:
        if not self.words:
            raise InputError(f"the line ends before {what}. Check its counts.")
        word = self.words.popleft()
        if (number := read_number(word)) < 0:
            raise InputError(f"{what} must be 0 or more, not {word}.")
        return number

    def count(self, what: str, least: int = 0, most: float = limits.NUMBER) -> int:
        number = self.time(what)
        if number % 1 or not least <= number <= most:
            raise InputError(
                f"{what} must be a whole number from {least} to {most:g}, not {number}."
            )
        return int(number)


def read_benchmark(text: str, name: str) -> Scenario | None:
    """The scenario in `text`, or None if that is no benchmark file."""
    first = re.search(r"(?m)^\s*([^#\s][^#\n]*)", text)
    if first is None or not _HEADER.fullmatch(first[1].strip()):
        return None
    lines = _Lines(text)
    try:
        scenario = _read(lines)
        lines.finish()
        if lines.rest:
            lines.advance("")
            raise InputError("the file goes on after its end. Check the counts in the header.")
    except InputError as error:
        raise InputError(error.message, line=None if error.key else lines.number) from None
    return replace(scenario, name=name)


def _read(lines: _Lines) -> Scenario:
    lines.advance("the header")
    second = lines.rest[0][1].split() if lines.rest else []
    if len(lines.words) == 3 and (len(second) == 2 or lines.words[1] == "0"):
        return _precedence(lines)
    is_grid = any(_GRID_SIZE.fullmatch(line) for _, line in lines.rest)
    count = lines.count("the number of jobs", 1, limits.OPERATIONS)
    machines = lines.count("the number of machines", 1, limits.MACHINES)
    vehicles = lines.count("the number of vehicles", 1) if is_grid else MATRIX_VEHICLES
    lines.words.clear()  # Elsewhere, a third number is the mean flexibility.
    chains = [list(_chain(lines, number, None if is_grid else machines)) for number in range(count)]
    first = min(1, *(machine for chain in chains for options in chain for machine in options))
    jobs = tuple(
        Job(f"J{j + 1}", tuple(_operation(n, o, first, [n - 1][:n]) for n, o in enumerate(chain)))
        for j, chain in enumerate(chains)
    )
    if is_grid:
        layout = _grid(lines)
        return Scenario(jobs, _machines(len(layout.stations) - 2), layout, Fleet(vehicles))
    if not lines.rest:
        return Scenario(jobs, _machines(machines))
    return Scenario(jobs, _machines(machines), _matrix(lines, machines), Fleet(vehicles))


def _chain(lines: _Lines, job: int, machines: int | None) -> Iterator[Options]:
    lines.advance(f"job {job + 1}")
    for _ in range(lines.count("the number of operations", 1)):
        yield _options(lines, machines or limits.MACHINES)


def _options(lines: _Lines, last_machine: int) -> Options:
    options: Options = {}
    for _ in range(lines.count("the number of an operation's machines", 1)):
        machine, time = lines.count("a machine", 0, last_machine), lines.time("a time")
        options[machine] = min(time, options.get(machine, time))
    return options


def _operation(index: int, options: Options, first_machine: int, after: list[int]) -> Operation:
    times = {f"M{machine - first_machine + 1}": time for machine, time in options.items()}
    return Operation(f"O{index + 1}", times, tuple(f"O{before + 1}" for before in after))


def _machines(count: int) -> tuple[Machine, ...]:
    return tuple(Machine(f"M{number + 1}") for number in range(count))


def _matrix(lines: _Lines, machines: int) -> TravelMatrix:
    names = (LOAD, *(machine.name for machine in _machines(machines)))
    rows = []
    for source in names:
        lines.advance(f"the travel times from {source}")
        rows.append(tuple(lines.time(f"the travel time to {target}") for target in names))
    return TravelMatrix(names, tuple(rows), {name: name for name in names})


def _grid(lines: _Lines) -> Layout:
    lines.advance("the size of the grid")
    if not (size := _GRID_SIZE.fullmatch(" ".join(lines.words))):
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
    stations = [LOAD, *(machine.name for machine in _machines(len(places) - 2)), UNLOAD]
    return Layout(nodes, tuple(lanes.values()), dict(zip(stations, places, strict=True)), "grid")


def _precedence(lines: _Lines) -> Scenario:
    import networkx as nx

    count = lines.count("the number of operations", 1, limits.OPERATIONS)
    arcs = lines.count("the number of arcs", 0, limits.PRECEDENCES)
    machines = lines.count("the number of machines", 1, limits.MACHINES)
    graph = nx.empty_graph(count, nx.DiGraph)
    for arc in range(arcs):
        lines.advance(f"arc {arc + 1}")
        graph.add_edge(*(lines.count("an operation", 0, count - 1) for _ in range(2)))
    options = []
    for operation in range(count):
        lines.advance(f"operation {operation}")
        options.append(_options(lines, machines - 1))
    jobs = []
    for number, members in enumerate(sorted(map(sorted, nx.weakly_connected_components(graph)))):
        index = {member: place for place, member in enumerate(members)}
        operations = (
            _operation(index[n], options[n], 0, [index[before] for before in graph.pred[n]])
            for n in members
        )
        jobs.append(Job(f"J{number + 1}", tuple(operations)))
    return Scenario(tuple(jobs), _machines(machines))
