"""Reproduction in `iga-ls`: offspring are improved by local search, on threads."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from random import Random
from threading import Event, local
from time import monotonic
from typing import NamedTuple

from optimizer.genetic.population import FitnessCache, Individual, fingerprint, ranked
from optimizer.genetic.rules import greedy_plan
from optimizer.local_search.budget import Allowance, Budget
from optimizer.local_search.congestion import measure
from optimizer.local_search.levels import LocalSearch
from optimizer.local_search.strategy import Strategies, Strategy
from optimizer.parameters import Parameters
from optimizer.stopping import Meter, StopRules
from sim.problem.chromosome import Chromosome
from sim.problem.score import Score
from sim.running.simulator import Simulator

REPORT_SECONDS = 0.25


class Outcome(NamedTuple):
    chromosome: Chromosome
    score: Score  # a lower bound, where the child's strategy has no real routes
    work: int = 0
    evaluations: int = 0


class Settings(NamedTuple):
    """`starts` are plans to build on, and `effort` scales the work of a search with no limits."""

    workers: int
    starts: Sequence[Chromosome]
    effort: float
    parameters: Parameters


class MemeticReproduction:
    """Fits each generation to the effort that is left, and to the best plan's congestion."""

    def __init__(
        self,
        simulator: Simulator,
        cache: FitnessCache,
        rules: StopRules,
        rng: Random,
        settings: Settings,
        resources: ExitStack,
        on_wait: Callable[[], None],
    ) -> None:
        self._simulator, self._cache, self._rules, self._rng = simulator, cache, rules, rng
        self._on_wait, self._parameters, planner = on_wait, settings.parameters, simulator.planner
        self._stop, self._thread = Event(), local()
        self._starts = list(settings.starts)
        greedy = planner.served(simulator.admit(greedy_plan(planner.shop)))
        self._greedy = simulator.admit(
            LocalSearch(planner, rules.ideal, self._parameters).in_time_order(greedy)
        )
        self._measured = min(self._starts, key=planner.score, default=self._greedy)
        sample = planner.plan(self._measured)
        self._congestion = measure(planner, sample)
        self.budget = Budget(
            planner.shop, sample, rules, settings.workers, settings.effort, self._parameters.budget
        )
        self.size = simulator.scenario.genetics.population or self.budget.population
        self._pool = resources.enter_context(ThreadPoolExecutor(settings.workers))
        resources.callback(self._stop.set)

    @property
    def offspring_count(self) -> int:
        return self.budget.offspring()

    def evaluate(self, genotypes: Iterable[Chromosome]) -> list[Individual]:
        children, is_first = list(map(self._simulator.admit, genotypes)), self._cache.best is None
        given = [Outcome(each, self._simulator.planner.score(each)) for each in self._starts]
        allowance = self.budget.allowance(len(children), is_first)
        timer = self._rules.timer
        futures: list[Future[Outcome | None]] = []
        deadline = monotonic() + timer.remaining() - timer.run_seconds
        try:
            for child, strategy in self._strategies(children, allowance, is_first):
                arguments = (child, strategy, allowance, deadline, bool(futures or given))
                futures.append(self._pool.submit(self._improve, *arguments))
            while wait(futures, REPORT_SECONDS).not_done:
                self._on_wait()
        except KeyboardInterrupt:  # The work that was under way still counts.
            self._stop.set()
            self._simulate([*given, *_outcomes(each for each in futures if not each.cancel())], 1)
            raise
        self._starts = []
        return self._simulate([*given, *_outcomes(futures)], self.size)

    def survivors(self, parents: list[Individual], offspring: list[Individual]) -> list[Individual]:
        """The best, of which no two have the same score and the same machines."""
        distinct: dict[object, Individual] = {}
        for each in ranked(offspring + parents):
            distinct.setdefault((each.score, each.genotype.machines.tobytes()), each)
        return list(distinct.values())[: self.size]

    def _strategies(
        self, children: list[Chromosome], allowance: Allowance, is_first: bool
    ) -> list[tuple[Chromosome, Strategy]]:
        planner = self._simulator.planner
        if self._cache.best and self._cache.best[0] is not self._measured:
            self._measured = self._cache.best[0]
            self._congestion = measure(planner, planner.plan(self._measured))
        strategies = Strategies(
            planner,
            self._congestion,
            allowance.work,
            self.budget.thorough,
            self._parameters,
            self._rng,
        )
        if is_first:
            # On a large shop, no annealing from a random start catches up with the greedy one.
            greedy = [self._greedy] * (len(children) if allowance.is_last else 1)
            polished = [(start, strategies.polishing()) for start in self._starts]
            explored = [(child, strategies.exploring()) for child in [*greedy, *children]]
            return [*polished, *explored][: len(children)]
        return [
            (self._measured, strategies.polishing())
            if strategies.goes_on_from_the_best(allowance.is_last)
            else (child, strategies.exploring())
            for child in children
        ]

    def _improve(
        self,
        child: Chromosome,
        strategy: Strategy,
        allowance: Allowance,
        deadline: float,
        may_skip: bool,
    ) -> Outcome | None:
        began, timed = monotonic(), self._rules.timer.limit is not None
        if may_skip and (began >= deadline or self._stop.is_set()):
            return None
        if not hasattr(self._thread, "search"):
            self._thread.search = LocalSearch(
                self._simulator.fork().planner, self._rules.ideal, self._parameters
            )
        end = min(deadline, began + allowance.seconds)
        meter = Meter(allowance.work, end, timed and allowance.is_last, self._stop)
        to_beat = self._cache.best[1] if self._cache.best else None
        best, score = self._thread.search.improve(child, strategy, meter, to_beat)
        if meter.spent > allowance.work // 2:  # One that ended at once was mostly overhead.
            self.budget.pace = max(1, int(meter.spent / max(monotonic() - began, 1e-6)))
        if score <= self._rules.ideal and timed:
            self._stop.set()
        return Outcome(self._simulator.admit(best), score, meter.spent, meter.evaluations)

    def _simulate(self, outcomes: list[Outcome], most: int) -> list[Individual]:
        """Run in SimPy those that can enter the population, best first while time lasts."""
        for outcome in outcomes:
            self._cache.estimates += outcome.evaluations
            self.budget.spend(outcome.work)
        offspring: list[Individual] = []
        timer = self._rules.timer
        for chromosome, planned, *_ in sorted(outcomes, key=lambda each: each.score)[:most]:
            leads = self._cache.best is None or planned < self._cache.best[1]
            late = timer.remaining() < timer.run_seconds
            if (late and offspring) or (not leads and (late or self.budget.is_spent)):
                break
            key = fingerprint(chromosome)
            if (score := self._cache.recall(key)) is None:
                with timer.timing_a_run():
                    score = self._simulator.fitness(chromosome)
                self._cache.enter(key, chromosome, score)
            offspring.append(Individual(self._simulator.whole(chromosome), score))
        return offspring


def _outcomes(futures: Iterable[Future[Outcome | None]]) -> list[Outcome]:
    return [outcome for future in futures if (outcome := future.result())]
