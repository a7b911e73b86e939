"""The moves of the annealing, each drafted about one task."""

from __future__ import annotations

from optimizer.annealing.edits import is_open, reach, reassign, scatter, shift, widen
from optimizer.annealing.graph import Graph, arcs, fit_vehicles
from optimizer.annealing.large_moves import cut_empty_trips, shift_job, trade_jobs
from optimizer.annealing.move_evaluation import reject
from shopweave_base.compiling import inline
from shopweave_base.rng import Rng, below, coin, sign, uniform
from sim.problem.roadmap import NONE


@inline
def propose(graph: Graph, rng: Rng, task: int) -> bool:
    """Draft a move about a task that has a resource. Return whether there is one."""
    drafted = _draft(graph, rng, task)
    if drafted and graph.is_mixed and not fit_vehicles(graph):
        reject(graph)
        return False
    return drafted


@inline
def _draft(graph: Graph, rng: Rng, task: int) -> bool:
    state, node = graph.state[0], graph.nodes[task]
    state.first = state.last = node.position
    state.work = state.driving = state.excess = 0
    is_operation, odds = task < graph.operations, graph.parameters
    if is_operation and uniform(rng) < odds.whole_jobs:
        if coin(rng):
            if graph.jobs[node.job].routing != NONE:
                return trade_jobs(graph, rng, task)
        elif graph.minimise_tardiness or graph.has_changeovers:
            shift_job(graph, rng, task)
            return True
    if not is_operation and graph.balance > 0 and uniform(rng) > odds.larger:
        return cut_empty_trips(graph, rng, task)
    resource = _other_resource(graph, rng, task)
    if resource == graph.kept[task].resource or uniform(rng) < odds.overtake:
        return _overtake(graph, rng, task)
    if is_operation and uniform(rng) < odds.exchange_machines:
        _exchange_machines(graph, rng, task, resource)
    elif not is_operation and coin(rng):
        _exchange_vehicles(graph, rng, task, resource)
    else:
        reassign(graph, rng, task, resource)
        if is_operation and graph.has_transports and coin(rng):
            _bring_neighbours(graph, rng, task)
        if uniform(rng) > odds.larger:
            scatter(graph, rng, task)
    return True


@inline
def _overtake(graph: Graph, rng: Rng, task: int) -> bool:
    """Move a task, or a few, past some of its neighbours on its resource.

    Between changeovers, whole runs of one family may pass each other.
    """
    nodes, state, forwards = graph.nodes, graph.state[0], coin(rng)
    has_runs = graph.has_changeovers and task < graph.operations
    runs = has_runs and uniform(rng) < graph.parameters.larger
    state.mark += 1
    other = nodes[task].next if forwards else nodes[task].previous
    while other < graph.rings and (
        graph.kept[other].entry == graph.kept[task].entry
        if runs
        else uniform(rng) < graph.parameters.rare
    ):
        nodes[other].mark = state.mark
        other = nodes[other].next if forwards else nodes[other].previous
    if other >= graph.rings:
        return False
    while True:
        further = nodes[other].next if forwards else nodes[other].previous
        if further >= graph.rings:
            break
        within_run = runs and graph.kept[further].entry == graph.kept[other].entry
        if not within_run and coin(rng):
            break
        other = further
    shift(graph, task, nodes[other].position)
    if task < graph.operations and len(graph.resources) > graph.machines:
        for side in range(2):
            if coin(rng):
                _overtake_trips(
                    graph, rng, other if forwards else task, task if forwards else other, side
                )
    return True


@inline
def _overtake_trips(graph: Graph, rng: Rng, early: int, late: int, outbound: int) -> None:
    """Two operations have changed places, and so do the trips that bring or fetch their parts."""
    own, others = arcs(graph.nodes[early], outbound), arcs(graph.nodes[late], outbound)
    if len(own) == 0 or len(others) == 0:
        return
    ahead, behind = graph.lists[own.start], graph.lists[others.start]
    a, b = graph.nodes[ahead], graph.nodes[behind]
    if not (is_open(graph, ahead) and is_open(graph, behind)) or a.position < b.position:
        return
    one, other = graph.kept[ahead].resource, graph.kept[behind].resource
    if NONE in (one, other):
        return
    here, there = a.position, b.position
    graph.state[0].mark += 1
    shift(graph, ahead, there)
    graph.state[0].mark += 1
    shift(graph, behind, max(here, b.position))
    if uniform(rng) > graph.parameters.larger:
        graph.draft[ahead].resource, graph.draft[behind].resource = other, one


@inline
def _other_resource(graph: Graph, rng: Rng, task: int) -> int:
    """Another machine or vehicle, if there is one. Quick machines are drawn more often."""
    own = best = graph.kept[task].resource
    if task >= graph.operations:
        machines, vehicles = graph.machines, len(graph.resources) - graph.machines
        return int(machines + (own - machines + 1 + below(rng, vehicles - 1)) % vehicles)
    first = graph.nodes[task].options
    others = graph.nodes[task].end - first - 1
    for _ in range((1 + (uniform(rng) < graph.parameters.larger)) if others > 0 else 0):
        machine = graph.lists[first + below(rng, others)]
        if machine == own:
            machine = graph.lists[first + others]
        if best == own or graph.modes[task, machine].duration < graph.modes[task, best].duration:
            best = machine
    return int(best)


@inline
def _may_use(graph: Graph, operation: int, machine: int) -> bool:
    """An operation whose machine is settled lists no options."""
    node = graph.nodes[operation]
    return bool(node.options < node.end and graph.modes[operation, machine].duration != NONE)


@inline
def _exchange_machines(graph: Graph, rng: Rng, task: int, machine: int) -> None:
    """Move an operation to a machine, from which one or more that are nearby make way."""
    own, position = graph.kept[task].resource, graph.nodes[task].position
    step = sign(rng)
    for _ in range(2 * reach(graph)):
        position += step
        if not 0 <= position < len(graph.order):
            break
        other = graph.order[position]
        if graph.kept[other].resource == machine:
            trades = _may_use(graph, other, own) and coin(rng)
            reassign(graph, rng, other, own if trades else _other_resource(graph, rng, other))
            if coin(rng):
                break
    reassign(graph, rng, task, machine)


@inline
def _exchange_vehicles(graph: Graph, rng: Rng, task: int, vehicle: int) -> None:
    """Let two vehicles trade all their transports, from here on for a stretch or for good."""
    own, position = graph.kept[task].resource, graph.nodes[task].position
    step = sign(rng)
    to_the_end = uniform(rng) < graph.parameters.rare
    for _ in range(graph.parameters.far):
        if not 0 <= position < len(graph.order):
            break
        node = graph.draft[graph.order[position]]
        if node.resource in (own, vehicle):
            node.resource = own + vehicle - node.resource
            widen(graph.state[0], position)
            may_end = graph.order[position] != task and not to_the_end
            if may_end and uniform(rng) < graph.parameters.larger:
                break
        position += step


@inline
def _bring_neighbours(graph: Graph, rng: Rng, task: int) -> None:
    """The operations before and after follow to the new machine, which saves their transports."""
    own, machine = graph.kept[task].resource, graph.draft[task].resource
    for forwards in range(2):
        other = task
        while len(arcs(graph.nodes[other], forwards)) > 0:
            other = graph.lists[arcs(graph.nodes[other], forwards).start]
            if not is_open(graph, other):
                break
            if other >= graph.operations:
                continue
            if not _may_use(graph, other, machine):
                break
            if graph.kept[other].resource != own and coin(rng):
                break
            reassign(graph, rng, other, machine)
