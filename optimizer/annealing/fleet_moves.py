"""Moves for a busy fleet: of several places drawn for a trip, the one with least empty driving."""

from __future__ import annotations

from optimizer.annealing.edits import reach, shift, widen
from optimizer.annealing.graph import Graph
from shopweave_base.compiling import inline
from shopweave_base.rng import Rng, below, uniform
from sim.problem.roadmap import NEVER, NONE

# The transport goes in after another, swaps with it, or takes over from it with all its own
# vehicle's later trips.
INSERT, SWAP, TAKE_OVER = range(3)
MOST_DRAWS = 60
FARTHEST = 500  # positions
FAR = 0.5  # the chance that it may go wherever its job allows, and not only nearby


@inline
def cut_empty_trips(graph: Graph, rng: Rng, task: int) -> bool:
    kind = below(rng, 2 + (len(graph.order) - graph.nodes[task].position < 2 * FARTHEST))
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
    far = FARTHEST if kind != TAKE_OVER and uniform(rng) < FAR else 2 * reach(graph)
    low, high = max(0, node.position - far), min(len(graph.order) - 1, node.position + far)
    for index in range(node.predecessors, node.successors):
        low = max(low, nodes[graph.lists[index]].position + 1)
    for index in range(node.successors, node.options):
        high = min(high, nodes[graph.lists[index]].position - 1)
    best, least = NONE, NEVER
    for _ in range(1 + below(rng, min(MOST_DRAWS, high - low + 1))):
        other = graph.order[low + below(rng, high - low + 1)]
        if other < graph.operations or other == task or graph.kept[other].resource == NONE:
            continue
        rival = nodes[other]
        if kind == INSERT:
            added = _via(graph, other, task, rival.next) - _empty(graph, other, rival.next)
        elif kind == SWAP:
            added = _via(graph, rival.previous, task, rival.next)
            added += _via(graph, node.previous, other, node.next)
            added -= _via(graph, rival.previous, other, rival.next)
        else:
            added = _empty(graph, rival.previous, task) + _empty(graph, node.previous, other)
            added -= _empty(graph, rival.previous, other)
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
