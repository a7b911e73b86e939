"""From a graph's times to an order in which the planner can carry them out."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from optimizer.annealing.graph import Graph
from shopweave_base.compiling import Ints
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NONE
from sim.problem.shop import Shop

# How far a timetable lies from the earliest starts towards the latest, and a trip from the first
# moment at which it could start towards the last.
LATENESS = ((0, 1), (0.5, 1), (1, 1), (0, 0.5), (0.5, 0.5), (0, 0))


def latest_finishes(graph: Graph) -> Ints:
    """For each task of a loaded graph, the last finish that makes the objective no worse."""
    nodes, tasks = graph.nodes[: graph.sinks], graph.kept[: graph.sinks]
    latest: Ints = graph.state["deadline"][0] - nodes["rest"]
    if graph.minimise_tardiness:
        latest = np.minimum(latest, nodes["latest"] + tasks["duration"])
    return latest


def in_time_order(graph: Graph, chromosome: Chromosome) -> Chromosome:
    """The same schedule, in which transports claim their windows as they come up."""
    tasks = graph.kept[chromosome.order]
    start = tasks["finish"] - tasks["duration"]
    return chromosome._replace(order=chromosome.order[start.argsort(kind="stable")])


def with_transports(shop: Shop, graph: Graph, transports: Ints) -> Iterator[Ints]:
    """Orders in which to serve a graph without vehicles: the more urgent trips come sooner."""
    operations, kept = graph.order.astype(np.int64), graph.kept[: graph.sinks]
    source, target = shop.source[transports], shop.target[transports]
    trips = shop.operations + transports
    before = np.where(source == NONE, trips, source)
    after = np.where(target == NONE, graph.sinks + shop.job[trips], target)
    carrying = graph.delays[kept["resource"][before], graph.kept["resource"][after]]
    slack = np.zeros(graph.sinks, np.int64)
    slack[operations] = (latest_finishes(graph) - kept["finish"])[operations]
    rank = 2 * graph.nodes["position"]
    for timetable, trip in LATENESS:
        finish = kept["finish"] + timetable * slack
        start, first = (
            finish - kept["duration"],
            finish[before] + shop.wait[before] * (source != NONE),
        )
        last = np.where(target == NONE, first, start[target] - carrying)
        times = np.concatenate([start[operations], first + trip * np.maximum(last - first, 0)])
        ties = np.concatenate([rank[operations], rank[before] + 1])
        yield np.concatenate([operations, trips])[np.lexsort((ties, times))]
