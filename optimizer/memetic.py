"""Offspring as `iga-ls` rears them: improved by local search, on threads."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from random import Random
from threading import Event, local
from time import monotonic

from optimizer.genetic.selection import Individual, ranked
from optimizer.ledger import Ledger, fingerprint
from optimizer.local_search import Effort, LocalSearch, Outcome
from optimizer.stopping import StopRules
from sim.chromosome import Chromosome, Score
from sim.floor import NEVER
from sim.simulator import Simulator

GENERATIONS = 12
STAGNATION = 8
POPULATION = 8
BROOD = 4  # without a time limit, under which it is one child a worker
# The moves for each child: they start at so many a task and grow by a factor each generation, so
# that easy shops finish early, up to so many for each pair of tasks.
FIRST_MOVES = 50
GROWTH = 4
ENOUGH_MOVES = 200
MOST_MOVES_UNTIMED = 500_000
ONLY_TRAFFIC = 0.3  # the share of children that only climb, while traffic holds the best one up
REPORT_SECONDS = 0.25


class MemeticNursery:
    """Sizes population and effort to the shop and to the time that is left."""

    def __init__(
        self,
        simulator: Simulator,
        ledger: Ledger,
        rules: StopRules,
        chance: Random,
        workers: int,
        resources: ExitStack,
        on_wait: Callable[[], None],
    ) -> None:
        self._simulator, self._ledger, self._rules, self._chance = simulator, ledger, rules, chance
        self._workers, self._on_wait = workers, on_wait
        tasks, timer = len(simulator.shop.job), rules.timer
        self.size, self.brood = POPULATION, BROOD
        self._moves, self._most_moves = FIRST_MOVES * tasks, ENOUGH_MOVES * tasks**2
        if timer.limit is None:
            self._most_moves = min(self._most_moves, MOST_MOVES_UNTIMED)
        else:  # Runs in SimPy of the first generation may take a tenth of the time.
            affordable = int(timer.limit / 10 / max(timer.reserved, 1e-6))
            self.size = max(2, min(max(POPULATION, workers), affordable))
            self.brood = min(workers, self.size)
        self.size = simulator.scenario.genetics.population or self.size
        self._moves = min(self._moves, self._most_moves)
        self._pace = math.inf  # moves a second on one thread, once that is known
        self._best_without_traffic = Score(NEVER, NEVER)
        self._stop, self._thread = Event(), local()
        self._pool = resources.enter_context(ThreadPoolExecutor(workers))
        resources.callback(self._stop.set)

    def rear(self, genotypes: Iterable[Chromosome]) -> list[Individual]:
        children = list(genotypes)
        futures = [
            self._pool.submit(self._improve, child, effort)
            for child, effort in zip(children, self._efforts(len(children)), strict=True)
        ]
        self._moves = min(self._moves * GROWTH, self._most_moves)
        offspring: list[Individual] = []
        try:
            for future in futures:
                self._await(future)
                if offspring and self._rules.timer.remaining() <= 0:
                    break
                offspring.append(self._simulate(future.result()))
        finally:
            self._save_the_best(futures[len(offspring) :])
        return offspring

    def survivors(self, parents: list[Individual], offspring: list[Individual]) -> list[Individual]:
        """The best, of which no two have the same score and the same machines."""
        distinct: dict[object, Individual] = {}
        for each in ranked(offspring + parents):
            distinct.setdefault((each.score, each.genotype.machines.tobytes()), each)
        return list(distinct.values())[: self.size]

    def _efforts(self, count: int) -> list[Effort]:
        timer, moves = self._rules.timer, self._moves
        rounds = math.ceil(count / self._workers)
        left = max(0.0, timer.remaining() - count * timer.reserved)
        # One long annealing beats several short ones, so the last generation gets all that is left.
        following = min(moves * GROWTH, self._most_moves)
        last = rounds * (moves + following) / self._pace + count * timer.reserved >= left
        if last and self._pace < math.inf and self._rules.generations is None:
            moves = max(moves, int(left * self._pace / rounds))
        else:
            last = False
        best = self._ledger.best[1] if self._ledger.best else None
        hindered = best is not None and self._best_without_traffic < best
        return [
            Effort(
                moves=moves,
                seconds=left / rounds,
                fill_time=last,
                seed=self._chance.getrandbits(32),
                to_beat=best,
                only_traffic=hindered and self._chance.random() < ONLY_TRAFFIC,
            )
            for _ in range(count)
        ]

    def _improve(self, child: Chromosome, effort: Effort) -> Outcome:
        if not hasattr(self._thread, "search"):
            planner = self._simulator.fork().planner
            self._thread.search = LocalSearch(planner, self._rules.ideal, self._stop)
        began = monotonic()
        outcome: Outcome = self._thread.search.improve(child, effort)
        if not effort.only_traffic:
            self._pace = min(effort.moves, outcome.evaluations) / max(monotonic() - began, 1e-6)
        if outcome.score <= self._rules.ideal and self._rules.timer.limit is not None:
            self._stop.set()
        return outcome

    def _await(self, future: Future[Outcome]) -> None:
        while not wait([future], REPORT_SECONDS).done:
            self._on_wait()

    def _simulate(self, outcome: Outcome) -> Individual:
        key = fingerprint(outcome.chromosome)
        if (score := self._ledger.recall(key)) is None:
            score = self._simulator.fitness(outcome.chromosome)
            self._ledger.enter(key, outcome.chromosome, score)
        self._ledger.estimates += outcome.evaluations
        self._best_without_traffic = min(self._best_without_traffic, outcome.without_traffic)
        return Individual(outcome.chromosome, score)

    def _save_the_best(self, unfinished: list[Future[Outcome]]) -> None:
        """After Ctrl-C or the time limit, work that was under way still counts."""
        if not unfinished:
            return
        self._stop.set()
        outcomes = [future.result() for future in unfinished if not future.cancel()]
        best = min(outcomes, key=lambda outcome: outcome.score, default=None)
        if best and (self._ledger.best is None or best.score < self._ledger.best[1]):
            self._simulate(best)
