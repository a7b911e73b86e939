"""Carrying out a stress study: its plans, their runs, and the probes that rank the lanes."""

from __future__ import annotations

from pathlib import Path

from shopweave.checking import checked
from shopweave.journal import Journal, open_journal
from shopweave.rerunning import Rerunner
from shopweave.status import Listener
from shopweave.stress_study.batches import simulate
from shopweave.stress_study.cases import Infeasible, StressCase
from shopweave.stress_study.design import Design
from shopweave.stress_study.plan_runs import PlanRuns
from shopweave.stress_study.probes import PROBES_PER_RUN
from shopweave.stress_study.replicates import find_plans
from shopweave.stress_study.study import StressStudy
from shopweave.stress_study.work import Work, open_work
from shopweave_base.errors import InputError
from sim.result.file import write_result
from sim.result.model import Result


def run_study(
    design: Design,
    workers: int | None,
    cluster: str | None,
    folder: Path | None,
    keep_runs: bool,
    tell: Listener,
) -> StressStudy:
    """Do whatever the folder's journal does not hold yet. Ctrl-C returns what is finished."""
    journal = open_journal(folder, "stress", design.identity())
    runner = Runner(design, journal, folder if keep_runs else None)
    try:
        with open_work(workers, cluster, journal, tell) as work:
            rankings = len(design.variants) * len(design.recoveries)
            work.left.to_do["probe"] = rankings * PROBES_PER_RUN * design.runs
            runner.run(work)
            runner.rank_lanes(work)
    except KeyboardInterrupt:
        return runner.study(interrupted=True)
    return runner.study(interrupted=False)


class Runner:
    """The state of a study, which outlives an interrupt. Runs are kept in `folder`, if given."""

    def __init__(self, design: Design, journal: Journal, folder: Path | None) -> None:
        self._design, self._finished = design, journal.entries
        self._kept = folder and folder / "runs"
        self._variants: list[PlanRuns] = []

    def run(self, work: Work) -> None:
        design = self._design
        work.left.to_do["run"] = design.cases * design.runs
        self._variants = [PlanRuns(design, *each) for each in enumerate(find_plans(design, work))]
        paths = {
            key: self._kept / name
            for variant in self._variants
            if self._kept
            for key, name in variant.file_names().items()
        }
        runs = [each for variant in self._variants for each in variant.runs()]
        is_unsaved = (lambda key: not paths[key].exists()) if paths else None
        for key, result in simulate(work, "Simulating", "run", runs, is_unsaved):
            paths[key].parent.mkdir(exist_ok=True)
            write_result(result, paths[key])

    def rank_lanes(self, work: Work) -> None:
        probes = [each for variant in self._variants for each in variant.probes()]
        work.left.to_do["probe"] = sum(len(tasks) for _, tasks in probes)
        list(simulate(work, "Ranking lanes", "probe", probes))

    def cases(self, interrupted: bool) -> tuple[StressCase, ...]:
        cases = tuple(case for each in self._variants for case in each.cases(self._finished))
        if not cases and not interrupted:
            raise InputError(self._failures()[0].reason)
        return cases

    def study(self, interrupted: bool) -> StressStudy:
        design, cases = self._design, self.cases(interrupted)
        return StressStudy(
            scenario=design.scenario,
            cases=cases,
            runs=design.runs,
            seed=design.search.seed,
            infeasible=(*design.infeasible, *self._failures()),
            worst_run=_worst_run(cases, design.search.seed) if cases else None,
            assumed_blockages=design.assumed_blockages,
            interrupted=interrupted,
        )

    def _failures(self) -> list[Infeasible]:
        return [*dict.fromkeys(f for each in self._variants for f in each.failures(self._finished))]


def _worst_run(cases: tuple[StressCase, ...], first_seed: int) -> Result:
    """A seed repeats its run, so no worker has to send results back just in case."""
    case = max(cases, key=lambda case: case.worst)
    turn = case.makespans.index(case.worst)
    rerunner = Rerunner(case.plans[turn % len(case.plans)])
    return checked(
        rerunner.run(case.disturbances, first_seed + turn, case.recovery), may_run_flat=True
    )
