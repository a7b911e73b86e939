"""Carrying out a stress study: its plans, their runs, and the probes that rank the lanes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from pathlib import Path

from scenarios.scenario import Objective
from shopweave.checking import checked
from shopweave.rerunning import Rerunner
from shopweave.status import Listener
from shopweave.studies.cases import Infeasible, StressCase
from shopweave.studies.design import Design
from shopweave.studies.files import Journal, open_journal
from shopweave.studies.plans import Plans, find_plans
from shopweave.studies.runner import Runner, open_runner
from shopweave.studies.runs import Sample, simulate
from shopweave.studies.stress.lanes import PROBES_PER_RUN, Survey, find_cut_lanes
from shopweave.studies.stress.study import StressStudy
from shopweave.studies.verdicts import Choice
from shopweave_base.errors import InputError
from sim.result.file import write_result
from sim.result.model import Recovery, Result
from sim.result.objective import rank


def run_stress(
    design: Design,
    workers: int | None,
    cluster: str | None,
    folder: Path | None,
    keep_runs: bool,
    tell: Listener,
) -> StressStudy:
    """Do whatever the folder's journal does not hold yet. Ctrl-C returns what is finished."""
    journal = open_journal(folder, "stress", design.identity())
    experiment = Experiment(design, journal, folder if keep_runs else None)
    try:
        with open_runner(workers, cluster, journal, tell, design.scenarios) as runner:
            rankings = len(design.variants) * len(design.recoveries)
            runner.left.to_do["probe"] = rankings * PROBES_PER_RUN * design.runs
            experiment.run(runner)
            experiment.rank_lanes(runner)
    except KeyboardInterrupt:
        return experiment.study(interrupted=True)
    return experiment.study(interrupted=False)


class Experiment:
    """The state of a study, which outlives an interrupt. Runs are kept in `folder`, if given."""

    def __init__(self, design: Design, journal: Journal, folder: Path | None) -> None:
        self._design, self._entries = design, journal.entries
        self._kept = folder and folder / "runs"
        self._samples: dict[str, Sample] = {}
        self._surveys: dict[str, Survey] = {}

    def run(self, runner: Runner) -> None:
        design = self._design
        runner.left.to_do["run"] = design.cases * design.runs
        self._samples = {each.name: each for each in self._sampled(find_plans(design, runner))}
        paths = dict(self._paths(self._kept)) if self._kept else {}
        is_unsaved = (lambda key: not paths[key].exists()) if paths else None
        tasks = [each for sample in self._samples.values() for each in sample.tasks_by_plan()]
        for key, result in simulate(runner, "Simulating", "run", tasks, is_unsaved):
            paths[key].parent.mkdir(exist_ok=True)
            write_result(result, paths[key])

    def rank_lanes(self, runner: Runner) -> None:
        """Cases that differ in their rate alone share a survey."""
        surveys: dict[tuple[int, Recovery], Survey] = {}
        for name, case in self._finished().items():
            if (key := (id(case.plan), case.recovery)) not in surveys:
                runs, seed = len(case.makespans), self._design.search.seed
                surveys[key] = Survey(name, case.plan, case.recovery, runs, seed)
            self._surveys[name] = surveys[key]
        probes = [(survey.plan, survey.tasks()) for survey in surveys.values()]
        runner.left.to_do["probe"] = sum(len(tasks) for _, tasks in probes)
        list(simulate(runner, "Ranking lanes", "probe", probes))

    def cases(self, interrupted: bool) -> tuple[StressCase, ...]:
        cases = self._finished()
        if not cases and not interrupted:
            raise InputError(self._failures()[0].reason)
        measure = Choice([*cases.values()]).measure if cases else "makespan"
        return tuple(self._with_lanes(name, case, measure) for name, case in cases.items())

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

    def _sampled(self, plans: Mapping[Recovery, Plans]) -> Iterator[Sample]:
        design = self._design
        seeds = range(design.search.seed, design.search.seed + design.runs)
        for number, variant in enumerate(design.variants):
            cut_lanes = find_cut_lanes(variant.scenario)
            for (kind, met), recovery in product(enumerate(variant.disturbances), plans):
                own = plans[recovery][number]
                case = StressCase(
                    layout=variant.layout,
                    recovery=recovery,
                    disturbances=met,
                    plan=min(own, key=rank),
                    makespans=(),
                    cut_lanes=cut_lanes,
                    plans=own,
                    by=design.by,
                    varied=variant.varied,
                    levels=variant.levels,
                )
                yield Sample(f"{number} {kind} {recovery}", case, seeds)

    def _paths(self, folder: Path) -> Iterator[tuple[str, Path]]:
        """Where each kept run goes. A name starts with its case's number, which makes it unique."""
        for number, sample in enumerate(self._samples.values(), 1):
            layout = re.sub(r"\W+", "-", sample.case.layout)[-30:].strip("-")
            for run in sample.tasks:
                name = f"case{number}-{layout}-{run.recovery}-seed{run.seed:04}.json"
                yield run.key, folder / name

    def _finished(self) -> dict[str, StressCase]:
        cases = {name: sample.finished(self._entries) for name, sample in self._samples.items()}
        return {name: case for name, case in cases.items() if case}

    def _with_lanes(self, name: str, case: StressCase, measure: Objective) -> StressCase:
        if (survey := self._surveys.get(name)) is None:
            return case
        return replace(case, lanes=survey.ranking(self._entries, measure), unprobed=survey.unprobed)

    def _failures(self) -> list[Infeasible]:
        failures = [
            Infeasible(each.case.layout, each.case.vehicles, reason, each.case.varied)
            for each in self._samples.values()
            if (reason := each.failure(self._entries))
        ]
        return list(dict.fromkeys(failures))


def _worst_run(cases: tuple[StressCase, ...], first_seed: int) -> Result:
    """A seed repeats its run, so no worker has to send results back just in case."""
    case = max(cases, key=lambda case: case.worst)
    turn = case.makespans.index(case.worst)
    rerunner = Rerunner(case.plans[turn % len(case.plans)])
    return checked(
        rerunner.run(case.disturbances, first_seed + turn, case.recovery), may_run_flat=True
    )
