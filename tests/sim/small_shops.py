"""Shops small enough to solve in one's head, and plans for them spelled out by hand."""

import numpy as np

from layouts.layout import Lane, Layout, Node
from scenarios.disturbances import Blockage, Disturbances
from scenarios.scenario import Fleet, Job, Machine, Operation, Scenario
from sim.checker import check
from sim.problem.chromosome import Chromosome
from sim.running.simulator import Simulator


def floor(lanes, depots="in", **stations):
    """A layout from lanes such as "in-a:2 a>b": two-way or one-way, of time 1 unless given."""
    made = []
    for text in lanes.split():
        ends, _, time = text.partition(":")
        source, target = ends.replace(">", "-").split("-")
        made.append(Lane(source, target, float(time or 1), one_way=">" in ends))
    names = dict.fromkeys(name for lane in made for name in (lane.source, lane.target))
    nodes = {name: Node(depot=name in depots.split()) for name in names}
    return Layout(nodes, tuple(made), {"load": "in", **stations})


def job(name, *steps, **details):
    """A chain of operations O1, O2, ..., each given as its machines' times."""
    operations = [
        Operation(f"O{number}", machines, (f"O{number - 1}",) if number > 1 else ())
        for number, machines in enumerate(steps, 1)
    ]
    return Job(name, tuple(operations), **details)


def shop(layout, *jobs, machines=(), objective="makespan", **fleet):
    used = dict.fromkeys(name for j in jobs for step in j.operations for name in step.machines)
    given = {machine.name: machine for machine in machines}
    machines = tuple(given.get(name, Machine(name)) for name in {**given, **used})
    return Scenario(jobs, machines, layout, Fleet(**fleet), objective=objective)


def in_file_order(simulator, vehicles=None):
    """Job after job, each operation on its first machine; `vehicles` count from 1."""
    arrays, order = simulator.shop, []
    for operation in range(arrays.operations):
        carried = np.arange(len(arrays.source)) + arrays.operations
        leaving = (arrays.source == operation) & (arrays.target < 0)
        order += [*carried[arrays.target == operation], operation, *carried[leaving]]
    vehicles = np.array(vehicles or [1] * len(arrays.source), np.int64) - 1
    return Chromosome(np.array(order), arrays.options[arrays.first_option[:-1]], vehicles)


def run(scenario, vehicles=None, blocked=(), recovery="reroute"):
    """The checked result of the plan in file order; `blocked` holds ("a-b", start, end, ...)."""
    simulator = Simulator(scenario)
    events = tuple(Blockage(tuple(lane.split("-")), *rest) for lane, *rest in blocked)
    chromosome = in_file_order(simulator, vehicles)
    result = simulator.run(chromosome, Disturbances(events=events), 0, recovery)
    assert check(result) == []
    return result


def way(result, vehicle):
    return [visit.node for visit in result.vehicles[vehicle - 1].route]


def arrivals(result, vehicle):
    return [(visit.node, visit.arrive) for visit in result.vehicles[vehicle - 1].route]


def spans(result):
    return [(row.job, row.start, row.end) for row in result.operations]
