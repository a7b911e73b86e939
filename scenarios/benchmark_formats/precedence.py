"""Shops whose operations form a graph, as Birgin et al. (2014) list them."""

from __future__ import annotations

from scenarios.benchmark_formats.lines import Lines
from scenarios.benchmark_formats.work import numbered_machines, operation, read_options
from scenarios.scenario import Job, Scenario
from shopweave_base import limits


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
