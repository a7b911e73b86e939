"""Judging a move by planning only the span of the order that it changes.

For tardiness, a late job gains at most what its critical path gains where it leaves the span, and
if a task starts after its latest start, some job loses that much. Without planned stops this is a
bound. With them it is an estimate, so every move that it lets through is still planned to the end.
"""

from __future__ import annotations

from optimizer.annealing.graph import Graph, link_before
from optimizer.annealing.heads_tails import (
    count_back,
    lag,
    latest_free,
    plan_task,
    ready_time,
    rest_on_resource,
    setup_time,
)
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


@inline
def mark_late_jobs(graph: Graph) -> None:
    """After `totals`, work out the `via`, `flow` and `latest` of each job's completion."""
    for index in range(len(graph.jobs)):
        sink, job = graph.sinks + index, graph.jobs[index]
        finish, node = graph.draft[sink].finish, graph.nodes[sink]
        node.via = _waits_for(graph, sink, finish)
        node.flow = job.weight * (finish > job.due)
        node.latest = max(finish, job.due)


@inner
def trace_back(graph: Graph, last: int, first: int) -> None:
    """The same for the tasks at the positions from `last` down to `first`."""
    kept, nodes = graph.kept, graph.nodes
    for position in range(last, first - 1, -1):
        task = graph.order[position]
        node, flow, latest = nodes[task], 0, NEVER
        if kept[task].resource != NONE and node.next < graph.rings:
            flow = nodes[node.next].flow * (nodes[node.next].via == NONE)
            latest = latest_free(graph, kept, task, node.next, nodes[node.next].latest)
        for index in range(node.successors, node.options):
            after = graph.lists[index]
            flow += nodes[after].flow * (nodes[after].via == task)
            latest = min(latest, nodes[after].latest - lag(graph, kept, task, after))
        node.via = (
            _waits_for(graph, task, kept[task].finish - kept[task].duration) if flow else NONE
        )
        node.flow = flow
        node.latest = count_back(graph, task, latest, kept[task].duration)
    graph.state[0].visits += last - first


@inline
def _waits_for(graph: Graph, task: int, start: int) -> int:
    """What a task's start waits for: a predecessor, its resource (NONE) or its release (itself)."""
    node, kept = graph.nodes[task], graph.kept
    via, ready = task, node.release
    for index in range(node.predecessors, node.successors):
        before = graph.lists[index]
        arrival = kept[before].finish + lag(graph, kept, before, task)
        if arrival >= ready:
            via, ready = before, arrival
    busy = ready < start and kept[node.previous].finish + kept[task].setup > ready
    return NONE if busy else via


@inner
def least_change(graph: Graph) -> tuple[int, bool]:
    """For a move whose span has been planned: the bound, and whether no late job is affected."""
    state, kept, draft, nodes = graph.state[0], graph.kept, graph.draft, graph.nodes
    gain = loss = overrun = 0
    for position in range(state.first, state.last + 1):
        task = graph.order[position]
        for index in range(nodes[task].successors, nodes[task].options):
            after = graph.lists[index]
            if nodes[after].position > state.last:
                arrival = draft[task].finish + lag(graph, draft, task, after)
                overrun = max(overrun, arrival - nodes[after].latest)
                if nodes[after].via == task:
                    delay = arrival - kept[task].finish - lag(graph, kept, task, after)
                    gain += nodes[after].flow * max(0, -delay)
                    loss += nodes[after].flow * max(0, delay)
    for index in range(state.touched):
        resource = graph.resources[graph.resources[index].touched]
        after, last = resource.following, resource.last
        if after < graph.rings:
            latest = latest_free(graph, draft, last, after, nodes[after].latest)
            overrun = max(overrun, draft[last].finish - latest)
            if nodes[after].via == NONE:
                previous = nodes[after].previous
                delay = draft[last].finish + setup_time(graph, draft, last, after)
                delay -= kept[previous].finish + setup_time(graph, kept, previous, after)
                gain += nodes[after].flow * max(0, -delay)
                loss += nodes[after].flow * max(0, delay)
    state.visits += state.last - state.first
    return max(loss, overrun) - gain, gain == loss == overrun == 0
