"""Reproduction in `iga-ls`: offspring are improved by local search, on threads."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from random import Random
from threading import Event, local
from time import monotonic

from optimizer.annealing.annealer import THOROUGH, move_cost
from optimizer.fitness_cache import FitnessCache, fingerprint
from optimizer.genetic.rules import dispatch
from optimizer.genetic.selection import Individual, ranked
from optimizer.local_search import Effort, LocalSearch, Outcome
from optimizer.stopping import StopRules
from sim.problem.chromosome import Chromosome, Score
from sim.problem.roadmap import NEVER
from sim.running.simulator import Simulator

GENERATIONS = 12
STAGNATION = 8
POPULATION = 20
OFFSPRING = 4  # Under a time limit it is one child a worker instead.
# The moves for each child start at so many a task and grow by a factor each generation, so that
# easy shops finish early, until an annealing is thorough.
FIRST_MOVES = 50
GROWTH = 4
MOST_MOVES_UNTIMED = 500_000
STEPS_A_SECOND = 20_000  # of a time limit, which the first generation may run in SimPy
UNTIMED_SECONDS = 60  # stand in for a missing limit
ONLY_TRAFFIC = 0.4  # the share of children that only climb, while traffic holds the best one up
REPORT_SECONDS = 0.25


class MemeticReproduction:
    """Sizes population and effort to the shop and to the time that is left."""

    def __init__(
        self,
        simulator: Simulator,
        cache: FitnessCache,
        rules: StopRules,
        rng: Random,
        workers: int,
        resources: ExitStack,
        on_wait: Callable[[], None],
    ) -> None:
        self._simulator, self._cache, self._rules, self._rng = simulator, cache, rules, rng
        self._workers, self._on_wait = workers, on_wait
        greedy = simulator.planner.plan(dispatch(simulator.shop))
        self._greedy: Chromosome | None = greedy.chromosome
        self._steps, tasks = len(greedy.steps), len(greedy.start)
        limit, cost = rules.timer.limit, move_cost(simulator.shop)
        affordable = int((limit or UNTIMED_SECONDS) * STEPS_A_SECOND / (self._steps + 10 * tasks))
        self.size = simulator.scenario.genetics.population or max(1, min(POPULATION, affordable))
        self.offspring_count, self._most_moves = workers, THOROUGH * tasks**2
        if limit is None:
            self.offspring_count = OFFSPRING
            self._most_moves = min(self._most_moves, MOST_MOVES_UNTIMED // cost)
        self._moves = min(FIRST_MOVES * tasks // cost, self._most_moves)
        self._pace = 0.0  # moves a second on one thread, once that is known
        self._best_without_traffic = Score(NEVER, NEVER)
        self._stop, self._thread = Event(), local()
        self._pool = resources.enter_context(ThreadPoolExecutor(workers))
        resources.callback(self._stop.set)

    def evaluate(self, genotypes: Iterable[Chromosome]) -> list[Individual]:
        children = list(genotypes)
        if self._greedy is not None:  # On a large shop, no annealing catches up with this start.
            children[0], self._greedy = self._greedy, None
        futures: list[Future[Outcome]] = []
        try:
            for child, effort in zip(children, self._efforts(len(children)), strict=True):
                futures.append(self._pool.submit(self._improve, child, effort))
            while wait(futures, REPORT_SECONDS).not_done:
                self._on_wait()
        except KeyboardInterrupt:  # The work that was under way still counts.
            self._stop.set()
            self._simulate([each.result() for each in futures if not each.cancel()], 1)
            raise
        self._moves = min(self._moves * GROWTH, self._most_moves)
        return self._simulate([future.result() for future in futures], self.size)

    def survivors(self, parents: list[Individual], offspring: list[Individual]) -> list[Individual]:
        """The best, of which no two have the same score and the same machines."""
        distinct: dict[object, Individual] = {}
        for each in ranked(offspring + parents):
            distinct.setdefault((each.score, each.genotype.machines.tobytes()), each)
        return list(distinct.values())[: self.size]

    def _efforts(self, count: int) -> list[Effort]:
        timer, moves, rounds = self._rules.timer, self._moves, math.ceil(count / self._workers)
        seconds = max(0.0, timer.remaining() - timer.run_seconds) / rounds
        # One long annealing beats several short ones, so the last generation gets all that is left.
        fill_time = False
        if timer.limit is not None and self._pace and self._rules.generations is None:
            affordable = int((seconds - 2 * timer.run_seconds) * self._pace)
            if fill_time := affordable <= moves + min(moves * GROWTH, self._most_moves):
                moves = 1 + int(seconds * self._pace)
        best = self._cache.best[1] if self._cache.best else None
        hindered = best is not None and self._best_without_traffic < best
        draw = self._rng
        return [
            Effort(moves, seconds, fill_time, draw.getrandbits(32), best, only_traffic)
            for only_traffic in [hindered and draw.random() < ONLY_TRAFFIC for _ in range(count)]
        ]

    def _improve(self, child: Chromosome, effort: Effort) -> Outcome:
        if not hasattr(self._thread, "search"):
            planner = self._simulator.fork().planner
            self._thread.search = LocalSearch(planner, self._steps, self._rules.ideal, self._stop)
        began = monotonic()
        outcome: Outcome = self._thread.search.improve(child, effort)
        if not effort.only_traffic:
            self._pace = min(effort.moves, outcome.evaluations) / max(monotonic() - began, 1e-6)
        if outcome.score <= self._rules.ideal and self._rules.timer.limit is not None:
            self._stop.set()
        return outcome

    def _simulate(self, outcomes: list[Outcome], most: int) -> list[Individual]:
        """Run in SimPy those that can enter the population, best first while time lasts."""
        for outcome in outcomes:
            self._cache.estimates += outcome.evaluations
            self._best_without_traffic = min(self._best_without_traffic, outcome.without_traffic)
        offspring, timer = [], self._rules.timer
        for chromosome, planned, *_ in sorted(outcomes, key=lambda each: each.score)[:most]:
            leads = self._cache.best is None or planned < self._cache.best[1]
            if not leads and timer.remaining() < timer.run_seconds:
                break
            key = fingerprint(chromosome)
            if (score := self._cache.recall(key)) is None:
                with timer.timing_a_run():
                    score = self._simulator.fitness(chromosome)
                self._cache.enter(key, chromosome, score)
            offspring.append(Individual(chromosome, score))
        return offspring
