"""Generated shops of each kind that the search meets, from a shift in a hall to a warehouse."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from random import Random

from layouts.layout import LOAD, UNLOAD, Lane, Layout, Node, TravelMatrix
from scenarios.scenario import Fleet, Job, Machine, Operation, Scenario

FAMILIES = 5
LUNCH = (14_400, 16_200)
HALF_HOUR = 1800


def shift(
    seed: int, jobs: int = 48, machines: int = 12, vehicles: int = 4, due_dates: bool = False
) -> Scenario:
    """Five families on a one-way ring with a middle aisle, with changeovers and a lunch break."""
    rng = Random(seed)
    names = [f"W{number + 1}" for number in range(machines)]
    cells: list[list[str]] = []
    rest = names
    while rest:
        size = rng.choice([1, 1, 2])
        cells, rest = [*cells, rest[:size]], rest[size:]
    routings = [
        [(cells[i], rng.randrange(240, 1500, 30)) for i in sorted(rng.sample(range(len(cells)), k))]
        for k in (rng.randint(4, min(7, len(cells))) for _ in range(FAMILIES))
    ]
    families = [f"F{number + 1}" for number in range(FAMILIES)]
    orders = [_order(rng, f"WO{n + 1}", families, routings, jobs * 560) for n in range(jobs)]
    stations = []
    for name in names:
        changeover = rng.choice([0, 0, 0, 180, 300, 480])
        setups: dict[tuple[str | None, str], float] = {
            (a, b): changeover for a in families for b in families if a != b and changeover
        }
        stations.append(Machine(name, setups, (LUNCH,) if rng.random() < 0.6 else ()))
    return Scenario(
        tuple(orders),
        tuple(stations),
        _hall(rng, names),
        Fleet(vehicles, handling_time=25),
        objective="tardiness" if due_dates else "makespan",
        name=f"shift {seed}",
        time_unit="s",
    )


def aisle(seed: int, jobs: int = 20, machines: int = 8, vehicles: int = 8) -> Scenario:
    """One two-way aisle between two depots, with each machine on a spur."""
    way = [f"a{number}" for number in range(machines + 2)]
    nodes = {name: Node(2 * x, 0, depot=name in (way[0], way[-1])) for x, name in enumerate(way)}
    nodes |= {f"s{x}": Node(2 * x, 1) for x in range(1, machines + 1)}
    lanes = [Lane(a, b, 2) for a, b in pairwise(way)]
    lanes += [Lane(f"a{x}", f"s{x}", 1) for x in range(1, machines + 1)]
    stations = {LOAD: way[0], UNLOAD: way[-1]} | {f"M{x}": f"s{x}" for x in range(1, machines + 1)}
    layout = Layout(nodes, tuple(lanes), stations, "aisle")
    return _short_jobs(Random(seed), jobs, layout, Fleet(vehicles, handling_time=1), seed)


def crowd(seed: int, jobs: int = 30, machines: int = 12, vehicles: int = 16) -> Scenario:
    """A grid of 6 × 6 nodes between two depots, with machines on the nodes that vehicles pass."""
    rng, cells = Random(seed), [(x, y) for y in range(6) for x in range(6)]
    name = {cell: str(number + 1) for number, cell in enumerate(cells)}
    nodes = {name[cell]: Node(*cell, depot=cell in (cells[0], cells[-1])) for cell in cells}
    lanes = tuple(
        Lane(name[x, y], name[other], 1)
        for x, y in cells
        for other in ((x + 1, y), (x, y + 1))
        if other in name
    )
    sites = enumerate(rng.sample(cells[1:-1], machines), 1)
    stations = {LOAD: "1", UNLOAD: "36"} | {f"M{number}": name[cell] for number, cell in sites}
    layout = Layout(nodes, lanes, stations, "crowd")
    return _short_jobs(rng, jobs, layout, Fleet(vehicles, handling_time=2), seed)


def job_shop(
    seed: int, jobs: int, steps: int, machines: int, options: int, times: tuple[int, int]
) -> Scenario:
    """A flexible job shop without transport. An operation has up to so many `options`."""
    rng, names = Random(seed), [f"M{number + 1}" for number in range(machines)]
    work = tuple(_chain(rng, f"J{n + 1}", steps, names, options, times) for n in range(jobs))
    return Scenario(work, tuple(map(Machine, names)), name=f"job shop {seed}")


def on_a_matrix(shop: Scenario, seed: int, vehicles: int = 2) -> Scenario:
    """The same work, with 2 to 12 between stations that stand at random on a plane."""
    rng, names = Random(seed), (LOAD, *(machine.name for machine in shop.machines))
    points = [(rng.randint(0, 5), rng.randint(0, 5)) for _ in names]
    times = tuple(
        tuple((2 + abs(x - u) + abs(y - v)) * (i != j) for j, (u, v) in enumerate(points))
        for i, (x, y) in enumerate(points)
    )
    layout = TravelMatrix(names, times, {name: name for name in names})
    return replace(shop, layout=layout, fleet=Fleet(vehicles))


def warehouse(seed: int, parts: int = 420, vehicles: int = 30) -> Scenario:
    """Parts that are only carried, between rows of racks, by vehicles with a bay at one side."""
    rng, width, height = Random(seed), 23, 17
    racks = {(x, y) for y in range(2, height, 4) for x in range(3, width - 3) if x != width // 2}
    name = {(x, y): f"{x},{y}" for y in range(height) for x in range(width) if (x, y) not in racks}
    bays = rng.sample([cell for cell in name if cell[0] in (0, width - 1)], vehicles)
    nodes = {name[cell]: Node(*cell, parking=cell in bays) for cell in name}
    lanes = tuple(
        Lane(name[x, y], name[other], 1)
        for x, y in name
        for other in ((x + 1, y), (x, y + 1))
        if other in name
    )
    shelves = [name[x, y] for x, y in name if (x, y - 1) in racks or (x, y + 1) in racks]
    trips = (rng.sample(shelves, 2) for _ in range(parts))
    jobs = tuple(Job(f"J{n + 1}", (), origin=a, destination=b) for n, (a, b) in enumerate(trips))
    layout = Layout(nodes, lanes, {shelf: shelf for shelf in shelves}, "warehouse")
    fleet = Fleet(vehicles, start=tuple(name[bay] for bay in bays))
    return Scenario(jobs, (), layout, fleet, name=f"warehouse {seed}")


def _order(
    rng: Random,
    name: str,
    families: list[str],
    routings: list[list[tuple[list[str], int]]],
    horizon: int,
) -> Job:
    """One order. The first family assembles two branches."""
    family = rng.randrange(FAMILIES)
    steps, size = routings[family], rng.uniform(0.8, 1.2)
    after = {step: [step - 1] if step else [] for step in range(len(steps))}
    if family == 0:
        after[2], after[3] = [], [1, 2]
    operations = []
    for step, (cell, usual) in enumerate(steps):
        time = 30 * round(usual * size * rng.uniform(0.85, 1.15) * len(cell) / 55)
        times = {machine: time + 60 * rank for rank, machine in enumerate(cell)}
        operations.append(
            Operation(f"op{step + 1}0", times, tuple(f"op{n + 1}0" for n in after[step]))
        )
    release = rng.choice([0, 0, 0, 0, 7200])
    due = release + HALF_HOUR * rng.randint(4, max(4, horizon // HALF_HOUR))
    return Job(name, tuple(operations), release, due, families[family])


def _hall(rng: Random, machines: list[str]) -> Layout:
    columns = max(7, len(machines) // 2 + 1)
    rows = {"S": 6, "M": 20, "N": 34}
    nodes = {f"{row}{x}": Node(6 + 8 * x, y) for row, y in rows.items() for x in range(columns)}
    end = columns - 1
    ring = [f"S{x}" for x in range(columns)] + [f"M{end}"]
    ring += [f"N{x}" for x in range(end, -1, -1)] + ["M0", "S0"]
    lanes = [Lane(a, b, 7 if a[0] == b[0] else 12, one_way=True) for a, b in pairwise(ring)]
    lanes += [Lane(f"M{x}", f"M{x + 1}", 7) for x in range(end)]
    lanes += [Lane("S2", "M2", 12), Lane("M2", "N2", 12)]
    inner = [f"{row}{x}" for row in rows for x in range(1, end) if f"{row}{x}" != "M2"]
    sites = {LOAD: "S0", UNLOAD: "N0"}
    sites |= dict(zip(machines, rng.sample(inner, len(machines)), strict=True))
    bays = {f"P{n}": at for n, at in enumerate(["M0", f"M{end}", f"S{end}", f"N{end}", "S0", "N0"])}
    for name, at in (sites | bays).items():
        x, y = nodes[at].x or 0, nodes[at].y or 0
        beside = (x + (4 if x > 6 else -4), y) if name in bays else (x, y + (4 if y > 20 else -4))
        nodes[f"at {name}"] = Node(*beside, parking=name in bays)
        lanes.append(Lane(at, f"at {name}", 8))
    return Layout(nodes, tuple(lanes), {name: f"at {name}" for name in sites}, "hall")


def _short_jobs(rng: Random, count: int, layout: Layout, fleet: Fleet, seed: int) -> Scenario:
    """Jobs of five operations, each 3 to 15 long on up to three machines."""
    names = [name for name in layout.stations if name not in (LOAD, UNLOAD)]
    jobs = tuple(_chain(rng, f"J{n + 1}", 5, names, 3, (3, 15)) for n in range(count))
    return Scenario(jobs, tuple(map(Machine, names)), layout, fleet, name=f"{layout.name} {seed}")


def _chain(
    rng: Random, name: str, steps: int, machines: list[str], options: int, times: tuple[int, int]
) -> Job:
    operations = (
        Operation(
            f"O{step + 1}",
            {each: rng.randint(*times) for each in rng.sample(machines, rng.randint(1, options))},
            (f"O{step}",) if step else (),
        )
        for step in range(steps)
    )
    return Job(name, tuple(operations))
