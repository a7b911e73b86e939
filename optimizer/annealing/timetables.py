"""From a graph's times to an order in which the planner can carry them out."""

from __future__ import annotations

import numpy as np

from optimizer.annealing.graph import Graph
from shopweave_base.compiling import Ints
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NONE
from sim.problem.shop import Shop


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


def serving_order(shop: Shop, graph: Graph, transports: Ints) -> Ints:
    """The order in which to serve a graph without vehicles, with the urgent trips sooner.

    Each operation stands halfway through its slack, and each trip halfway between its operations.
    """
    operations, kept = graph.order.astype(np.int64), graph.kept[: graph.sinks]
    source, target = shop.source[transports], shop.target[transports]
    trips = shop.operations + transports
    before = np.where(source == NONE, trips, source)
    after = np.where(target == NONE, graph.sinks + shop.job[trips], target)
    carrying = graph.delays[kept["resource"][before], graph.kept["resource"][after]]
    finish = kept["finish"].astype(np.float64)
    finish[operations] = (finish + latest_finishes(graph))[operations] / 2
    start, first = finish - kept["duration"], finish[before] + shop.wait[before] * (source != NONE)
    last = np.where(target == NONE, first, np.maximum(first, start[target] - carrying))
    times = np.concatenate([start[operations], (first + last) / 2])
    rank = 2 * graph.nodes["position"]
    ties = np.concatenate([rank[operations], rank[before] + 1])
    order: Ints = np.concatenate([operations, trips])[np.lexsort((ties, times))]
    return order
