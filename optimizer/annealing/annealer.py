"""One annealing, whose temperature follows from how often it should go uphill."""

from __future__ import annotations

import math

import numpy as np

from optimizer.annealing.graph import Graph
from optimizer.annealing.sweeps import sweep
from optimizer.parameters import DEFAULTS, CoolingParameters
from optimizer.stopping import Cost, Meter
from shopweave_base.rng import new_rng
from sim.problem.chromosome import Chromosome
from sim.problem.score import Score


def load(graph: Graph, chromosome: Chromosome) -> Chromosome:
    """Work out the graph's times for a chromosome. Return a copy that orders only its tasks."""
    own = np.isin(chromosome.order, graph.order, kind="table")
    loaded = Chromosome(
        chromosome.order[own], chromosome.machines.copy(), np.maximum(chromosome.vehicles, 0)
    )
    if graph.is_mixed:
        _replace_unable(graph, loaded)
    sweep(graph, np.ones(1, np.uint64), 0.0, 0, loaded, True)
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
    graph: Graph,
    start: Chromosome,
    heat: float,
    seed: int,
    ideal: Score,
    meter: Meter,
    cooling: CoolingParameters = DEFAULTS.cooling,
) -> tuple[Chromosome, Score]:
    """The best chromosome met and its score, with which the graph is left loaded.

    A `heat` of 1 forgets most of the start, and one near 0 only descends from it.
    """
    state, best, rng = graph.state[0], load(graph, start), new_rng(seed)
    thermostat = _Thermostat(graph, heat, cooling)
    picks = int(np.clip(meter.work / (cooling.adjustments * Cost.MOVE), *cooling.picks))
    while True:
        state.visits = state.reviewed = 0
        tried, uphill = sweep(graph, rng, thermostat.temperature, picks, best, False)
        planning = state.visits * (Cost.TASK_WITH_STOPS if graph.hours.has_stops else 1)
        # A shop may offer no move at all, and must still come to an end.
        meter.spend(int(planning) + Cost.MOVE * tried + 2 * picks, tried)
        score = Score(int(state.best_objective), int(state.best_makespan))
        if (progress := meter.progress()) >= 1 or score <= ideal:
            break
        thermostat.adjust(progress, tried, uphill)
    # The score knows nothing of driving, so where that weighs most the last schedule is the best.
    if graph.trip_weight > 1 and len(graph.resources) == graph.machines:
        best = _as_it_stands(graph, best)._replace(vehicles=best.vehicles)
    elif graph.saves_energy and state.objective <= state.best_objective:
        best, score = _as_it_stands(graph, best), Score(state.objective, state.makespan)
    return load(graph, best), score


class _Thermostat:
    """Steers the temperature so that the share of moves uphill falls by one factor throughout."""

    def __init__(self, graph: Graph, heat: float, cooling: CoolingParameters) -> None:
        self._cooling, self._adjustments, self._progress = cooling, 0, 0.0
        smallness = max(1, cooling.small / max(len(graph.order), math.sqrt(cooling.small)))
        self._last = cooling.coldest * smallness**2
        self._first = max(
            self._last * math.sqrt(smallness), cooling.hottest * heat * max(1, smallness / 2)
        )
        durations = graph.kept["duration"][graph.order]
        self._most = max(1.0, float(durations.sum()))
        mean = self._most / max(1, int(np.count_nonzero(durations)))
        self.temperature = cooling.first_temperature * mean * math.sqrt(heat)

    def adjust(self, progress: float, tried: int, uphill: int) -> None:
        """By a gain that is high at first, and low where too few moves go uphill to tell."""
        self._adjustments += 1
        wanted = max(tried, 1) * self._first * (self._last / self._first) ** progress
        gain = max(self._cooling.agility * (progress - self._progress), 3 / self._adjustments)
        gain = min(self._cooling.most_gain, gain * min(1, wanted))
        self.temperature *= math.exp(gain * max(-3, 1 - uphill / wanted))
        self.temperature, self._progress = min(self.temperature, self._most), progress
