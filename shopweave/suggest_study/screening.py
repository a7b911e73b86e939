"""Sifting edits by successive halving: brief re-planning and a few runs, then more for the best."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from random import Random
from typing import NamedTuple

from scenarios.scenario import Scenario
from scenarios.variants import varied
from shopweave.journal import read_genes
from shopweave.rerunning import Rerunner
from shopweave.stress_study.batches import SentPlan, Task, simulate
from shopweave.stress_study.design import Design
from shopweave.stress_study.recommending import FLEET_TOLERANCE
from shopweave.stress_study.replicates import carry_out, search_effort
from shopweave.stress_study.searches import Request, restore_plan, search_plan
from shopweave.stress_study.sharing import Offer, Receiver
from shopweave.stress_study.statistics import mean
from shopweave.stress_study.work import Work
from shopweave.suggest_study.edits import Edit, propose
from shopweave.suggest_study.evidence import Evidence
from shopweave_base.errors import InputError
from sim.result.model import Result


class Round(NamedTuple):
    """Each edit is re-planned with this `effort`, as a share of a search, and gets so many `runs`.

    The best are `kept`.
    """

    effort: float
    runs: int
    kept: int


ROUNDS = (Round(0.15, 4, 12), Round(0.4, 12, 6), Round(0, 28, 3))
FULL_RUNS = 100  # A study of fewer confirming runs screens with fewer too.
EVIDENCE_RUNS = 6
SEARCHES = 20  # The first plan gets the effort of one among so many.


@dataclass
class Candidate:
    """An edit, its shop, and its latest plan with that plan's mean. The present shop is one too."""

    edit: Edit
    scenario: Scenario
    plan: Result
    mean: float = math.inf


class Screening:
    """Its seeds are negative, so that no confirming run has helped to pick an edit."""

    def __init__(self, design: Design, work: Work) -> None:
        self._design, self._work = design, work
        self._shop = design.variants[0].scenario
        self._first_seed = -1 - Random(design.search.seed).getrandbits(48)
        self._settings = replace(design.search, algorithm="iga-ls", time=None)
        self._effort = search_effort(sum(len(job.operations) for job in self._shop.jobs), SEARCHES)
        self.screened = 0

    def finalists(self) -> list[Candidate]:
        request = self._request("present", self._shop, 1)._replace(trial_run=True)
        (entry,) = carry_out(self._work, "Searching", "search", search_plan, [request])
        plan = restore_plan(self._shop, entry)
        assert self._shop.layout is not None
        present = Candidate(Edit("", self._shop.layout), self._shop, plan)
        edited = list(self._candidates(plan))
        self.screened = len(edited)
        self._expect(len(edited))
        for number, each in enumerate(ROUNDS if edited else ()):
            if each.effort:
                self._replan([present, *edited], number, each.effort)
            self._run([present, *edited], self._runs(each))
            edited = sorted((c for c in edited if c.mean < math.inf), key=lambda c: c.mean)
            # A vehicle fewer need not gain anything to be worth knowing of.
            spare = present.mean * (1 + FLEET_TOLERANCE)
            edited[each.kept :] = [
                c for c in edited[each.kept :] if c.edit.more_vehicles < 0 and c.mean <= spare
            ]
        return edited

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

    def _replan(self, candidates: list[Candidate], number: int, effort: float) -> None:
        """Each builds on its own plan and on that of the present shop, which comes first."""
        requests = [
            self._request(f"round {number} {each.edit.change}", each.scenario, effort)._replace(
                offers=(_offer(each.plan), _offer(candidates[0].plan))
            )
            for each in candidates
        ]
        entries = carry_out(self._work, "Planning edits", "refinement", search_plan, requests)
        for each, entry in zip(candidates, entries, strict=True):
            dealt = Receiver(each.scenario).dealt_anew(read_genes(entry["genes"]))
            each.plan = restore_plan(each.scenario, entry | {"genes": asdict(dealt)})

    def _run(self, candidates: list[Candidate], runs: int) -> None:
        met, seeds = (self._shop.disturbances, self._design.recoveries[0]), self._seeds(runs)
        plans = [SentPlan(each.plan, each.edit.change) for each in candidates]
        tasks = [[Task(f"{plan.name} {seed}", *met, seed) for seed in seeds] for plan in plans]
        list(simulate(self._work, "Screening edits", "run", zip(plans, tasks, strict=True)))
        for each, own in zip(candidates, tasks, strict=True):
            figures = [self._work.journal.entries[task.key] for task in own]
            failed = any(isinstance(figure, str) for figure in figures)
            each.mean = math.inf if failed else mean([makespan for makespan, *_ in figures])

    def _expect(self, edits: int) -> None:
        to_do = self._work.left.to_do
        for each in ROUNDS:
            to_do["refinement"] += (edits + 1) * bool(each.effort)
            to_do["run"] += (edits + 1) * self._runs(each)
            edits = min(edits, each.kept)

    def _request(self, key: str, scenario: Scenario, share: float) -> Request:
        recovery = self._design.recoveries[0]
        return Request(key, scenario, self._settings, share * self._effort, recovery)

    def _runs(self, each: Round) -> int:
        return math.ceil(each.runs * min(1, self._design.runs / FULL_RUNS))

    def _seeds(self, count: int) -> range:
        return range(self._first_seed, self._first_seed - count, -1)


def _offer(plan: Result) -> Offer:
    assert plan.genes is not None
    return Offer.of(plan.scenario, plan.genes)
