"""One annealing, whose temperature follows from how often it should go uphill."""

from __future__ import annotations

import math

import numpy as np

from optimizer.annealing.graph import Graph
from optimizer.annealing.sweeps import sweep
from optimizer.effort import Meter
from shopweave_base.rng import new_rng
from sim.problem.chromosome import Chromosome
from sim.problem.score import Score

# The share of moves that lead uphill, at the start and at the end. Shops freeze at temperatures
# that differ tenfold, but at about the same share.
HOTTEST = 0.018
COLDEST = 0.0001
SMALL = 280  # tasks. A smaller graph freezes at a greater share, and both ends rise.
FIRST_TEMPERATURE = 0.03  # of a task's mean time, at full heat
AGILITY = 20  # The temperature can change by e to this power in one annealing.
STEPS = 100
PICKS = (500, 10_000)  # the least and most between two adjustments
WORK_A_PICK = 20
WORK_A_MOVE = 12  # beside the tasks that it plans
STOPS_COST = 1.6  # times the work of planning a task, where machines have planned stops


def load(graph: Graph, chromosome: Chromosome) -> Chromosome:
    """Work out the graph's times for a chromosome. Return a copy that orders only its tasks."""
    own = np.isin(chromosome.order, graph.order, kind="table")
    loaded = Chromosome(
        chromosome.order[own], chromosome.machines.copy(), np.maximum(chromosome.vehicles, 0)
    )
    if graph.is_mixed:
        _replace_unable(graph, loaded)
    sweep(graph, np.ones(1, np.uint64), 0.0, 0, loaded)
    return loaded


def _replace_unable(graph: Graph, chromosome: Chromosome) -> None:
    """Give a transport that its vehicle cannot make to the next one that can."""
    order, machines, vehicles = chromosome
    tasks, fleet = order[order >= graph.operations], len(graph.can_make)
    nodes, trips = graph.nodes[tasks], tasks - graph.operations
    place = np.append(graph.resources["place"][machines], 0)
    pickup, drop = (
        np.where(end < 0, -1 - end, place[end.clip(0)]) for end in (nodes["pickup"], nodes["drop"])
    )
    able = graph.may_carry[nodes["job"]] & graph.can_make[:, pickup, drop].T
    further = (np.arange(fleet) - vehicles[trips, None]) % fleet
    vehicles[trips] = np.where(able | (pickup == drop)[:, None], further, fleet).argmin(axis=1)


def _as_it_stands(graph: Graph, best: Chromosome) -> Chromosome:
    resources = graph.kept["resource"][: graph.sinks]
    machines, carriers = (
        resources[: graph.operations],
        resources[graph.operations :] - graph.machines,
    )
    return Chromosome(
        graph.order.astype(np.int64),
        machines.copy(),
        np.where(carriers < 0, best.vehicles, carriers),
    )


def anneal(
    graph: Graph, start: Chromosome, heat: float, seed: int, ideal: Score, meter: Meter
) -> tuple[Chromosome, Score]:
    """The best chromosome met and its score, with which the graph is left loaded.

    A `heat` of 1 forgets most of the start, and one near 0 only descends from it.
    """
    state, best, rng = graph.state[0], load(graph, start), new_rng(seed)
    smallness = max(1, SMALL / max(len(best.order), 20))
    coldest = COLDEST * smallness**2
    hottest = max(coldest * smallness**0.5, HOTTEST * heat * max(1, smallness / 2))
    picks = min(max(meter.work // (STEPS * WORK_A_PICK), PICKS[0]), PICKS[1])
    durations = graph.kept["duration"][best.order]
    scale = max(1.0, float(durations.sum()) / max(1, int(np.count_nonzero(durations))))
    temperature, steps, progress = FIRST_TEMPERATURE * scale * min(1, 4 * heat + 0.02), 0, 0.0
    while True:
        state.visits = state.reviewed = 0
        tried, uphill = sweep(graph, rng, temperature, picks, best)
        planning = state.visits * (STOPS_COST if graph.hours.has_stops else 1)
        # A shop may offer no move at all, and must still come to an end.
        meter.spend(int(planning) + WORK_A_MOVE * tried + 2 * picks, tried)
        score = Score(int(state.best_objective), int(state.best_makespan))
        before, progress, steps = progress, meter.progress(), steps + 1
        if progress >= 1 or score <= ideal:
            if graph.trip_weight > 1 and len(graph.resources) == graph.machines:
                # Short trips count for more than the makespan of the machines alone.
                machines = graph.kept["resource"][: graph.operations].copy()
                best = Chromosome(graph.order.astype(np.int64), machines, best.vehicles)
            elif graph.saves_energy and state.objective <= state.best_objective:
                best, score = _as_it_stands(graph, best), Score(state.objective, state.makespan)
            return load(graph, best), score
        wanted = max(tried, 1) * hottest * (coldest / hottest) ** progress
        gain = min(0.2, max(AGILITY * (progress - before), 3 / steps) * min(1, wanted))
        temperature *= math.exp(gain * max(-3, 1 - uphill / wanted))
        temperature = min(temperature, 100 * scale)
