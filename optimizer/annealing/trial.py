"""Judging a move by planning only the span of the order that it changes."""

from __future__ import annotations

from optimizer.annealing.graph import Graph, discard, finish_time, keep, link_before, ready_time
from shopweave_base.compiling import Record, inline
from sim.problem.roadmap import NEVER, NONE
from sim.problem.shop import Shop


@inline
def survey(graph: Graph) -> int:
    """Note where the span cuts each resource. Return the longest path through it as it is."""
    state, longest = graph.state[0], 0
    state.mark += 1
    state.touched = 0
    for position in range(state.first, state.last + 1):
        node = graph.nodes[graph.order[position]]
        longest = max(longest, node.finish - node.duration + node.tail)
        if node.resource != NONE:
            ends = graph.ends[node.resource]
            if ends.mark != state.mark:
                _touch(graph, node.resource, node.previous)
            ends.following = node.next
    return longest


@inline
def longest_path(shop: Shop, graph: Graph, limit: int) -> int:
    """The longest path through the span after the move, or NEVER once that is past `limit`."""
    state, longest = graph.state[0], 0
    last = state.last
    for position in range(state.first, last + 1):
        task = graph.new_order[position]
        node, finish = graph.nodes[task], ready_time(shop, graph, task)
        if node.new_resource != NONE:
            ends = _ends(graph, node.new_resource)
            previous = graph.nodes[ends.last]
            setup = graph.changes[previous.new_exit + node.new_entry]
            finish = finish_time(
                shop,
                graph,
                node.new_resource,
                previous.new_finish,
                setup,
                finish,
                node.new_duration,
            )
            ends.last = task
        node.new_finish = finish
        longest = max(longest, finish)
        for index in range(shop.first_successor[task], shop.first_successor[task + 1]):
            successor = graph.nodes[shop.successors[index]]
            longest = max(longest, finish + successor.tail * (successor.position > last))
        if longest > limit:
            return NEVER
    for index in range(state.touched):
        ends = graph.ends[graph.touched[index]]
        previous, following = graph.nodes[ends.last], graph.nodes[ends.following]
        setup = graph.changes[previous.new_exit + following.entry]
        longest = max(longest, previous.new_finish + setup + following.tail)
    return longest


@inline
def accept(graph: Graph) -> None:
    state, nodes = graph.state[0], graph.nodes
    for position in range(state.first, state.last + 1):
        node = nodes[graph.order[position]]
        if node.resource != NONE:
            nodes[node.previous].next = node.next
            nodes[node.next].previous = node.previous
    for position in range(state.first, state.last + 1):
        task = graph.order[position] = graph.new_order[position]
        keep(nodes[task])
        if nodes[task].resource != NONE:
            link_before(graph, task, graph.ends[nodes[task].resource].following)
    state.heads = state.tails = state.last + 1


@inline
def reject(graph: Graph) -> None:
    state = graph.state[0]
    for position in range(state.first, state.last + 1):
        task = graph.new_order[position] = graph.order[position]
        graph.nodes[task].position = position
        discard(graph.nodes[task])


@inline
def _ends(graph: Graph, resource: int) -> Record:
    ends = graph.ends[resource]
    if ends.mark != graph.state[0].mark:  # It had no task in the span.
        previous = len(graph.order) + resource
        for position in range(graph.state[0].first - 1, -1, -1):
            if graph.nodes[graph.order[position]].resource == resource:
                previous = graph.order[position]
                break
        _touch(graph, resource, previous)
        ends.following = graph.nodes[previous].next
    return ends


@inline
def _touch(graph: Graph, resource: int, previous: int) -> None:
    state, ends = graph.state[0], graph.ends[resource]
    ends.mark = state.mark
    ends.last = previous
    graph.touched[state.touched] = resource
    state.touched += 1
