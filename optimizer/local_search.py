"""Improving one chromosome, from the machines alone through the vehicles to the real routes."""

from __future__ import annotations

import math
from threading import Event

import numpy as np

from optimizer.annealing import timetables
from optimizer.annealing.annealer import anneal, load
from optimizer.annealing.graph import Graph
from optimizer.annealing.model import Graphs, Model
from optimizer.congestion import Congestion, can_be_delayed, working_fleet
from optimizer.courses import Course
from optimizer.effort import Meter
from optimizer.rerouting.climber import WORK_A_CALL, Climber, Scored
from shopweave_base.compiling import Ints
from sim.planning.planner import Planner
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NEVER
from sim.problem.score import Score

NEVER_MET = Score(-1, -1)
WORK_A_PLANNED_TASK = 40
SETTLED_A_ROUND = 0.33  # of the tasks that are left


class LocalSearch:
    """Each thread needs its own. It ends early at the score `ideal`."""

    def __init__(self, planner: Planner, ideal: Score) -> None:
        self._planner, self._ideal = planner, ideal
        self._graphs = Graphs(planner)
        self._exact = Model(working_fleet(planner))

    def improve(
        self, start: Chromosome, course: Course, meter: Meter, to_beat: Score | None = None
    ) -> Scored:
        """Where the course leads, and its score. Without a climb that may be a lower bound.

        A schedule that is no better than `to_beat` even without traffic is not worth a climb.
        """
        planner, best = self._planner, start
        for model, heat, share in course.stages:
            if best is not start and meter.progress() >= 1:
                break
            if planner.shop.is_mixed and model.vehicles:
                model = model._replace(vehicles=self._exact.vehicles)
            if 0 < model.vehicles <= best.vehicles[self._graphs.transports].max(initial=0):
                best, _ = planner.assign(best, model.vehicles)
            graph = self._graphs.build(model)
            ideal = NEVER_MET if planner.shop.minimise_energy else self._ideal
            best, _ = anneal(graph, best, heat, course.seed, ideal, meter.part(share))
            if model.vehicles or not graph.has_transports:
                best = self._whole(timetables.in_time_order(graph, best))
            else:
                best = self._serve(graph, best, course.stages[-1].model.vehicles)
        if planner.shop.minimise_energy:
            return self._save_energy(best, course.seed, meter.part(1))
        estimate = planner.estimate(best)
        if not can_be_delayed(planner) or (not course.climbs and estimate > self._ideal):
            return best, estimate
        routed = best, planner.score(best)
        annealed = course.stages and not planner.roadmap.has_batteries
        free = max(self._ideal, estimate) if annealed else self._ideal
        if routed[1].objective >= NEVER:  # It contradicts the situation.
            return routed
        if routed[1] <= free or meter.progress() >= 1 or (to_beat and free >= to_beat):
            return routed
        return self._climb(routed, free, course, meter.part(1))

    def in_time_order(self, chromosome: Chromosome) -> Chromosome:
        graph = self._graphs.build(self._exact)
        return self._whole(timetables.in_time_order(graph, load(graph, chromosome)))

    def _serve(self, graph: Graph, operations: Chromosome, fleet: int) -> Chromosome:
        """Dispatch vehicles to a schedule of the machines alone, in the best of a few orders."""
        orders = timetables.with_transports(self._planner.shop, graph, self._graphs.transports)
        served = (
            self._planner.assign(self._whole(operations._replace(order=order)), fleet)
            for order in orders
        )
        return min(served, key=lambda pair: pair[1])[0]

    def _save_energy(self, chromosome: Chromosome, seed: int, meter: Meter) -> Scored:
        """Only a whole plan shows what it draws, so each change is planned in full."""
        work = WORK_A_PLANNED_TASK * (1 + len(chromosome.order))
        evaluations = 1 + min(meter.work // 10, WORK_A_CALL) // work
        while True:
            chromosome, score = self._planner.improve(chromosome, evaluations, seed + meter.spent)
            meter.spend(work * evaluations, evaluations)
            if meter.progress() >= 1:
                return chromosome, score

    def _climb(self, start: Scored, ideal: Score, course: Course, meter: Meter) -> Scored:
        """Climb in rounds, each of which settles more of the order.

        Between them, the rest is annealed again from where traffic has really left the vehicles.
        """
        planner, best = self._planner, start
        climber, settled, last = self._climber(course.congestion), 0, start[0]
        for number in range(len(course.rounds) + 1):
            part = meter.part(1 / (len(course.rounds) + 1 - number))
            if number > 0:
                model, heat, share = course.rounds[number - 1]
                settled += int(SETTLED_A_ROUND * (len(last.order) - settled))
                graphs = Graphs(planner, planner.situation_after(last, settled))
                graph = graphs.build(model)
                rest, _ = anneal(graph, last, heat, course.seed, NEVER_MET, part.part(share))
                rest = timetables.in_time_order(graph, rest)
                order = np.concatenate([last.order[:settled], graphs.aboard, rest.order])
                start = (last := rest._replace(order=order)), planner.score(last)
                if start[1].objective >= NEVER:
                    break
            found, last = climber.climb(start, settled, course.seed, ideal, part.part(1))
            best = min(best, found, key=lambda pair: pair[1])
            if best[1] <= ideal or meter.progress() >= 1:
                break
        return best

    def _climber(self, congestion: Congestion) -> Climber:
        models = (self._exact._replace(stretch=congestion.stretch), self._exact)
        graphs = [self._graphs.build(model) for model in models]

        def latest(chromosome: Chromosome, objective: int) -> Ints:
            """Allow for traffic, unless that alone explains the objective and leaves no aim."""
            for graph in graphs:
                load(graph, chromosome)
                if graph.state["objective"][0] < objective:
                    break
            return timetables.latest_finishes(graph)

        return Climber(self._planner, congestion, latest)

    def _whole(self, chromosome: Chromosome) -> Chromosome:
        return chromosome._replace(order=np.concatenate([self._graphs.aboard, chromosome.order]))


def compile_local_search(planner: Planner, sample: Chromosome) -> None:
    search = LocalSearch(planner, NEVER_MET)
    sample = search.in_time_order(sample)
    if planner.shop.minimise_energy:
        planner.improve(sample, 0, 0)
    elif can_be_delayed(planner):
        course, meter = Course((), Congestion(), 0), Meter(1, math.inf, False, Event())
        search._climb((sample, Score(0, 0)), NEVER_MET, course, meter)
