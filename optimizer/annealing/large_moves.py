"""Moves that reach far along the order: those of whole jobs, and those of a busy fleet."""

from __future__ import annotations

from optimizer.annealing.edits import leeway, reach, shift, widen
from optimizer.annealing.graph import Graph, put_on_machine, put_on_vehicle
from shopweave_base.compiling import inline
from shopweave_base.rng import Rng, below, coin, sign
from sim.problem.roadmap import NEVER, NONE

# The transport goes in after another, swaps with it, or takes over from it with all its own
# vehicle's later trips.
INSERT, SWAP, TAKE_OVER = range(3)


@inline
def trade_jobs(graph: Graph, rng: Rng, task: int) -> bool:
    """Trade places and resources, task by task, with a nearby job of the same routing."""
    job = graph.jobs[graph.nodes[task].job]
    partner = _find_partner(graph, rng, task, sign(rng))
    if partner == NONE:
        return False
    for index in range(job.end - job.first):
        own, other = graph.lists[job.first + index], graph.lists[graph.jobs[partner].first + index]
        a, b = graph.nodes[own], graph.nodes[other]
        graph.new_order[a.position], graph.new_order[b.position] = other, own
        a.position, b.position = b.position, a.position
        first, second = graph.kept[other].resource, graph.kept[own].resource
        spare = max(first, second, graph.machines)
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
    for _ in range(graph.parameters.far):
        position += step
        if not 0 <= position < len(graph.order):
            break
        other = graph.order[position]
        job = graph.jobs[graph.nodes[other].job]
        if job.routing == graph.jobs[own].routing and other - graph.lists[job.first] == stage:
            partner = graph.nodes[other].job
            if coin(rng):
                break
    return partner


@inline
def shift_job(graph: Graph, rng: Rng, task: int) -> None:
    """Move a job's tasks along the order: all of them, or those on one side of this one."""
    job, position = graph.jobs[graph.nodes[task].job], graph.nodes[task].position
    distance = (1 + below(rng, 2 * reach(graph))) * sign(rng)
    side = below(rng, 3) - 1
    for index in range(job.end - job.first):
        other = graph.lists[job.end - 1 - index if distance > 0 else job.first + index]
        here = graph.nodes[other].position
        if (here - position) * side >= 0:
            graph.state[0].mark += 1
            shift(graph, other, min(max(here + distance, 0), len(graph.order) - 1))


@inline
def cut_empty_trips(graph: Graph, rng: Rng, task: int) -> bool:
    """Of several places drawn for a transport, take the one with the least empty driving."""
    ends_soon = len(graph.order) - graph.nodes[task].position < 2 * graph.parameters.far
    kind = below(rng, TAKE_OVER + ends_soon)
    other = _best_partner(graph, rng, task, kind)
    if other == NONE:
        return False
    state, nodes, draft = graph.state[0], graph.nodes, graph.draft
    here, there = nodes[task].position, nodes[other].position
    own, vehicle = draft[task].resource, draft[other].resource
    if kind == TAKE_OVER:
        for first, resource in ((task, vehicle), (other, own)):
            while first < graph.rings:
                draft[first].resource = resource
                widen(state, nodes[first].position)
                first = nodes[first].next
        _put_after(graph, task, nodes[other].previous)
        _put_after(graph, other, nodes[task].previous)
        return True
    draft[task].resource = vehicle
    state.mark += 1
    shift(graph, task, there + (kind == INSERT and there < here))
    if kind == SWAP:
        draft[other].resource = own
        state.mark += 1
        shift(graph, other, here)
    return True


@inline
def _best_partner(graph: Graph, rng: Rng, task: int, kind: int) -> int:
    nodes, node = graph.nodes, graph.nodes[task]
    low, high = leeway(graph, task, 2 * reach(graph) if kind == TAKE_OVER else graph.parameters.far)
    best, least = NONE, NEVER
    for _ in range(1 + below(rng, min(graph.parameters.partners, high - low + 1))):
        other = graph.order[low + below(rng, high - low + 1)]
        if other < graph.operations or other == task or graph.kept[other].resource == NONE:
            continue
        neighbour = nodes[other]
        if kind == INSERT:
            added = _via(graph, other, task, neighbour.next) - _empty(graph, other, neighbour.next)
        elif kind == SWAP:
            added = _via(graph, neighbour.previous, task, neighbour.next)
            added += _via(graph, node.previous, other, node.next)
            added -= _via(graph, neighbour.previous, other, neighbour.next)
        else:
            added = _empty(graph, neighbour.previous, task) + _empty(graph, node.previous, other)
            added -= _empty(graph, neighbour.previous, other)
        same = graph.kept[other].resource == graph.kept[task].resource
        idle = (kind == TAKE_OVER and same) or (kind == INSERT and other == node.previous)
        in_time = graph.kept[other].finish >= node.release
        if added < least and in_time and not idle:
            best, least = other, added
    return best


@inline
def _put_after(graph: Graph, task: int, previous: int) -> None:
    if previous < graph.rings and graph.nodes[previous].position > graph.nodes[task].position:
        graph.state[0].mark += 1
        shift(graph, task, graph.nodes[previous].position)


@inline
def _via(graph: Graph, before: int, task: int, after: int) -> int:
    return _empty(graph, before, task) + _empty(graph, task, after)


@inline
def _empty(graph: Graph, before: int, after: int) -> int:
    return int(graph.changes[graph.kept[before].exit + graph.kept[after].entry])
