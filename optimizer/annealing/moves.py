"""The moves of the annealing, each drafted about one task."""

from __future__ import annotations

from optimizer.annealing.edits import is_open, reach, reassign, scatter, shift, widen
from optimizer.annealing.fleet_moves import cut_empty_trips
from optimizer.annealing.graph import Graph, arcs, fit_vehicles
from optimizer.annealing.job_moves import shift_job, trade_jobs
from optimizer.annealing.trial import reject
from shopweave_base.compiling import inline
from shopweave_base.rng import Rng, below, uniform
from sim.problem.roadmap import NONE

# The chances of each kind of move, and of each turn within one.
TRADE_JOBS = 0.05
SHIFT_JOB = 0.03
CUT_EMPTY_TRIPS = 0.75
OVERTAKE = 0.4
OVERTAKE_RUNS = 0.25
OVERTAKE_TRIPS = 0.5
TRIPS_TRADE_VEHICLES = 0.7
OVERTAKE_TOGETHER = 0.1
OVERTAKE_FURTHER = 0.5
QUICKER_OF_TWO = 0.3
EXCHANGE_MACHINES = 0.15
EXCHANGE_VEHICLES = 0.5
EXCHANGE_FURTHER = 0.7
EXCHANGE_TO_THE_END = 0.1
LONGEST_EXCHANGE = 1000  # positions
BRING_NEIGHBOURS = 0.4
BRING_FROM_ELSEWHERE = 0.5
SCATTER = 0.7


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
    is_operation = task < graph.operations
    if is_operation:
        draw = uniform(rng)
        if draw < TRADE_JOBS and graph.jobs[node.job].routing != NONE:
            return trade_jobs(graph, rng, task)
        if 1 - draw < SHIFT_JOB and (graph.minimise_tardiness or graph.has_changeovers):
            shift_job(graph, rng, task)
            return True
    elif graph.balance > 0 and uniform(rng) < CUT_EMPTY_TRIPS:
        return cut_empty_trips(graph, rng, task)
    resource = _other_resource(graph, rng, task)
    if resource == graph.kept[task].resource or uniform(rng) < OVERTAKE:
        return _overtake(graph, rng, task)
    if uniform(rng) < (EXCHANGE_MACHINES if is_operation else EXCHANGE_VEHICLES):
        if is_operation:
            _exchange_machines(graph, rng, task, resource)
        else:
            _exchange_vehicles(graph, rng, task, resource)
        return True
    reassign(graph, rng, task, resource)
    if is_operation and graph.has_transports and uniform(rng) < BRING_NEIGHBOURS:
        _bring_neighbours(graph, rng, task)
    if uniform(rng) < SCATTER:
        scatter(graph, rng, task)
    return True


@inline
def _overtake(graph: Graph, rng: Rng, task: int) -> bool:
    """Move a task, or a short run of them, past some of its neighbours on its resource.

    Between changeovers, whole runs of one family may pass each other.
    """
    nodes, state = graph.nodes, graph.state[0]
    forwards = uniform(rng) < 0.5
    runs = graph.has_changeovers and task < graph.operations and uniform(rng) < OVERTAKE_RUNS
    state.mark += 1
    other = nodes[task].next if forwards else nodes[task].previous
    while other < graph.rings and (
        graph.kept[other].entry == graph.kept[task].entry
        if runs
        else uniform(rng) < OVERTAKE_TOGETHER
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
        if not within_run and uniform(rng) > OVERTAKE_FURTHER:
            break
        other = further
    shift(graph, task, nodes[other].position)
    if task < graph.operations and len(graph.resources) > graph.machines:
        for side in range(2):
            if uniform(rng) < OVERTAKE_TRIPS:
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
    if uniform(rng) < TRIPS_TRADE_VEHICLES:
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
    for _ in range((1 + (uniform(rng) < QUICKER_OF_TWO)) if others > 0 else 0):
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
    step = 1 if uniform(rng) < 0.5 else -1
    for _ in range(2 * reach(graph)):
        position += step
        if not 0 <= position < len(graph.order):
            break
        other = graph.order[position]
        if graph.kept[other].resource == machine:
            trades = _may_use(graph, other, own) and uniform(rng) < 0.5
            reassign(graph, rng, other, own if trades else _other_resource(graph, rng, other))
            if uniform(rng) < 0.5:
                break
    reassign(graph, rng, task, machine)


@inline
def _exchange_vehicles(graph: Graph, rng: Rng, task: int, vehicle: int) -> None:
    """Let two vehicles trade all their transports, from here on for a stretch."""
    own, position = graph.kept[task].resource, graph.nodes[task].position
    step = 1 if uniform(rng) < 0.5 else -1
    further = 1.0 if uniform(rng) < EXCHANGE_TO_THE_END else EXCHANGE_FURTHER
    for _ in range(LONGEST_EXCHANGE):
        if not 0 <= position < len(graph.order):
            break
        node = graph.draft[graph.order[position]]
        if node.resource in (own, vehicle):
            node.resource = own + vehicle - node.resource
            widen(graph.state[0], position)
            if graph.order[position] != task and uniform(rng) > further:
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
            if graph.kept[other].resource != own and uniform(rng) > BRING_FROM_ELSEWHERE:
                break
            reassign(graph, rng, other, machine)
