"""The least that a move can add to the tardiness, which spares planning most moves to the end.

A late job gains at most what its critical path gains where it leaves the span, and if a task
starts after its latest start, some job loses that much. Without planned stops this is a bound.
With them it is an estimate, so every move that it lets through is still planned to the end.
"""

from __future__ import annotations

from optimizer.annealing.graph import Graph
from optimizer.annealing.paths import count_back, lag, latest_free, setup_time
from shopweave_base.compiling import inline, inner
from sim.problem.roadmap import NEVER, NONE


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
