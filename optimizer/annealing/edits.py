"""The edits that moves are made of. Each keeps precedence, and widens the span that it changes."""

from __future__ import annotations

from optimizer.annealing.graph import Graph, arcs, put_on_machine, put_on_vehicle
from shopweave_base.compiling import Record, inline
from shopweave_base.rng import Rng, below, uniform
from sim.problem.roadmap import NONE


@inline
def reassign(graph: Graph, rng: Rng, task: int, resource: int) -> None:
    """Give a task another resource. An operation's transports may appear or vanish with that."""
    state, node, draft = graph.state[0], graph.nodes[task], graph.draft
    widen(state, node.position)
    if task >= graph.operations:
        draft[task].resource = resource
        return
    own, vehicles = draft[task].resource, len(graph.resources) - graph.machines
    state.work -= draft[task].duration
    put_on_machine(graph, task, resource)
    state.work += draft[task].duration
    for index in range(node.predecessors, node.options if graph.has_transports else 0):
        other = graph.lists[index]
        site = draft[other].resource
        if vehicles == 0:
            if index < node.successors:
                state.driving += graph.delays[site, resource] - graph.delays[site, own]
            else:
                state.driving += graph.delays[resource, site] - graph.delays[own, site]
        elif is_open(graph, other):
            anew = site == NONE or uniform(rng) < graph.parameters.rare
            state.driving -= draft[other].duration
            put_on_vehicle(graph, other, graph.machines + below(rng, vehicles) if anew else site)
            state.driving += draft[other].duration
            widen(state, graph.nodes[other].position)
            if anew and draft[other].resource != NONE:
                scatter(graph, rng, other)


@inline
def scatter(graph: Graph, rng: Rng, task: int) -> None:
    """Move a task to a random place nearby, mostly one between its neighbours in the job."""
    position, far = graph.nodes[task].position, reach(graph)
    low, high = max(0, position - far), min(len(graph.order) - 1, position + far)
    if uniform(rng) > graph.parameters.larger:
        low, high = leeway(graph, task, far)
    graph.state[0].mark += 1
    shift(graph, task, low + below(rng, high - low + 1))


@inline
def leeway(graph: Graph, task: int, far: int) -> tuple[int, int]:
    """The first and last position within `far` that lie between a task's neighbours in its job."""
    node = graph.nodes[task]
    low, high = max(0, node.position - far), min(len(graph.order) - 1, node.position + far)
    for index in range(node.predecessors, node.successors):
        low = max(low, graph.nodes[graph.lists[index]].position + 1)
    for index in range(node.successors, node.options):
        high = min(high, graph.nodes[graph.lists[index]].position - 1)
    return low, high


@inline
def shift(graph: Graph, task: int, goal: int) -> None:
    """Move a task to `goal`, with the marked ones and all that they may not overtake."""
    nodes, order, lists, carried = graph.nodes, graph.new_order, graph.lists, graph.carried
    state = graph.state[0]
    start = free = nodes[task].position
    step, count, mark = 1 if goal > start else -1, 0, state.mark
    nodes[task].mark = mark
    for position in range(start, goal + step, step):
        other = order[position]
        if nodes[other].mark == mark:
            carried[count] = other
            count += 1
            for index in arcs(nodes[other], step + 1):
                nodes[lists[index]].mark = mark
        else:
            order[free] = other
            nodes[other].position = free
            free += step
    for index in range(count):
        order[free] = carried[index]
        nodes[order[free]].position = free
        free += step
    widen(state, start)
    widen(state, goal)


@inline
def is_open(graph: Graph, node: int) -> bool:
    """Whether a node is a task in the order."""
    return bool(0 <= graph.nodes[node].position < len(graph.order))


@inline
def reach(graph: Graph) -> int:
    """How far in the order is nearby."""
    return min(2 * len(graph.resources), graph.parameters.reach)


@inline
def widen(state: Record, position: int) -> None:
    state.first = min(state.first, position)
    state.last = max(state.last, position)
