"""Moves of whole jobs, which change a job's priority on all its machines at once."""

from __future__ import annotations

from optimizer.annealing.edits import reach, shift, widen
from optimizer.annealing.graph import Graph, put_on_machine, put_on_vehicle
from shopweave_base.compiling import inline
from shopweave_base.rng import Rng, below, uniform
from sim.problem.roadmap import NONE

TRADE_FURTHER = 0.4
TRADE_ALL = 0.5
# How far these moves go, as multiples of the usual reach.
TRADE_REACH = 4
SHIFT_REACH = 2


@inline
def trade_jobs(graph: Graph, rng: Rng, task: int) -> bool:
    """Trade places and resources with a nearby job of the same routing.

    Either all tasks trade, or those that make one of the two jobs the earlier at every step.
    """
    job, step = graph.jobs[graph.nodes[task].job], 1 if uniform(rng) < 0.5 else -1
    partner = _find_partner(graph, rng, task, step)
    if partner == NONE:
        return False
    everywhere = uniform(rng) < TRADE_ALL
    for index in range(job.end - job.first):
        own, other = graph.lists[job.first + index], graph.lists[graph.jobs[partner].first + index]
        a, b = graph.nodes[own], graph.nodes[other]
        first, second = graph.kept[own].resource, graph.kept[other].resource
        trades = everywhere or (b.position - a.position) * step > 0
        if trades:
            graph.new_order[a.position], graph.new_order[b.position] = other, own
            a.position, b.position = b.position, a.position
            first, second = second, first
        spare = max(first, second, graph.machines)
        if trades or own >= graph.operations:
            for each, resource in ((own, first), (other, second)):
                widen(graph.state[0], graph.nodes[each].position)
                if each < graph.operations:
                    put_on_machine(graph, each, resource)
                else:  # A job's operations come first, so the ends of its trips are settled.
                    put_on_vehicle(graph, each, spare if resource == NONE else resource)
    return True


@inline
def _find_partner(graph: Graph, rng: Rng, task: int, step: int) -> int:
    """A job of the same routing whose matching operation comes soon after this one, or before."""
    own, position, partner = graph.nodes[task].job, graph.nodes[task].position, NONE
    stage = task - graph.lists[graph.jobs[own].first]
    for _ in range(TRADE_REACH * reach(graph)):
        position += step
        if not 0 <= position < len(graph.order):
            break
        other = graph.order[position]
        job = graph.jobs[graph.nodes[other].job]
        if job.routing == graph.jobs[own].routing and other - graph.lists[job.first] == stage:
            partner = graph.nodes[other].job
            if uniform(rng) > TRADE_FURTHER:
                break
    return partner


@inline
def shift_job(graph: Graph, rng: Rng, task: int) -> None:
    """Move a job's tasks along the order: all of them, or those on one side of this one."""
    job, position = graph.jobs[graph.nodes[task].job], graph.nodes[task].position
    distance = (1 + below(rng, SHIFT_REACH * reach(graph))) * (1 if uniform(rng) < 0.5 else -1)
    side = below(rng, 3) - 1
    for index in range(job.end - job.first):
        other = graph.lists[job.end - 1 - index if distance > 0 else job.first + index]
        here = graph.nodes[other].position
        if (here - position) * side >= 0:
            graph.state[0].mark += 1
            shift(graph, other, min(max(here + distance, 0), len(graph.order) - 1))
