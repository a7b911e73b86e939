"""Moves at one temperature, tried in sweeps along the order so that few finishes go stale."""

from __future__ import annotations

import math

from optimizer.annealing.graph import Graph, link_before, put_on_machine, put_on_vehicle
from optimizer.annealing.heads_tails import extend_heads, extend_tails, sort_by_time
from optimizer.annealing.move_evaluation import (
    accept,
    least_change,
    longest_path,
    mark_late_jobs,
    plan_to_the_end,
    reject,
    survey,
    totals,
    trace_back,
)
from optimizer.annealing.moves import propose
from shopweave_base.compiling import inline, inner, kernel
from shopweave_base.rng import Rng, below, uniform
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NEVER, NONE


@kernel
def sweep(
    graph: Graph, rng: Rng, temperature: float, picks: int, best: Chromosome, loads: bool
) -> tuple[int, int]:
    """Go on for `picks` tasks. Return how many moves were tried, and how many led uphill.

    It `loads` the graph with `best` first, if told to. That must name its vehicles.
    """
    tasks, state, odds = len(graph.order), graph.state[0], graph.parameters
    tried = uphill = 0
    if loads:
        _load(graph, best)
    for _ in range(picks if tasks > 0 else 0):
        if state.pick == 0:
            _review(graph, best)
            sort_by_time(graph, below(rng, 9) * (not graph.minimise_tardiness))
        stray = below(rng, 2 * odds.picks_a_task - 1) + 1 - odds.picks_a_task
        state.first = state.last = min(max(state.pick // odds.picks_a_task + stray, 0), tasks - 1)
        state.pick = state.pick + 1 if state.pick + 1 < odds.picks_a_task * tasks else 0
        task = graph.order[state.first]
        if graph.kept[task].resource == NONE:
            continue
        _freshen(graph)
        if _has_slack(graph, task, temperature) and uniform(rng) > odds.uncritical:
            continue
        if propose(graph, rng, task):
            tried += 1
            uphill += _judge(graph, -temperature * math.log(1 - uniform(rng)), best)
    _review(graph, best)
    return tried, uphill


@inline
def _load(graph: Graph, chromosome: Chromosome) -> None:
    state = graph.state[0]
    for ring in range(graph.rings, len(graph.nodes)):
        graph.nodes[ring].previous = graph.nodes[ring].next = ring
    for operation in range(graph.operations):
        put_on_machine(graph, operation, chromosome.machines[operation])
        graph.kept[operation] = graph.draft[operation]
    for position in range(len(graph.order)):
        task = graph.order[position] = graph.new_order[position] = chromosome.order[position]
        graph.nodes[task].position = position
        if task >= graph.operations:
            vehicle = graph.machines + chromosome.vehicles[task - graph.operations]
            put_on_vehicle(graph, task, vehicle)
            graph.kept[task] = graph.draft[task]
        if graph.kept[task].resource != NONE:
            link_before(graph.nodes, task, graph.rings + graph.kept[task].resource)
    state.heads = state.pick = 0
    state.tails = len(graph.order)
    state.best_objective = 4 * NEVER


@inline
def _has_slack(graph: Graph, task: int, temperature: float) -> bool:
    state, node = graph.state[0], graph.nodes[task]
    if graph.minimise_tardiness and state.objective > 0:
        return bool(node.flow == 0)
    return bool(state.makespan - graph.kept[task].finish - node.rest > temperature)


@inline
def _judge(graph: Graph, allowance: float, best: Chromosome) -> bool:
    """Keep the drafted move if it costs at most `allowance`. Return whether it led uphill."""
    state, odds = graph.state[0], graph.parameters
    _freshen(graph)
    before = survey(graph)
    limit = before + odds.slack_spent * max(0, state.makespan - before) + allowance
    may_pay_later = graph.minimise_tardiness or graph.balance > 0
    after = longest_path(graph, NEVER if may_pay_later else math.floor(limit - _added_load(graph)))
    load = _added_load(graph)
    objective, penalty = after, 0
    # Past the deadline, a planned stop can turn a small delay into a long one.
    in_doubt = graph.hours.has_stops and after > max(before, state.deadline)
    if graph.minimise_tardiness:
        change, unaffected = least_change(graph)
        objective, penalty = state.objective, odds.tardiness_weight * change
        in_doubt = not unaffected
    if in_doubt and after + penalty + load <= limit:
        plan_to_the_end(graph)
        objective, makespan = totals(graph)
        penalty = odds.tardiness_weight * (objective - state.objective) * graph.minimise_tardiness
        after = makespan if after > state.deadline else after
    if after + penalty + load > limit:
        reject(graph)
        return False
    accept(graph)
    level = before - load if graph.balance > 0 else max(before, state.makespan)
    if in_doubt or _guess_score(graph, before, after, objective):
        _review(graph, best)
    return bool(after + penalty > level)


@inline
def _added_load(graph: Graph) -> float:
    """Work that a move adds must be done somewhere, even if no path grows by it yet."""
    state = graph.state[0]
    work = (state.work + graph.trip_weight * state.driving) / len(graph.resources)
    return float(graph.work_weight * work + state.excess / max(1, 2 * graph.balance))


@inline
def _guess_score(graph: Graph, before: int, after: int, objective: int) -> bool:
    """A path that avoids the span may be longer still. Return whether it pays to make sure."""
    state = graph.state[0]
    if after <= state.makespan and before < state.makespan:
        return False
    state.objective, state.makespan = objective, after
    leads = after < before and (objective, after) < (state.best_objective, state.best_makespan)
    # On a large shop, reviews must not take more of the time than the moves between them.
    is_due = state.visits - state.reviewed > len(graph.order) - 2 * graph.parameters.far
    return bool(leads and is_due)


@inline
def _freshen(graph: Graph) -> None:
    state = graph.state[0]
    if state.heads <= state.last:
        extend_heads(graph, state.last + 1)
    if state.tails > state.first:
        if graph.minimise_tardiness:
            trace_back(graph, state.tails - 1, state.first)
        extend_tails(graph, state.first)


@inner
def _review(graph: Graph, best: Chromosome) -> None:
    """Work out the whole schedule, and copy it if it is the best so far."""
    state, tasks = graph.state[0], len(graph.order)
    extend_heads(graph, tasks)
    state.reviewed = state.visits
    state.objective, state.makespan = totals(graph)
    if graph.minimise_tardiness:
        mark_late_jobs(graph)
    if graph.minimise_tardiness or (graph.hours.has_stops and state.deadline != state.makespan):
        state.tails = tasks
    state.deadline = state.makespan
    if state.pick == 0 and tasks > 0:  # Within a sweep, the tails before it are not needed.
        state.first = state.last = 0
        _freshen(graph)
    if (state.objective, state.makespan) >= (state.best_objective, state.best_makespan):
        return
    state.best_objective = state.objective
    state.best_makespan = state.makespan
    for position in range(tasks):
        task = best.order[position] = graph.order[position]
        resource = graph.kept[task].resource
        if task < graph.operations:
            best.machines[task] = resource
        elif resource != NONE:
            best.vehicles[task - graph.operations] = resource - graph.machines
