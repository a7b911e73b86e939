"""Longest paths through the graph: the earliest finishes before a move, and the tails after it.

Where a function takes `tasks`, those are the graph's `kept` or its `draft`.
"""

from __future__ import annotations

from optimizer.annealing.graph import Graph
from shopweave_base.compiling import Records, inline
from sim.problem.roadmap import NONE
from sim.problem.timing import latest_start, operation_times


@inline
def lag(graph: Graph, tasks: Records, task: int, successor: int) -> int:
    """The least time between two tasks of a job."""
    if not graph.has_lags:
        return 0
    delay = graph.delays[tasks[task].resource, tasks[successor].resource]
    return int(graph.nodes[task].wait + delay)


@inline
def ready_time(graph: Graph, tasks: Records, task: int) -> int:
    node = graph.nodes[task]
    ready = node.release
    for index in range(node.predecessors, node.successors):
        before = graph.lists[index]
        ready = max(ready, tasks[before].finish + lag(graph, tasks, before, task))
    return int(ready)


@inline
def setup_time(graph: Graph, tasks: Records, previous: int, task: int) -> int:
    setup = graph.changes[tasks[previous].exit + tasks[task].entry]
    if graph.has_own_setups and task < graph.operations:
        setup += graph.modes[task, tasks[task].resource].setup
    return int(setup)


@inline
def plan_task(graph: Graph, tasks: Records, previous: int, task: int) -> int:
    """Set and return the finish of a task, which follows `previous` if it has a resource."""
    own, ready = tasks[task], ready_time(graph, tasks, task)
    if own.resource == NONE:
        own.setup, own.finish = 0, ready
        return ready
    own.setup, free = setup_time(graph, tasks, previous, task), tasks[previous].finish
    if graph.hours.has_stops and task < graph.operations:
        pausable = graph.modes[task, own.resource].pausable
        _, _, own.finish = operation_times(
            graph.hours, own.resource, free, own.setup, ready, own.duration, pausable
        )
    else:
        own.finish = max(ready, free + own.setup) + own.duration
    return int(own.finish)


@inline
def count_back(graph: Graph, task: int, deadline: int, work: int) -> int:
    """The latest start of a task's setup or work that ends by `deadline`."""
    if graph.hours.has_stops and task < graph.operations:
        machine = graph.kept[task].resource
        pausable = graph.modes[task, machine].pausable
        return latest_start(graph.hours, machine, deadline, work, pausable)
    return deadline - work


@inline
def latest_free(graph: Graph, tasks: Records, previous: int, task: int, start: int) -> int:
    """When `previous` must end, for the next task on its resource to begin at `start`."""
    setup = setup_time(graph, tasks, previous, task)
    if graph.hours.has_stops and setup > 0:
        return count_back(graph, task, start, setup)
    return start - setup


@inline
def rest_on_resource(graph: Graph, tasks: Records, previous: int, task: int) -> int:
    """The longest path from the end of `previous` through the next task on its resource."""
    deadline = graph.state[0].deadline
    start = deadline - graph.nodes[task].tail
    return int(deadline - latest_free(graph, tasks, previous, task, start))


@inline
def extend_heads(graph: Graph, end: int) -> None:
    """Make the finishes hold before the position `end`."""
    state = graph.state[0]
    for position in range(state.heads, end):
        task = graph.order[position]
        graph.draft[task].finish = plan_task(graph, graph.kept, graph.nodes[task].previous, task)
        graph.draft[task].setup = graph.kept[task].setup
    state.visits += end - state.heads
    state.heads = end


@inline
def extend_tails(graph: Graph, start: int) -> None:
    """Make the tails hold from the position `start`."""
    state, kept = graph.state[0], graph.kept
    for position in range(state.tails - 1, start - 1, -1):
        task = graph.order[position]
        node, rest = graph.nodes[task], 0
        if kept[task].resource != NONE:
            rest = rest_on_resource(graph, kept, task, node.next)
        for index in range(node.successors, node.options):
            after = graph.lists[index]
            rest = max(rest, lag(graph, kept, task, after) + graph.nodes[after].tail)
        latest = count_back(graph, task, state.deadline - rest, kept[task].duration)
        node.rest = rest
        node.tail = state.deadline - latest
    state.visits += state.tails - start
    state.tails = start


@inline
def sort_by_time(graph: Graph, lateness: int) -> None:
    """Order the tasks by start: the earliest at a `lateness` of 0, and the latest at 8.

    Tasks that can trade places then stand close together, so moves span little.
    """
    nodes, order, keys = graph.nodes, graph.order, graph.carried
    for position in range(len(order)):
        task = order[position]
        start = graph.kept[task].finish - graph.kept[task].duration
        keys[task] = (8 - lateness) * start - lateness * nodes[task].tail
    gap = len(order)
    while gap > 1:  # Shell's sort, which needs no memory. Ties keep their order.
        gap = gap // 6 | 1
        for end in range(gap, len(order)):
            task, position = order[end], end
            rank = (keys[task], nodes[task].position)
            while position >= gap:
                other = order[position - gap]
                if (keys[other], nodes[other].position) < rank:
                    break
                order[position] = other
                position -= gap
            order[position] = task
    for position in range(len(order)):
        graph.new_order[position] = order[position]
        nodes[order[position]].position = position
