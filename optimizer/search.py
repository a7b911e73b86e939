"""One search, from a scenario to the undisturbed run of the best plan found."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from random import Random

from optimizer import memetic
from optimizer.bounds import lower_bound
from optimizer.executors import all_cores
from optimizer.fitness_cache import FitnessCache
from optimizer.genetic import plain
from optimizer.genetic.encoding import Encoding
from optimizer.genetic.loop import Reproduction, evolve
from optimizer.genetic.rules import add_transport
from optimizer.genetic.selection import Individual
from optimizer.local_search import compile_local_search
from optimizer.methods import Method, find_method
from optimizer.stopping import Reason, StopRules, Timer
from scenarios.disturbances import Disturbances
from scenarios.scenario import Fleet, Genetics, Scenario
from sim.problem.chromosome import Chromosome, Score
from sim.result.model import Progress, Result, Search
from sim.running.simulator import Simulator

DENSE_GENERATIONS = 1000  # Beyond these, the convergence curve keeps only its steps and its end.


def search(
    scenario: Scenario,
    *,
    algorithm: str | Method = "iga-ls",
    seed: int = 0,
    time: float | None = None,
    generations: int | None = None,
    workers: int | None = None,
    target: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Search for at most `time` seconds and `generations` generations after the initial one.

    Without `time`, the seed alone decides the result. Ctrl-C returns the best so far, and is
    raised only if there is none yet. A `target` is a makespan that is known to be unbeatable.
    """
    method, workers = find_method(algorithm), workers or all_cores()
    job = _Search(scenario, method, seed, time, generations, target)
    try:
        with ExitStack() as resources:
            stopped_by = job.run(workers, resources, on_progress)
    except KeyboardInterrupt:
        if job.cache.best is None:
            raise
        stopped_by = "interrupt"
    return job.result(workers, stopped_by)


def generation_limit(
    genetics: Genetics, method: Method, time: float | None, generations: int | None
) -> int | None:
    """The most generations that a search runs, or None if only its time limits it."""
    if generations is not None:
        return generations
    if genetics.generations is not None or time is not None:
        return genetics.generations
    return memetic.GENERATIONS if method.local_search else plain.GENERATIONS


class _Search:
    """The state of one search, which outlives an interrupt."""

    def __init__(
        self,
        scenario: Scenario,
        method: Method,
        seed: int,
        time: float | None,
        generations: int | None,
        target: float | None,
    ) -> None:
        self.method, self.seed, self.genetics = method, seed, scenario.genetics
        self.simulator = Simulator(scenario)
        blind = scenario.layout is not None and not method.sees_transport
        self.searched = Simulator(_without_layout(scenario)) if blind else self.simulator
        self.encoding = Encoding(self.searched.shop, method)
        self.cache = FitnessCache()
        self.convergence: list[Progress] = []
        self._judged: tuple[Chromosome, Chromosome, Score] | None = None
        timer = self._start_timer(time)
        self.bound = lower_bound(self.simulator.shop)
        least = max(self.bound, scenario.clock.ticks(target or 0))
        ideal = Score(0 if self.simulator.shop.minimise_tardiness else least, least)
        stagnation = self.genetics.stagnation
        if (stagnation, time, generations, self.genetics.generations) == (None,) * 4:
            stagnation = memetic.STAGNATION if method.local_search else plain.STAGNATION
        limit = generation_limit(self.genetics, method, time, generations)
        self.rules = StopRules(timer, ideal, limit, stagnation)

    def run(
        self, workers: int, resources: ExitStack, on_progress: Callable[[Progress], None] | None
    ) -> Reason:
        def on_wait() -> None:
            if on_progress and self.convergence:
                on_progress(replace(self.convergence[-1], seconds=self.rules.timer.elapsed()))

        improved_in, record = 0, None
        for generation, population in enumerate(self._generations(workers, resources, on_wait)):
            if record is None or population[0].score < record:
                improved_in, record = generation, population[0].score
            _, score = self._best()
            self._note(generation, score)
            if on_progress:
                on_progress(self.convergence[-1])
            if reason := self.rules.reason(score, generation, improved_in):
                return reason
        raise AssertionError("evolution has no end of its own")

    def result(self, workers: int, stopped_by: Reason) -> Result:
        chromosome, score = self._best()
        clock = self.simulator.scenario.clock
        if not self.convergence or self.convergence[-1].best != clock.time(score.objective):
            self._note(self.convergence[-1].generation + 1 if self.convergence else 0, score)
        result = self.simulator.run(chromosome, seed=self.seed)
        report = Search(
            algorithm=self.method.name,
            seed=self.seed,
            workers=workers,
            time_limit=self.rules.timer.limit,
            generation_limit=self.rules.generations,
            robust=False,
            generations=self.convergence[-1].generation,
            evaluations=self.cache.simulations + self.cache.estimates,
            simulations=self.cache.simulations,
            seconds=self.rules.timer.elapsed(),
            stopped_by=stopped_by,
            convergence=tuple(self.convergence),
        )
        return replace(result, lower_bound=clock.time(self.bound), search=report)

    def _start_timer(self, limit: float | None) -> Timer:
        """Compiling is not part of the time."""
        sample = self.encoding.express(self.encoding.draw(Random(0)))
        self.searched.planner.plan(sample)
        if self.method.local_search:
            compile_local_search(self.simulator.planner, sample)
        return Timer(limit)

    def _generations(
        self, workers: int, resources: ExitStack, on_wait: Callable[[], None]
    ) -> Iterator[list[Individual]]:
        rng, timer = Random(self.seed), self.rules.timer
        reproduction: Reproduction
        if self.method.local_search:
            reproduction = memetic.MemeticReproduction(
                self.simulator, self.cache, self.rules, rng, workers, resources, on_wait
            )
        else:
            reproduction = plain.PlainReproduction(
                self.searched, self.encoding, self.cache, timer, workers, resources
            )
        return evolve(self.method, self.genetics, self.encoding, reproduction, rng)

    def _whole(self, chromosome: Chromosome) -> Chromosome:
        if self.searched is self.simulator:
            return chromosome
        return add_transport(self.simulator.shop, self.searched.planner.plan(chromosome))

    def _best(self) -> tuple[Chromosome, Score]:
        """The best so far in the real shop. A search that is blind to transport never sees this."""
        assert self.cache.best is not None
        if self.searched is self.simulator:
            return self.cache.best
        blind = self.cache.best[0]
        if self._judged is None or self._judged[0] is not blind:
            whole = self._whole(blind)
            self._judged = blind, whole, self.simulator.fitness(whole)
        return self._judged[1:]

    def _note(self, generation: int, score: Score) -> None:
        best, curve = self.simulator.scenario.clock.time(score.objective), self.convergence
        if len(curve) > DENSE_GENERATIONS and curve[-2].best == curve[-1].best:
            curve.pop()
        curve.append(Progress(generation, self.rules.timer.elapsed(), best))


def _without_layout(scenario: Scenario) -> Scenario:
    step = scenario.clock.time(1)
    return replace(
        scenario, layout=None, fleet=Fleet(), disturbances=Disturbances(), time_step=step
    )
