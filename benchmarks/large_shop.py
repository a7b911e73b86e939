"""A random shop of any size, on a floor of aisles."""

from __future__ import annotations

import math
import random

from layouts.layout import LOAD, UNLOAD, Lane, Layout, Node
from scenarios.scenario import Fleet, Job, Machine, Operation, Scenario

JOB_LENGTH = 10


def large_shop(
    operations: int = 1000,
    machines: int = 30,
    vehicles: int = 30,
    nodes: int = 5000,
    seed: int = 0,
    times: tuple[int, int] = (20, 100),
    full_grid: bool = False,
) -> Scenario:
    """Jobs of ten operations, every second one an assembly of two branches.

    An operation's time lies within `times` on each of up to three machines. A lane takes 1.
    """
    rng = random.Random(seed)
    names = [f"M{number + 1}" for number in range(machines)]
    jobs = tuple(
        _job(number, min(JOB_LENGTH, operations - first), names, times, rng)
        for number, first in enumerate(range(0, operations, JOB_LENGTH))
    )
    layout = _floor(nodes, names, full_grid, rng)
    return Scenario(jobs, tuple(map(Machine, names)), layout, Fleet(vehicles), name="Large shop")


def _job(
    number: int, length: int, machines: list[str], limits: tuple[int, int], rng: random.Random
) -> Job:
    after = {step: [step - 1] if step else [] for step in range(length)}
    if number % 2 and length > 6:
        after[3], after[6] = [], [2, 5]
    operations = []
    for step in range(length):
        able = rng.sample(machines, min(len(machines), rng.randint(1, 3)))
        times = {machine: rng.randint(*limits) for machine in able}
        operations.append(Operation(f"O{step + 1}", times, tuple(f"O{n + 1}" for n in after[step])))
    return Job(f"J{number + 1}", tuple(operations))


def _floor(count: int, machines: list[str], full_grid: bool, rng: random.Random) -> Layout:
    """A square grid, or rows with a cross aisle at every third column. Two corners are depots."""
    width = math.ceil(math.sqrt(count if full_grid else 2 * count))
    cells = {(n % width, n // width): f"{n % width},{n // width}" for n in range(count)}
    load, *inner, unload = cells.values()
    nodes = {name: Node(x, y, depot=name in (load, unload)) for (x, y), name in cells.items()}
    lanes = tuple(
        Lane(name, cells[neighbour], time=1)
        for (x, y), name in cells.items()
        for neighbour in ([(x + 1, y)] if x % 3 and not full_grid else [(x + 1, y), (x, y + 1)])
        if neighbour in cells
    )
    stations = dict(zip(machines, rng.sample(inner, len(machines)), strict=True))
    return Layout(nodes, lanes, {LOAD: load, UNLOAD: unload, **stations}, name="aisles")
