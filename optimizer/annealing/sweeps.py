"""Moves at one temperature, tried in sweeps along the order so that few finishes go stale."""

from __future__ import annotations

import math

from optimizer.annealing.graph import Graph, extend_heads, extend_tails, sort_by_time
from optimizer.annealing.moves import propose
from optimizer.annealing.trial import accept, longest_path, reject, survey
from shopweave_base.compiling import inline, inner, kernel
from shopweave_base.rng import Rng, below, uniform
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NEVER, NONE
from sim.problem.shop import Shop

PICKS_A_TASK = 5  # in one sweep
JITTER = 4  # positions by which a pick strays from the sweep
UNCRITICAL = 0.15  # the chance of a move about a task that has slack
SLACK_SPENT = 0.3  # the share of its slack that a span may use up for free
WORK_WEIGHT = 0.6  # of the mean load of a resource, against the makespan
TARDINESS_WEIGHT = 16  # against the makespan, which only breaks ties


@kernel
def sweep(
    shop: Shop, graph: Graph, rng: Rng, temperature: float, picks: int, best: Chromosome
) -> tuple[int, int]:
    """Go on for `picks` tasks. Return how many moves were tried, and how many led uphill."""
    tasks, state = len(graph.order), graph.state[0]
    tried = uphill = 0
    work_weight = WORK_WEIGHT / len(graph.ends)
    for _ in range(picks):
        if state.pick == 0:
            _review(shop, graph, best)
            sort_by_time(graph, below(rng, 9))
        position = state.pick // PICKS_A_TASK + below(rng, 2 * JITTER + 1) - JITTER
        state.first = state.last = min(max(position, 0), tasks - 1)
        state.pick = (state.pick + 1) % (PICKS_A_TASK * tasks)
        task = graph.order[state.first]
        node = graph.nodes[task]
        if node.resource == NONE:
            continue
        _freshen(shop, graph)
        slack = state.makespan - (node.finish - node.duration + node.tail)
        if slack > temperature and not shop.minimise_tardiness and uniform(rng) > UNCRITICAL:
            continue
        if propose(shop, graph, rng, task):
            # Work that a move adds must be done somewhere, even if no path grows by it yet.
            allowance = -temperature * math.log(1 - uniform(rng)) - work_weight * state.work
            tried += 1
            uphill += _judge(shop, graph, allowance, best)
    _review(shop, graph, best)
    return tried, uphill


@inline
def _judge(shop: Shop, graph: Graph, allowance: float, best: Chromosome) -> bool:
    """Keep the drafted move if it costs at most `allowance`. Return whether it led uphill."""
    state = graph.state[0]
    if graph.plans_to_the_end:
        state.last = len(graph.order) - 1
    _freshen(shop, graph)
    before = survey(graph)
    limit = math.floor(before + SLACK_SPENT * max(0, state.makespan - before) + allowance)
    after = longest_path(shop, graph, NEVER if shop.minimise_tardiness else limit)
    objective = _tardiness(shop, graph) if shop.minimise_tardiness else after
    penalty = TARDINESS_WEIGHT * (objective - state.objective) if shop.minimise_tardiness else 0
    if after + penalty > limit:
        reject(graph)
        return False
    accept(graph)
    uphill = after + penalty > max(before, state.makespan)
    # A path that avoids the span may be longer still, so this makespan is only a guess.
    if after > state.makespan or before >= state.makespan or shop.minimise_tardiness:
        state.objective = objective
        state.makespan = after
        if (objective, after) < (state.best_objective, state.best_makespan) and (
            after < before or penalty < 0
        ):
            _review(shop, graph, best)
    return bool(uphill)


@inline
def _freshen(shop: Shop, graph: Graph) -> None:
    state = graph.state[0]
    if state.heads <= state.last:
        extend_heads(shop, graph, state.last + 1)
    if state.tails > state.first:
        extend_tails(shop, graph, state.first)


@inner
def _tardiness(shop: Shop, graph: Graph) -> int:
    lateness = graph.carried
    for job in range(len(shop.due)):
        lateness[job] = 0
    for task in range(len(graph.order)):
        job = shop.job[task]
        lateness[job] = max(lateness[job], graph.nodes[task].new_finish - shop.due[job])
    total = 0
    for job in range(len(shop.due)):
        total += lateness[job]
    return total


@inner
def _review(shop: Shop, graph: Graph, best: Chromosome) -> None:
    """Work out the whole schedule, and copy it if it is the best so far."""
    state, tasks = graph.state[0], len(graph.order)
    extend_heads(shop, graph, tasks)
    extend_tails(shop, graph, min(tasks, 0))  # A literal would be compiled separately.
    state.makespan = 0
    for task in range(tasks):
        state.makespan = max(state.makespan, graph.nodes[task].finish)
    state.objective = _tardiness(shop, graph) if shop.minimise_tardiness else state.makespan
    if (state.objective, state.makespan) >= (state.best_objective, state.best_makespan):
        return
    state.best_objective = state.objective
    state.best_makespan = state.makespan
    for task in range(tasks):
        best.order[task] = graph.order[task]
        resource = graph.nodes[task].resource
        if task < shop.operations:
            best.machines[task] = resource
        elif resource != NONE:
            best.vehicles[task - shop.operations] = resource - len(shop.machine_place)
