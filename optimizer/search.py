"""One search, from a scenario to the undisturbed run of the best plan found."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from random import Random
from time import monotonic

from optimizer.bounds import lower_bound, tardiness_bound
from optimizer.executors import all_cores
from optimizer.genetic import memetic, plain
from optimizer.genetic.encoding import Encoding
from optimizer.genetic.loop import Reproduction, evolve
from optimizer.genetic.population import FitnessCache, fingerprint
from optimizer.genetic.rules import add_transport
from optimizer.local_search.budget import Budget
from optimizer.local_search.levels import compile_local_search
from optimizer.methods import Method, find_method
from optimizer.parameters import DEFAULTS, Parameters
from optimizer.postprocessing import just_in_time, with_nearest_vehicles
from optimizer.stopping import Reason, StopRules, Timer
from scenarios.disturbances import Disturbances
from scenarios.scenario import Fleet, Scenario
from shopweave_base.errors import InputError
from sim.problem.chromosome import Chromosome
from sim.problem.score import LATE, Score, score_of
from sim.problem.solution import Solution
from sim.result.model import Progress, Quickest, Result, Search
from sim.running.simulator import Simulator

DENSE_GENERATIONS = 1000  # Beyond these, the convergence curve keeps only its steps and its end.
LAST_RUNS = 4  # in SimPy, which take about as long as all that is done after the search

Listener = Callable[[Progress, float], None]  # also hears the share of the search that is done


def search(
    shop: Scenario | Simulator,
    *,
    algorithm: str | Method = "iga-ls",
    seed: int = 0,
    time: float | None = None,
    generations: int | None = None,
    workers: int | None = None,
    target: float | None = None,
    starts: Sequence[Chromosome] = (),
    effort: float = 1,
    parameters: Parameters = DEFAULTS,
    on_progress: Listener | None = None,
) -> Result:
    """Search for at most `time` seconds and `generations` generations after the initial one.

    Without `time`, the seed alone decides the result. Ctrl-C returns the best so far, and is
    raised only if there is none yet. A `target` is a makespan that is known to be unbeatable.
    No method ends worse than its `starts`. `iga-ls` builds on them, and `effort` scales its work
    without limits. Given a simulator in place of a scenario, the search goes on from its situation.
    """
    method, workers = find_method(algorithm), workers or all_cores()
    simulator = shop if isinstance(shop, Simulator) else Simulator(shop)
    quickest = None
    if simulator.shop.minimise_energy and not simulator.is_resumed:
        quickest = search(
            replace(simulator.scenario, objective="makespan"),
            algorithm=method,
            seed=seed,
            time=time and parameters.budget.quickest_share * time,
            generations=generations,
            workers=workers,
            effort=effort,
            parameters=parameters,
        )
        assert quickest.genes is not None and quickest.search is not None
        if quickest.search.stopped_by == "interrupt":
            return replace(quickest, scenario=simulator.scenario)
        starts = [*starts, Solution.from_genes(quickest.genes).chromosome]
    job = SearchState(simulator, method, seed, time, generations, target, parameters)
    if quickest and quickest.search:
        job.rules.timer.count(quickest.search.seconds)
    try:
        with ExitStack() as resources:
            stopped_by = job.run(
                memetic.Settings(workers, starts, effort, parameters), resources, on_progress
            )
    except KeyboardInterrupt:
        if job.cache.best is None:
            raise
        stopped_by = "interrupt"
    return _with_quickest(job.result(workers, stopped_by), quickest)


def _with_quickest(result: Result, quickest: Result | None) -> Result:
    if quickest is None:
        return result
    makespan, energy = min((each.makespan, each.energy or 0) for each in (result, quickest))
    return replace(result, quickest=Quickest(makespan, energy))


class SearchState:
    """The state of one search, which outlives an interrupt."""

    def __init__(
        self,
        simulator: Simulator,
        method: Method,
        seed: int,
        time: float | None,
        generations: int | None,
        target: float | None,
        parameters: Parameters,
    ) -> None:
        scenario, self._budget = simulator.scenario, parameters.budget
        self.method, self.seed, self.genetics = method, seed, scenario.genetics
        self.simulator = simulator
        blind = scenario.layout is not None and not method.sees_transport
        if blind and simulator.is_resumed:
            raise InputError(f"{method.name} plans only from time 0. Choose another algorithm.")
        self.searched = Simulator(_without_layout(scenario)) if blind else self.simulator
        self.encoding = Encoding(self.searched.shop, method)
        self.cache = FitnessCache()
        self.convergence: list[Progress] = []
        self._postprocesses = False
        self._judged: tuple[Chromosome, Chromosome, Score] | None = None
        self._given: list[tuple[Chromosome, Score]] = []
        timer = self._start_timer(time)
        ideal = self._find_bounds(time, scenario.clock.ticks(target or 0))
        limit = self.genetics.generations if generations is None else generations
        stagnation, unlimited = self.genetics.stagnation, time is None and limit is None
        if unlimited:
            limit = self._budget.generations if method.local_search else plain.GENERATIONS
            stagnation = stagnation or (
                self._budget.stagnation if method.local_search else plain.STAGNATION
            )
        self.rules = StopRules(timer, ideal, limit, stagnation, unlimited)

    def run(
        self, settings: memetic.Settings, resources: ExitStack, on_progress: Listener | None
    ) -> Reason:
        rules, timer, rng = self.rules, self.rules.timer, Random(self.seed)

        def report() -> None:
            if on_progress and self.convergence:
                step = replace(self.convergence[-1], seconds=timer.elapsed())
                shares = (
                    step.seconds / (timer.limit or math.inf),
                    step.generation / (rules.generations or math.inf),
                    budget.share_spent() if budget else 0,
                )
                on_progress(step, min(1, max(shares)))

        for start in sorted(settings.starts, key=self.simulator.planner.score)[:1]:
            self._given = [(start, self.simulator.fitness(start))]
        reproduction: Reproduction
        budget: Budget | None = None
        if self.method.local_search:
            reproduction = improving = memetic.MemeticReproduction(
                self.simulator, self.cache, rules, rng, settings, resources, report
            )
            budget = improving.budget
            self._postprocesses = (
                budget.steps <= self._budget.huge and not self.simulator.is_resumed
            )
            if self._postprocesses and self.simulator.roadmap.has_traffic:
                timer.last_runs += LAST_RUNS
        else:
            workers = 1 if self.simulator.is_resumed else settings.workers  # They get no past.
            reproduction = plain.PlainReproduction(
                self.searched, self.encoding, self.cache, timer, workers, resources
            )
        improved_in, record = 0, None
        generations = evolve(self.method, self.genetics, self.encoding, reproduction, rng)
        for generation, population in enumerate(generations):
            if record is None or population[0].score < record:
                improved_in, record = generation, population[0].score
            chromosome, score = self._best()
            self._note(self._progress(generation, chromosome, score))
            report()
            if reason := rules.reason(score, generation, improved_in):
                return reason
            if budget and budget.is_spent:
                return "generations"
        raise AssertionError("evolution has no end of its own")

    def result(self, workers: int, stopped_by: Reason) -> Result:
        chromosome, score = min([*self._given, self._best()], key=lambda pair: pair[1])
        if self._postprocesses and stopped_by != "interrupt":
            chromosome = with_nearest_vehicles(self.simulator.planner, chromosome)
            score = self.simulator.fitness(chromosome)
            self.cache.enter(fingerprint(chromosome), chromosome, score)
        scenario, least = self.simulator.scenario, self.least_tardiness
        last = self.convergence[-1] if self.convergence else None
        step = self._progress(last.generation + 1 if last else 0, chromosome, score)
        if last is None or not _is_level(last, step):
            self._note(step)
        solution = Solution(chromosome)
        if self._postprocesses and stopped_by != "interrupt":
            solution = just_in_time(self.simulator, solution)
        self.simulator.planner.release()
        result = self.simulator.run(solution, seed=self.seed)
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
        return replace(
            result,
            lower_bound=None if self.simulator.is_resumed else scenario.clock.time(self.bound),
            tardiness_bound=None if least is None else scenario.objective_value(least),
            search=report,
        )

    def _start_timer(self, limit: float | None) -> Timer:
        """Compiling is not part of the time."""
        sample = self.searched.admit(self.encoding.express(self.encoding.draw(Random(0))))
        self.searched.planner.plan(sample._replace(order=sample.order[:0]))
        if self.method.local_search:
            compile_local_search(self.simulator.planner, sample)
        return Timer(limit, ends_with_a_run=not self.method.local_search)

    def _find_bounds(self, limit: float | None, target: int) -> Score:
        """The score that no schedule can beat."""
        shop = self.simulator.shop
        deadline = None if limit is None else monotonic() + self._budget.bound_share * limit
        self.least_tardiness = None
        if self.simulator.is_resumed:  # The bounds know no past, so only the past itself counts.
            return score_of(shop, self.simulator.planner.opening.finish, 0, 0)
        if shop.minimise_tardiness and not shop.minimise_energy:
            self.least_tardiness = tardiness_bound(shop, deadline=deadline)
        self.bound = lower_bound(shop, deadline=deadline, roadmap=self.simulator.roadmap)
        makespan = max(self.bound, target)
        if shop.minimise_energy:
            return Score(0, makespan)
        return Score(makespan if self.least_tardiness is None else self.least_tardiness, makespan)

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

    def _progress(self, generation: int, chromosome: Chromosome, score: Score) -> Progress:
        """As users count it, also where the score only tells of a late job or a flat battery."""
        scenario, planner, objective = (
            self.simulator.scenario,
            self.simulator.planner,
            score.objective,
        )
        if objective >= LATE:
            plan = self.simulator.plan(Solution(chromosome))
            objective = score_of(planner.shop, plan.finish, 0, 0).objective
            if planner.shop.minimise_energy:
                objective = int(planner.traffic.tally["drawn"][0])
        makespan = None if scenario.objective == "makespan" else scenario.clock.time(score.makespan)
        best = scenario.objective_value(objective)
        return Progress(generation, self.rules.timer.elapsed(), best, makespan)

    def _note(self, step: Progress) -> None:
        curve = self.convergence
        if len(curve) > DENSE_GENERATIONS and _is_level(*curve[-2:]):
            curve.pop()
        curve.append(step)


def _is_level(earlier: Progress, later: Progress) -> bool:
    return (earlier.best, earlier.makespan) == (later.best, later.makespan)


def _without_layout(scenario: Scenario) -> Scenario:
    step = scenario.clock.time(1)
    return replace(
        scenario,
        jobs=tuple(replace(job, carriers=None) for job in scenario.jobs),
        layout=None,
        fleet=Fleet(),
        disturbances=Disturbances(),
        objective="tardiness" if scenario.objective == "tardiness" else "makespan",
        time_step=step,
    )
