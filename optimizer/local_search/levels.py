"""Improving one chromosome, from the machines alone through the vehicles to the real routes."""

from __future__ import annotations

import math
from functools import partial
from threading import Event

import numpy as np

from optimizer.annealing import timetables
from optimizer.annealing.annealer import anneal, load
from optimizer.annealing.model import Graphs, Model
from optimizer.local_search.congestion import Congestion, can_be_delayed, working_fleet
from optimizer.local_search.strategy import Stage, Strategy
from optimizer.parameters import DEFAULTS, Parameters
from optimizer.stopping import Cost, Meter
from sim.planning.climb.moves import DELAY, SCORE, Climb
from sim.planning.climb.sweeps import new_climb, sweep
from sim.planning.planner import Planner
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NEVER
from sim.problem.score import Score

NEVER_MET = Score(-1, -1)

Scored = tuple[Chromosome, Score]


class LocalSearch:
    """Each thread needs its own. It ends early at the score `ideal`."""

    def __init__(self, planner: Planner, ideal: Score, parameters: Parameters = DEFAULTS) -> None:
        self._planner, self._parameters = planner, parameters
        # The annealing knows no energy, and no bound on it is known.
        self._ideal = NEVER_MET if planner.shop.minimise_energy else ideal
        self._graphs = Graphs(planner, parameters.moves)
        self._exact = self._graphs.build(Model(working_fleet(planner)))

    def improve(
        self, start: Chromosome, strategy: Strategy, meter: Meter, to_beat: Score | None = None
    ) -> Scored:
        """Where the strategy leads, and its score. Without a climb that may be a lower bound.

        A schedule that is no better than `to_beat` even without traffic is not worth a climb.
        """
        planner, best = self._planner, start
        for stage in strategy.stages:
            if best is start or meter.progress() < 1:
                best = self._anneal(self._graphs, best, stage, strategy.seed, self._ideal, meter)
        estimate = planner.estimate(best)
        if not can_be_delayed(planner) or (not strategy.climbs and estimate > self._ideal):
            return best, estimate
        score = planner.score(best)
        is_bound = strategy.stages and not planner.roadmap.has_batteries
        aim = max(self._ideal, estimate) if is_bound else self._ideal
        is_impossible = score.objective >= NEVER  # It contradicts the situation.
        if is_impossible or score <= aim or meter.progress() >= 1 or (to_beat and aim >= to_beat):
            return best, score
        return self._climb_in_rounds((best, score), aim, strategy, meter.part(1))

    def in_time_order(self, chromosome: Chromosome) -> Chromosome:
        ordered = timetables.in_time_order(self._exact, load(self._exact, chromosome))
        return ordered._replace(order=np.concatenate([self._graphs.aboard, ordered.order]))

    def _anneal(
        self, graphs: Graphs, start: Chromosome, stage: Stage, seed: int, aim: Score, meter: Meter
    ) -> Chromosome:
        """Its order has all tasks that are open in `graphs`, and its transports have vehicles."""
        graph, cooling = graphs.build(stage.model), self._parameters.cooling
        best, _ = anneal(graph, start, stage.heat, seed, aim, meter.part(stage.share), cooling)
        if is_served := stage.model.vehicles or not graph.has_transports:
            order = timetables.in_time_order(graph, best).order
        else:
            order = timetables.serving_order(self._planner.shop, graph, graphs.transports)
        best = best._replace(order=np.concatenate([graphs.aboard, order]))
        return best if is_served else self._planner.served(best)

    def _climb_in_rounds(
        self, start: Scored, aim: Score, strategy: Strategy, meter: Meter
    ) -> Scored:
        """Each round settles more of the order.

        Between them, the rest is annealed again from where traffic has really left the vehicles.
        """
        planner, best, last, settled = self._planner, start, start[0], 0
        for number, stage in enumerate((None, *strategy.rounds)):
            part = meter.part(1 / (len(strategy.rounds) + 1 - number))
            if stage:
                settled += int(stage.share * (len(last.order) - settled))
                situation = planner.situation_after(last, settled)
                graphs = Graphs(planner, self._parameters.moves, situation)
                rest = self._anneal(graphs, last, stage, strategy.seed, NEVER_MET, part)
                last = rest._replace(order=np.concatenate([last.order[:settled], rest.order]))
                if (start := (last, planner.score(last)))[1].objective >= NEVER:
                    break
            climb = self._new_climb(start, settled, strategy, part := part.part(1))
            self._climb(climb, aim, part)
            found, cost = planner.outcome(start[0], climb, planner.opening)
            best, last = min(best, (found, Score(*cost[:2])), key=_score), climb.current
            if best[1] <= aim or meter.progress() >= 1:
                break
        return best

    def _new_climb(self, start: Scored, settled: int, strategy: Strategy, meter: Meter) -> Climb:
        planner, (chromosome, score), congestion = self._planner, start, strategy.congestion
        parameters, tasks = self._parameters.climb, max(1, len(chromosome.order))
        # The more vehicles take turns in the order, the farther apart are the trips of one.
        in_use = len(np.unique(chromosome.vehicles))
        reach = int(np.clip(in_use, parameters.reach, 2 * parameters.reach))
        parameters = parameters._replace(reach=reach)
        if strategy.rounds:  # In large tours, another vehicle mostly adds a long empty trip.
            parameters = parameters._replace(reassign=self._parameters.strategy.round_reassign)
        criterion = SCORE if planner.shop.minimise_energy else DELAY
        memory = (planner.timetable, planner.traffic)
        climb = new_climb(*memory, chromosome, parameters, criterion, strategy.seed)
        climb.cost[:2] = climb.best_cost[:2] = score
        work_a_try = parameters.sweeps * (1 - settled / tasks) * Cost.STEP * congestion.steps
        return climb._replace(
            settled=settled,
            tries=float(np.clip(meter.work / max(1, work_a_try), 1, parameters.tries)),
            window=parameters.window if criterion == DELAY and tasks > parameters.whole else tasks,
            trip=max(1.0, congestion.trip + 2 * planner.shop.handling),
        )

    def _climb(self, climb: Climb, aim: Score, meter: Meter) -> None:
        """Sweep after sweep, with the tasks' urgency renewed before each."""
        planner, state = self._planner, climb.state[0]
        work = 1 + min(meter.work, Cost.SECOND // 10) // 10  # between two looks at the clock

        def go_on(temperature: float) -> None:
            problem = (planner.shop, planner.roadmap, planner.opening)
            sweep(*problem, planner.timetable, planner.traffic, climb, temperature, work)

        while tuple(climb.best_cost[:2]) > aim and (progress := meter.progress()) < 1:
            if state.anchor == 0:
                load(self._exact, climb.current)
                climb.tasks["latest"] = timetables.latest_finishes(self._exact)
            temperature = climb.parameters.temperature * climb.trip * (1 - progress)
            planner.with_room(partial(go_on, temperature))
            meter.spend(int(state.work) + Cost.MOVE * len(climb.current.order), int(state.tried))


def _score(scored: Scored) -> Score:
    return scored[1]


def compile_local_search(planner: Planner, sample: Chromosome) -> None:
    search = LocalSearch(planner, NEVER_MET)
    sample = search.in_time_order(sample)
    if can_be_delayed(planner):
        strategy, meter = Strategy((), Congestion(), 0), Meter(1, math.inf, False, Event())
        search._climb_in_rounds((sample, Score(0, 0)), NEVER_MET, strategy, meter)
