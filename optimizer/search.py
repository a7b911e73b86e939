"""One search, from a scenario to the undisturbed run of the best plan found."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace

from optimizer import memetic
from optimizer.executors import all_cores
from optimizer.methods import Method, find_method
from optimizer.search_state import Listener, SearchState
from scenarios.scenario import Scenario
from sim.problem.chromosome import Chromosome
from sim.problem.solution import Solution
from sim.result.model import Quickest, Result
from sim.running.simulator import Simulator

QUICKEST_SHARE = 0.3  # of a time limit, for the plan that a saving of energy is set against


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
            time=time and QUICKEST_SHARE * time,
            generations=generations,
            workers=workers,
            effort=effort,
        )
        assert quickest.genes is not None and quickest.search is not None
        if quickest.search.stopped_by == "interrupt":
            return replace(quickest, scenario=simulator.scenario)
        starts = [*starts, Solution.from_genes(quickest.genes).chromosome]
    job = SearchState(simulator, method, seed, time, generations, target)
    if quickest and quickest.search:
        job.rules.timer.count(quickest.search.seconds)
    try:
        with ExitStack() as resources:
            stopped_by = job.run(memetic.Settings(workers, starts, effort), resources, on_progress)
    except KeyboardInterrupt:
        if job.cache.best is None:
            raise
        stopped_by = "interrupt"
    return _with_quickest(job.result(workers, stopped_by), quickest)


def _with_quickest(result: Result, rival: Result | None) -> Result:
    if rival is None:
        return result
    makespan, energy = min((each.makespan, each.energy or 0) for each in (result, rival))
    return replace(result, quickest=Quickest(makespan, energy))
