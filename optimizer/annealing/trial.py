"""Judging a move by planning only the span of the order that it changes."""

from __future__ import annotations

from optimizer.annealing.graph import Graph, link_before
from optimizer.annealing.paths import lag, plan_task, ready_time, rest_on_resource
from shopweave_base.compiling import Record, Records, inline, inner
from sim.problem.roadmap import NEVER, NONE


@inline
def survey(graph: Graph) -> int:
    """Note where the span cuts each resource. Return the longest path through it as it is."""
    state, longest = graph.state[0], 0
    state.mark += 1
    state.touched = 0
    state.visits += state.last - state.first + 1
    for position in range(state.first, state.last + 1):
        node, task = graph.nodes[graph.order[position]], graph.kept[graph.order[position]]
        longest = max(longest, task.finish + node.rest)
        if task.resource != NONE:
            resource = graph.resources[task.resource]
            if resource.mark != state.mark:
                _touch(graph.resources, state, task.resource, node.previous)
            resource.following = node.next
    return longest


@inline
def longest_path(graph: Graph, limit: int) -> int:
    """The longest path through the span after the move, or NEVER once that is past `limit`."""
    state, draft, kept = graph.state[0], graph.draft, graph.kept
    last, longest = state.last, 0
    for position in range(state.first, last + 1):
        task = previous = graph.new_order[position]
        if draft[task].resource != NONE:
            resource = _meet(graph, draft[task].resource)
            previous, resource.last = resource.last, task
        finish = plan_task(graph, draft, previous, task)
        _add_setup(graph, task, draft[task].setup - kept[task].setup)
        for index in range(graph.nodes[task].successors, graph.nodes[task].options):
            after = graph.lists[index]
            rest = lag(graph, draft, task, after) + graph.nodes[after].tail
            longest = max(longest, finish + rest * (graph.nodes[after].position > last))
        if longest > limit:
            return NEVER
    for index in range(state.touched):
        resource = graph.resources[graph.resources[index].touched]
        previous, following = resource.last, resource.following
        path = draft[previous].finish
        before = graph.nodes[following].previous
        if following < graph.rings:
            path += rest_on_resource(graph, draft, previous, following)
            longest = max(longest, path)
            setup = graph.changes[draft[previous].exit + kept[following].entry]
            _add_setup(
                graph, following, setup - graph.changes[kept[before].exit + kept[following].entry]
            )
        if graph.balance > 0 and graph.resources[index].touched >= graph.machines:
            old = kept[before].finish + rest_on_resource(graph, kept, before, following)
            aim = state.best_makespan - graph.balance
            state.excess += max(0, path - aim) ** 2 - max(0, old - aim) ** 2
    return longest


@inline
def _add_setup(graph: Graph, task: int, change: int) -> None:
    graph.state[0].work += change * (task < graph.operations)
    graph.state[0].driving += change * (task >= graph.operations)


@inline
def accept(graph: Graph) -> None:
    state, nodes = graph.state[0], graph.nodes
    for position in range(state.first, state.last + 1):
        node = nodes[graph.order[position]]
        if graph.kept[graph.order[position]].resource != NONE:
            nodes[node.previous].next = node.next
            nodes[node.next].previous = node.previous
    for position in range(state.first, state.last + 1):
        task = graph.order[position] = graph.new_order[position]
        graph.kept[task] = graph.draft[task]
        if graph.kept[task].resource != NONE:
            link_before(nodes, task, graph.resources[graph.kept[task].resource].following)
    state.heads = state.tails = state.last + 1


@inline
def reject(graph: Graph) -> None:
    state = graph.state[0]
    for position in range(state.first, state.last + 1):
        task = graph.new_order[position] = graph.order[position]
        graph.nodes[task].position = position
        graph.draft[task] = graph.kept[task]


@inner
def plan_to_the_end(graph: Graph) -> None:
    """Give the tasks after the span their finishes under the move, which leaves them stale."""
    state = graph.state[0]
    for position in range(state.last + 1, len(graph.order)):
        task = graph.order[position]
        previous = graph.nodes[task].previous
        if graph.draft[task].resource != NONE:
            resource = graph.resources[graph.draft[task].resource]
            if resource.mark == state.mark and resource.following == task:
                previous = resource.last
        plan_task(graph, graph.draft, previous, task)
    state.visits += len(graph.order) - state.last
    state.heads = state.last + 1


@inner
def totals(graph: Graph) -> tuple[int, int]:
    """The objective and the makespan, once every task has its finish."""
    makespan = tardiness = 0
    for job in range(len(graph.jobs)):
        sink = graph.sinks + job
        finish = graph.draft[sink].finish = ready_time(graph, graph.draft, sink)
        makespan = max(makespan, finish)
        tardiness += graph.jobs[job].weight * max(0, finish - graph.jobs[job].due)
    return tardiness if graph.minimise_tardiness else makespan, makespan


@inline
def _meet(graph: Graph, index: int) -> Record:
    resource, state = graph.resources[index], graph.state[0]
    if resource.mark != state.mark:  # It had no task in the span.
        previous = graph.rings + index
        for position in range(state.first - 1, -1, -1):
            if graph.kept[graph.order[position]].resource == index:
                previous = graph.order[position]
                break
        _touch(graph.resources, state, index, previous)
        resource.following = graph.nodes[previous].next
    return resource


@inline
def _touch(resources: Records, state: Record, index: int, previous: int) -> None:
    resources[index].mark = state.mark
    resources[index].last = previous
    resources[state.touched].touched = index
    state.touched += 1
