"""The runs of a comparison: spread over the workers, checked, and kept as they finish."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from optimizer.methods import Method, find_method
from optimizer.search import search
from scenarios.scenario import Scenario
from scenarios.writing import to_document
from shopweave.checking import checked
from shopweave.rerunning import Rerunner
from shopweave.solving import was_interrupted
from shopweave.status import Listener, ignore
from shopweave.studies.compare.study import ALGORITHMS, AlgorithmRuns, Comparison, Trial
from shopweave.studies.files import open_journal, read_genes, read_search
from shopweave.studies.runner import open_runner
from sim.result.model import Recovery, Result
from sim.result.objective import Figures


class _Task(NamedTuple):
    method: Method
    seed: int

    @property
    def key(self) -> str:
        return f"{self.method.name} {self.seed}"


def run_comparison(
    scenario: Scenario,
    *,
    algorithms: Sequence[str | Method] = ALGORITHMS,
    runs: int = 20,
    seed: int = 0,
    time: float | None = None,
    generations: int | None = None,
    recovery: Recovery = "reroute",
    workers: int | None = None,
    cluster: str | None = None,
    out: str | Path | None = None,
    on_progress: Listener = ignore,
) -> Comparison:
    """Run each algorithm `runs` times, with one core a run and seeds from `seed` up.

    With `time`, every run gets that many seconds. Runs that are already in the folder `out` are
    not repeated. Ctrl-C returns the finished runs, marked as `interrupted`.
    """
    methods = list(dict.fromkeys(map(find_method, algorithms)))
    # Seed by seed, so that an interrupt leaves each algorithm with as many runs.
    tasks = [_Task(method, each) for each in range(seed, seed + runs) for method in methods]
    study = [to_document(scenario), seed, time, generations, recovery]
    journal = open_journal(None if out is None else Path(out), "compare", study)
    with (
        suppress(KeyboardInterrupt),
        open_runner(workers, cluster, journal, on_progress, [scenario]) as runner,
    ):
        runner.left.to_do["search"] = len(tasks)
        run = partial(_run_trial, scenario, time, generations, recovery)
        runner.complete("Searching", "search", run, tasks)
    interrupted = any(task.key not in journal.entries for task in tasks)
    finished = _finished(tasks, journal.entries)
    return Comparison(scenario, finished, runs, seed, time, generations, recovery, interrupted)


def _run_trial(
    scenario: Scenario, time: float | None, generations: int | None, recovery: Recovery, task: _Task
) -> dict[str, Any]:
    method, seed = task
    plan = search(
        scenario, algorithm=method, seed=seed, time=time, generations=generations, workers=1
    )
    assert plan.search is not None and plan.genes is not None
    if was_interrupted(plan):
        raise KeyboardInterrupt  # A search that was cut short is no sample of its algorithm.
    checked(plan)
    disturbed = None
    if scenario.disturbances:
        result = Rerunner(plan).run(scenario.disturbances, seed, recovery)
        disturbed = _value(checked(result))
    trial = Trial(_value(plan), plan.makespan, disturbed, plan.lower_bound, plan.search, plan.genes)
    return asdict(trial)


def _value(result: Result) -> float:
    return Figures.of(result).value(result.scenario.objective)


def _finished(tasks: Sequence[_Task], entries: Mapping[str, Any]) -> dict[str, AlgorithmRuns]:
    trials: dict[str, list[Trial]] = {task.method.name: [] for task in tasks}
    for task in tasks:
        if task.key in entries:
            trials[task.method.name].append(_read_trial(entries[task.key]))
    return {name: AlgorithmRuns(tuple(own)) for name, own in trials.items() if own}


def _read_trial(entry: dict[str, Any]) -> Trial:
    report, genes = read_search(entry["search"]), read_genes(entry["genes"])
    return replace(Trial(**entry), search=report, genes=genes)
