"""Sifting edits by successive halving: brief re-planning and a few runs, then more for the best."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from random import Random

from optimizer.halving import Round, successive_halving
from scenarios.scenario import Scenario
from scenarios.variants import varied
from shopweave.rerunning import Rerunner
from shopweave.studies.cases import StressCase
from shopweave.studies.design import Design
from shopweave.studies.plan_transfer import Offer
from shopweave.studies.plans import Request, restore_plan, search_effort, search_plan
from shopweave.studies.runner import Runner
from shopweave.studies.runs import Sample, simulate
from shopweave.studies.suggest.edits import Edit, propose
from shopweave.studies.suggest.evidence import Evidence
from shopweave.studies.verdicts import Choice
from shopweave_base.errors import InputError
from sim.result.model import Result
from sim.result.objective import Figures

ROUNDS = (Round(runs=4, kept=12), Round(runs=12, kept=6), Round(runs=28, kept=3))
REPLANNING = (0.15, 0.4)  # before the first rounds, as shares of a search
FULL_RUNS = 100  # A study of fewer confirming runs screens with fewer too.
EVIDENCE_RUNS = 6
SEARCHES = 20  # The first plan gets the effort of one among so many.


@dataclass
class Candidate:
    """An edit, its shop, its latest plan and that plan's runs. The present shop is one too."""

    edit: Edit
    scenario: Scenario
    plan: Result
    case: StressCase | None = None


class Screening:
    """Its seeds are negative, so that no confirming run has helped to pick an edit."""

    def __init__(self, design: Design, runner: Runner) -> None:
        self._design, self._runner = design, runner
        self._shop, self._recovery = design.variants[0].scenario, design.recoveries[0]
        self._first_seed = -1 - Random(design.search.seed).getrandbits(48)
        share = min(1, design.runs / FULL_RUNS)
        self._rounds = [each._replace(runs=math.ceil(share * each.runs)) for each in ROUNDS]
        self.screened = 0

    def finalists(self) -> list[Candidate]:
        request = self._request("present", self._shop, 1)._replace(trial_run=True)
        (entry,) = self._runner.complete("Searching", "search", search_plan, [request])
        assert self._shop.layout is not None
        present = Candidate(
            Edit("", self._shop.layout), self._shop, restore_plan(self._shop, entry)
        )
        edited = list(self._candidates(present.plan))
        self.screened = len(edited)
        self._expect(len(edited))
        # A vehicle fewer need not gain anything to be worth knowing of, so it runs in every round.
        fewer = [each for each in edited if each.edit.more_vehicles < 0]
        efforts = list(REPLANNING)

        def replan_and_run(candidates: Sequence[Candidate], runs: int) -> list[list[Figures]]:
            everyone = _distinct([present, *candidates, *fewer])
            if efforts:
                self._replan(everyone, efforts.pop(0))
            self._run(everyone, runs)
            return [each.case.figures() if each.case else [] for each in candidates]

        rounds = [*successive_halving(edited, self._rounds, replan_and_run, self._shop.objective)]
        spare = [each for each in fewer if _may_do(each.case, present.case)]
        return _distinct([*(rounds[-1] if rounds else ()), *spare])

    def _candidates(self, plan: Result) -> Iterator[Candidate]:
        """Each shop is made as `--layout` and `--vehicles` will make it from the edit's file."""
        rerunner, disturbances = Rerunner(plan), self._shop.disturbances
        runs = [rerunner.run(disturbances, seed, "wait") for seed in self._seeds(EVIDENCE_RUNS)]
        for edit in propose(Evidence(plan, runs)):
            vehicles = len(self._shop.vehicles) + edit.more_vehicles
            try:
                shop = varied(self._design.scenario, edit.layout, vehicles)
                yield Candidate(edit, replace(shop, disturbances=disturbances), plan)
            except InputError:
                continue  # It would cut a station off, or leave a vehicle no place to rest.

    def _replan(self, candidates: list[Candidate], effort: float) -> None:
        """Each builds on its own plan and on that of the present shop, which comes first."""
        requests = [
            self._request(f"effort {effort} {each.edit.change}", each.scenario, effort)._replace(
                offers=(_offer(each.plan), _offer(candidates[0].plan))
            )
            for each in candidates
        ]
        entries = self._runner.complete("Planning edits", "refinement", search_plan, requests)
        for each, entry in zip(candidates, entries, strict=True):
            each.plan = restore_plan(each.scenario, entry)

    def _run(self, candidates: list[Candidate], runs: int) -> None:
        samples = [self._sample(each, runs) for each in candidates]
        tasks = [each for sample in samples for each in sample.tasks_by_plan()]
        list(simulate(self._runner, "Screening edits", "run", tasks))
        for each, sample in zip(candidates, samples, strict=True):
            each.case = sample.finished(self._runner.journal.entries)

    def _sample(self, candidate: Candidate, runs: int) -> Sample:
        name, plan = candidate.edit.change, candidate.plan
        case = StressCase(name, self._recovery, self._shop.disturbances, plan, (), plans=(plan,))
        return Sample(name, case, self._seeds(runs))

    def _expect(self, edits: int) -> None:
        to_do = self._runner.left.to_do
        for number, each in enumerate(self._rounds):
            to_do["refinement"] += (edits + 1) * (number < len(REPLANNING))
            to_do["run"] += (edits + 1) * each.runs
            edits = min(edits, each.kept)

    def _request(self, key: str, scenario: Scenario, share: float) -> Request:
        settings = replace(self._design.search, algorithm="iga-ls", time=None)
        effort = share * search_effort(self._shop, SEARCHES)
        return Request(key, scenario, settings, effort, self._recovery)

    def _seeds(self, count: int) -> range:
        return range(self._first_seed, self._first_seed - count, -1)


def _may_do(fewer: StressCase | None, present: StressCase | None) -> bool:
    return fewer is not None and present is not None and Choice([fewer, present]).chosen is fewer


def _distinct(candidates: list[Candidate]) -> list[Candidate]:
    return list({each.edit.change: each for each in candidates}.values())


def _offer(plan: Result) -> Offer:
    assert plan.genes is not None
    return Offer(plan.scenario, plan.genes)
