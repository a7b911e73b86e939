"""Small random shops on awkward floors, for the soak benchmark and the property tests."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from random import Random

import networkx as nx
import numpy as np

from layouts.layout import LOAD, UNLOAD, Lane, Layout, Node, TravelMatrix
from scenarios.disturbances import (
    Blockage,
    Disturbances,
    Event,
    MachineFailure,
    RandomBlockages,
    RandomBreakdowns,
    VehicleFailure,
)
from scenarios.scenario import Fleet, Job, Machine, Operation, Scenario
from shopweave_base.errors import InputError
from sim.problem.chromosome import NEAREST, Chromosome
from sim.problem.shop import Shop

LANE_FLOORS = ("tree", "one-way ring", "holed grid", "bays only")
FLOORS = (*LANE_FLOORS, "matrix", "none")
FAMILIES = ("a", "b")


def random_shop(rng: Random, floor: str) -> Scenario:
    """A valid shop. Where the floor cannot park the fleet that was drawn, the fleet shrinks."""
    names = [f"M{number}" for number in range(rng.randint(1, 4))]
    layout = _layout(rng, floor, names)
    constrained = rng.random() < 0.3
    machines = tuple(_machine(rng, name) if constrained else Machine(name) for name in names)
    jobs = tuple(_job(rng, f"J{number}", names) for number in range(rng.randint(1, 4)))
    shop = Scenario(jobs, machines, layout, objective=rng.choice(["makespan", "tardiness"]))
    if layout is None:
        return shop
    fleet = Fleet(handling_time=rng.choice([0, 0, 1, 2]))
    if isinstance(layout, Layout):
        fleet = replace(fleet, clearance=rng.choice([None, None, 2, 4]))
    scattered = rng.random() < 0.4
    for vehicles in range(min(rng.randint(2, 6), len(layout.nodes)), 1, -1):
        start = tuple(rng.sample(list(layout.nodes), vehicles)) if scattered else None
        try:
            return replace(shop, fleet=replace(fleet, vehicles=vehicles, start=start))
        except InputError:
            continue
    return replace(shop, fleet=fleet)


def random_disturbances(rng: Random, scenario: Scenario) -> Disturbances:
    """Blockages on up to half the lanes and, at times, breakdowns and noise."""
    breakdowns = RandomBreakdowns(rng.randint(5, 40), (1, 8)) if rng.random() < 0.3 else None
    trouble = Disturbances(breakdowns=breakdowns, noise=rng.choice([0, 0, 0.4]))
    if not isinstance(scenario.layout, Layout):
        return replace(trouble, noise=0.4)
    events = []
    for lane in rng.choices(scenario.layout.lanes, k=rng.randint(0, 3)):
        start = rng.randint(0, 30)
        end, slowdown = start + rng.randint(1, 30), rng.choice([None, None, 2.5])
        events.append(Blockage((lane.source, lane.target), start, end, slowdown))
    blockages = RandomBlockages(
        rate=rng.choice([0.1, 0.25, 0.5]),
        pattern=rng.choice(["once", "recurring", "recurring"]),
        duration=rng.choice([(1, 2), (3, 10)]),
        slowdown=rng.choice([None, None, 3]),
    )
    return replace(trouble, blockages=blockages, events=tuple(events))


def random_failures(rng: Random, scenario: Scenario, since: int = 0) -> tuple[Event, ...]:
    """Machines and vehicles that fail, for a while or for good. Some job may become impossible."""
    events: list[Event] = []
    for _ in range(rng.randint(0, 3)):
        start = since + rng.choice([0, rng.randint(0, 10), rng.randint(0, 40)])
        end = rng.choice([None, start + rng.randint(1, 5), start + rng.randint(1, 60)])
        if scenario.vehicles and (not scenario.machines or rng.random() < 0.5):
            events.append(VehicleFailure(rng.choice(scenario.vehicles), start, end))
        else:
            events.append(MachineFailure(rng.choice(scenario.machines).name, start, end))
    return tuple(events)


def random_chromosome(rng: Random, shop: Shop) -> Chromosome:
    """Any valid chromosome, however foolish."""
    waiting = np.diff(shop.first_predecessor)
    ready, order = np.flatnonzero(waiting == 0).tolist(), []
    while ready:
        task = ready.pop(rng.randrange(len(ready)))
        order.append(task)
        after = shop.successors[shop.first_successor[task] : shop.first_successor[task + 1]]
        waiting[after] -= 1
        ready += after[waiting[after] == 0].tolist()
    machines = [rng.choice(shop.options[a:b].tolist()) for a, b in pairwise(shop.first_option)]
    vehicles = [rng.randrange(NEAREST, len(shop.start_place)) for _ in shop.source]
    return Chromosome(*(np.array(chain, np.int64) for chain in (order, machines, vehicles)))


def _layout(rng: Random, floor: str, machines: list[str]) -> Layout | TravelMatrix | None:
    if floor == "none":
        return None
    graph = _graph(rng, floor)
    names = [str(node) for node in graph]
    ends = [LOAD, UNLOAD] if rng.random() < 0.8 else [LOAD]
    stations = {name: rng.choice(names) for name in [*ends, *machines]}
    if floor == "matrix":
        times = tuple(tuple(rng.randint(0, 6) * (a != b) for b in names) for a in names)
        return TravelMatrix(tuple(names), times, stations)
    depots = [] if floor == "bays only" else [stations[LOAD], *names]
    depots = rng.choices(depots[:1] * len(names) + depots, k=rng.randint(1, 2) * bool(depots))
    nodes = {name: Node(depot=name in depots) for name in names}
    one_way = floor == "one-way ring"
    lanes = [Lane(str(a), str(b), rng.randint(1, 3), one_way=one_way) for a, b in graph.edges]
    for number in range(rng.randint(0, 5) if floor == "bays only" else 0):
        nodes[f"bay{number}"] = Node(parking=True)
        lanes.append(Lane(rng.choice(names), f"bay{number}", 1))
    return Layout(nodes, tuple(lanes), stations)


def _graph(rng: Random, floor: str) -> nx.Graph:
    size = rng.randint(3, 10)
    if floor == "one-way ring":
        return nx.cycle_graph(size, nx.DiGraph)
    if floor != "holed grid":
        return nx.Graph((rng.randrange(node), node) for node in range(1, size))
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(rng.randint(2, 4), 4))
    for _ in range(rng.randint(1, 4)):
        grid.remove_node(rng.choice(sorted(set(grid) - set(nx.articulation_points(grid)))))
    return grid


def _machine(rng: Random, name: str) -> Machine:
    starts = sorted(rng.sample(range(0, 60, 10), rng.randint(0, 2)))
    return Machine(
        name,
        setups={(a, b): rng.randint(0, 3) for a in (None, *FAMILIES) for b in FAMILIES},
        downtime=tuple((start, start + rng.randint(1, 9)) for start in starts),
    )


def _job(rng: Random, name: str, machines: list[str]) -> Job:
    """A job whose operations form any acyclic graph: chains, assemblies and forks."""
    operations: list[Operation] = []
    for number in range(rng.randint(1, 4)):
        able = rng.sample(machines, rng.randint(1, len(machines)))
        after = rng.sample(operations, min(len(operations), rng.choice([0, 1, 1, 2])))
        times = {machine: rng.randint(0, 7) for machine in able}
        operations.append(Operation(f"O{number}", times, tuple(each.name for each in after)))
    release, due = rng.choice([0, 0, 0, 7, 40]), rng.randint(5, 60)
    return Job(name, tuple(operations), release, due, rng.choice(FAMILIES))
