"""Small random shops on awkward floors, for the soak benchmark and the property tests."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from random import Random

import networkx as nx
import numpy as np

from layouts.layout import LOAD, UNLOAD, Lane, Layout, Node, TravelMatrix
from scenarios.disturbances import Blockage, Disturbances, RandomBlockages, RandomBreakdowns
from scenarios.scenario import Fleet, Job, Machine, Operation, Scenario
from shopweave_base.errors import InputError
from sim.problem.chromosome import NEAREST, Chromosome
from sim.problem.shop import Shop

LANE_FLOORS = ("tree", "one-way ring", "holed grid", "bays only")
FLOORS = (*LANE_FLOORS, "matrix", "none")
FAMILIES = ("a", "b")


def random_shop(chance: Random, floor: str) -> Scenario:
    """A valid shop. Where the floor cannot park the fleet that was drawn, the fleet shrinks."""
    names = [f"M{number}" for number in range(chance.randint(1, 4))]
    layout = _layout(chance, floor, names)
    constrained = chance.random() < 0.3
    machines = tuple(_machine(chance, name) if constrained else Machine(name) for name in names)
    jobs = tuple(_job(chance, f"J{number}", names) for number in range(chance.randint(1, 4)))
    shop = Scenario(jobs, machines, layout, objective=chance.choice(["makespan", "tardiness"]))
    if layout is None:
        return shop
    fleet = Fleet(handling_time=chance.choice([0, 0, 1, 2]))
    if isinstance(layout, Layout):
        fleet = replace(fleet, clearance=chance.choice([None, None, 2, 4]))
    scattered = chance.random() < 0.4
    for vehicles in range(min(chance.randint(2, 6), len(layout.nodes)), 1, -1):
        start = tuple(chance.sample(list(layout.nodes), vehicles)) if scattered else None
        try:
            return replace(shop, fleet=replace(fleet, vehicles=vehicles, start=start))
        except InputError:
            continue
    return replace(shop, fleet=fleet)


def random_disturbances(chance: Random, scenario: Scenario) -> Disturbances:
    """Blockages on up to half the lanes and, at times, breakdowns and noise."""
    breakdowns = RandomBreakdowns(chance.randint(5, 40), (1, 8)) if chance.random() < 0.3 else None
    trouble = Disturbances(breakdowns=breakdowns, noise=chance.choice([0, 0, 0.4]))
    if not isinstance(scenario.layout, Layout):
        return replace(trouble, noise=0.4)
    events = []
    for lane in chance.choices(scenario.layout.lanes, k=chance.randint(0, 3)):
        start = chance.randint(0, 30)
        end, slowdown = start + chance.randint(1, 30), chance.choice([None, None, 2.5])
        events.append(Blockage((lane.source, lane.target), start, end, slowdown))
    blockages = RandomBlockages(
        rate=chance.choice([0.1, 0.25, 0.5]),
        pattern=chance.choice(["once", "recurring", "recurring"]),
        duration=chance.choice([(1, 2), (3, 10)]),
        slowdown=chance.choice([None, None, 3]),
    )
    return replace(trouble, blockages=blockages, events=tuple(events))


def random_chromosome(chance: Random, shop: Shop) -> Chromosome:
    """Any valid chromosome, however foolish."""
    waiting = np.diff(shop.first_predecessor)
    ready, order = np.flatnonzero(waiting == 0).tolist(), []
    while ready:
        task = ready.pop(chance.randrange(len(ready)))
        order.append(task)
        after = shop.successors[shop.first_successor[task] : shop.first_successor[task + 1]]
        waiting[after] -= 1
        ready += after[waiting[after] == 0].tolist()
    machines = [chance.choice(shop.options[a:b].tolist()) for a, b in pairwise(shop.first_option)]
    vehicles = [chance.randrange(NEAREST, len(shop.start_place)) for _ in shop.source]
    return Chromosome(*(np.array(chain, np.int64) for chain in (order, machines, vehicles)))


def _layout(chance: Random, floor: str, machines: list[str]) -> Layout | TravelMatrix | None:
    if floor == "none":
        return None
    graph = _graph(chance, floor)
    names = [str(node) for node in graph]
    ends = [LOAD, UNLOAD] if chance.random() < 0.8 else [LOAD]
    stations = {name: chance.choice(names) for name in [*ends, *machines]}
    if floor == "matrix":
        times = tuple(tuple(chance.randint(0, 6) * (a != b) for b in names) for a in names)
        return TravelMatrix(tuple(names), times, stations)
    depots = [] if floor == "bays only" else [stations[LOAD], *names]
    depots = chance.choices(depots[:1] * len(names) + depots, k=chance.randint(1, 2) * bool(depots))
    nodes = {name: Node(depot=name in depots) for name in names}
    one_way = floor == "one-way ring"
    lanes = [Lane(str(a), str(b), chance.randint(1, 3), one_way=one_way) for a, b in graph.edges]
    for number in range(chance.randint(0, 5) if floor == "bays only" else 0):
        nodes[f"bay{number}"] = Node(parking=True)
        lanes.append(Lane(chance.choice(names), f"bay{number}", 1))
    return Layout(nodes, tuple(lanes), stations)


def _graph(chance: Random, floor: str) -> nx.Graph:
    size = chance.randint(3, 10)
    if floor == "one-way ring":
        return nx.cycle_graph(size, nx.DiGraph)
    if floor != "holed grid":
        return nx.Graph((chance.randrange(node), node) for node in range(1, size))
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(chance.randint(2, 4), 4))
    for _ in range(chance.randint(1, 4)):
        grid.remove_node(chance.choice(sorted(set(grid) - set(nx.articulation_points(grid)))))
    return grid


def _machine(chance: Random, name: str) -> Machine:
    starts = sorted(chance.sample(range(0, 60, 10), chance.randint(0, 2)))
    return Machine(
        name,
        setups={(a, b): chance.randint(0, 3) for a in (None, *FAMILIES) for b in FAMILIES},
        downtime=tuple((start, start + chance.randint(1, 9)) for start in starts),
    )


def _job(chance: Random, name: str, machines: list[str]) -> Job:
    """A job whose operations form any acyclic graph: chains, assemblies and forks."""
    operations: list[Operation] = []
    for number in range(chance.randint(1, 4)):
        able = chance.sample(machines, chance.randint(1, len(machines)))
        after = chance.sample(operations, min(len(operations), chance.choice([0, 1, 1, 2])))
        times = {machine: chance.randint(0, 7) for machine in able}
        operations.append(Operation(f"O{number}", times, tuple(each.name for each in after)))
    release, due = chance.choice([0, 0, 0, 7, 40]), chance.randint(5, 60)
    return Job(name, tuple(operations), release, due, chance.choice(FAMILIES))
