"""Carrying out a stress study: each plan is searched for here, and its runs go to the workers."""

from __future__ import annotations

import pickle
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from optimizer.executors import open_executor, run_tasks
from scenarios.scenario import Scenario
from shopweave.checking import checked
from shopweave.journal import Journal, read_search
from shopweave.rerunning import Rerunner
from shopweave.solving import find_plan, was_interrupted
from shopweave.status import Listener, Status
from shopweave.stress_study.batches import Batch, Task, run_batch
from shopweave.stress_study.design import Design
from shopweave.stress_study.plan_runs import PlanRuns
from shopweave.stress_study.probes import PROBES_PER_RUN, effort
from shopweave.stress_study.study import StressCase, StressStudy
from shopweave_base.errors import InputError
from sim.problem.chromosome import Chromosome
from sim.result.file import write_result
from sim.result.model import Genes, Result
from sim.running.simulator import Simulator

BATCH_EFFORT = 3000  # Ten runs of a small shop, or one of a large shop.
LARGEST_BATCH = 10


def run_study(
    design: Design,
    workers: int | None,
    cluster: str | None,
    folder: Path | None,
    keep_runs: bool,
    tell: Listener,
) -> StressStudy:
    """Do whatever the folder's journal does not hold yet. Ctrl-C returns what is finished."""
    runner = _Runner(design, folder, keep_runs, tell)
    try:
        with open_executor(workers, cluster) as executor:
            for number in range(len(design.variants)):
                runner.run_plan(number, executor, workers)
    except KeyboardInterrupt:
        return runner.study(interrupted=True)
    return runner.study(interrupted=False)


class _Runner:
    """The state of a study, which outlives an interrupt."""

    def __init__(
        self, design: Design, folder: Path | None, keep_runs: bool, tell: Listener
    ) -> None:
        path = folder / "stress.journal" if folder else None
        if path and path.with_suffix(".json").exists() and not path.exists():
            message = "this folder holds a study that cannot be continued. Give another --out."
            raise InputError(message, file=str(folder))
        self._design = design
        self._journal = Journal(path, design.identity())
        self._kept = folder / "runs" if folder and keep_runs else None
        self._tell = tell
        self._plan_runs: list[PlanRuns] = []

    def run_plan(self, number: int, executor: Executor, workers: int | None) -> None:
        variants = len(self._design.variants)
        prefix = f"Plan {number + 1} of {variants}: " if variants > 1 else ""

        def tell(status: Status) -> None:
            self._tell(replace(status, stage=prefix + status.stage))

        plan_runs = PlanRuns(self._design, number, self._plan(number, workers, tell))
        self._plan_runs.append(plan_runs)
        size = max(1, min(LARGEST_BATCH, BATCH_EFFORT // effort(plan_runs.plan)))
        for stage, tasks, batch_size in (
            ("Simulating", list(plan_runs.runs()), size),
            ("Ranking lanes", list(plan_runs.probes()), size * PROBES_PER_RUN),
        ):
            for done in self._work(executor, plan_runs, tasks, batch_size):
                tell(Status(stage, done))

    def study(self, interrupted: bool) -> StressStudy:
        design, finished = self._design, self._journal.entries
        cases = tuple(case for each in self._plan_runs for case in each.cases(finished))
        return StressStudy(
            scenario=design.scenario,
            cases=cases,
            runs=design.runs,
            seed=design.search.seed,
            infeasible=design.infeasible,
            worst_run=_worst_run(cases, design.search.seed) if cases else None,
            assumed_blockages=design.assumed_blockages,
            interrupted=interrupted,
        )

    def _plan(self, number: int, workers: int | None, tell: Listener) -> Result:
        design, key = self._design, f"plan {number}"
        scenario = design.variants[number].scenario
        if key in self._journal.entries:
            return _restore(scenario, self._journal.entries[key])
        plan = find_plan(scenario, design.search, design.recoveries[0], workers, tell)
        if was_interrupted(plan):
            raise KeyboardInterrupt  # A half-searched plan would be unfair to its cases.
        assert plan.genes and plan.search
        self._journal.add({key: [asdict(plan.genes), asdict(plan.search), plan.lower_bound]})
        return plan

    def _work(
        self, executor: Executor, plan_runs: PlanRuns, tasks: list[Task], size: int
    ) -> Iterator[float]:
        """Do the tasks that are still open, and yield the share of all that is done."""
        todo = [task for task in tasks if self._is_open(plan_runs, task)]
        if not todo:
            return
        done = len(tasks) - len(todo)
        yield done / len(tasks)
        plan, keep = pickle.dumps(plan_runs.plan), self._kept is not None
        batches = (Batch(plan, tuple(todo[i : i + size]), keep) for i in range(0, len(todo), size))
        for batch, outcome in run_tasks(executor, run_batch, batches):
            for task in batch.tasks:
                if self._kept and task.key in outcome.results:
                    self._kept.mkdir(exist_ok=True)
                    write_result(outcome.results[task.key], self._kept / plan_runs.file_name(task))
            self._journal.add(outcome.figures)
            done += len(batch.tasks)
            yield done / len(tasks)

    def _is_open(self, plan_runs: PlanRuns, task: Task) -> bool:
        if task.key not in self._journal.entries:
            return True
        if self._kept is None or task.seed is None:
            return False
        return not (self._kept / plan_runs.file_name(task)).exists()


def _restore(scenario: Scenario, entry: list[Any]) -> Result:
    genes, search, bound = entry
    chromosome = Chromosome.from_genes(Genes(**genes))
    plan = Simulator(scenario).run(chromosome, seed=search["seed"])
    return checked(replace(plan, search=read_search(search), lower_bound=bound))


def _worst_run(cases: tuple[StressCase, ...], first_seed: int) -> Result:
    """A seed repeats its run, so no worker has to send results back just in case."""
    case = max(cases, key=lambda case: case.worst)
    seed = first_seed + case.makespans.index(case.worst)
    return checked(Rerunner(case.plan).run(case.disturbances, seed, case.recovery))
