"""A study's plans: independent replicates, within each of which the variants share their best.

One plan a variant would report the search's scatter as the variant's merit. Sharing takes most of
that scatter out of a difference, and the replicates measure what is left.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from itertools import product
from time import monotonic
from typing import Any, NamedTuple

from optimizer.methods import find_method
from optimizer.robust import make_robust
from optimizer.search import search
from scenarios.disturbances import Disturbances
from scenarios.scenario import Scenario
from shopweave.checking import checked
from shopweave.rerunning import Rerunner
from shopweave.solving import SearchSettings, find_plan, was_interrupted
from shopweave.status import ROBUST_STAGE
from shopweave.studies.design import Design
from shopweave.studies.files import read_genes, read_search
from shopweave.studies.plan_transfer import Offer, Receiver, select_best
from shopweave.studies.runner import Kind, Runner
from shopweave_base.errors import InputError
from sim.problem.solution import Solution
from sim.result.model import Quickest, Recovery, Result
from sim.running.simulator import Simulator

Entry = dict[str, Any]  # a plan, as a journal keeps it
Plans = list[tuple[Result, ...]]  # for each variant, one a replicate

# Efforts are shares of the work of one search with no limits.
STUDY_EFFORT = 1.5
LEAST_EFFORT, MOST_EFFORT = 0.05, 0.15  # for one plan of a large shop
LARGE_SHOP = 100  # operations; a smaller one needs less, down to this share:
SMALL_SHARE = 0.25
REFINEMENT = 0.4  # of a search
ROBUST_EFFORT = 0.25
STARTS = 2  # of the offered plans, that a refinement builds on
PROBE_RUNS = 1.5  # A probe takes about as long as so many undisturbed runs,
ROBUST_RUNS = 500  # and a replicate's robust stage as so many disturbed ones.


class Request(NamedTuple):
    """A search, known in the journal as `key`. It builds on `offers`, or on the plan in `entry`.

    With `trial_run`, a run is timed as well, so that the time left is known early.
    """

    key: str
    scenario: Scenario
    settings: SearchSettings
    effort: float
    recovery: Recovery
    offers: tuple[Offer, ...] = ()
    entry: Entry | None = None
    trial_run: bool = False


class _Selection(NamedTuple):
    """One replicate's plan of each variant."""

    key: str
    offers: tuple[Offer, ...]


def find_plans(design: Design, runner: Runner) -> dict[Recovery, Plans]:
    """Only robust plans differ by recovery: each is made for its own, whatever else is run."""
    if design.replicates == 1 and runner.is_local:
        return {recovery: [(_solved(design, runner, recovery),)] for recovery in design.recoveries}
    return _Replicates(design, runner).plans()


def search_effort(scenario: Scenario, searches: int) -> float:
    operations = sum(len(job.operations) for job in scenario.jobs)
    effort = min(MOST_EFFORT, max(LEAST_EFFORT, STUDY_EFFORT / searches))
    return effort * min(1, max(SMALL_SHARE, operations / LARGE_SHOP))


def search_plan(request: Request) -> Entry:
    scenario, settings = request.scenario, request.settings
    plan = search(
        scenario,
        algorithm=settings.algorithm,
        seed=settings.seed,
        time=settings.time,
        generations=settings.generations,
        workers=1,
        starts=Receiver(scenario).starts(request.offers, STARTS) if request.offers else (),
        effort=request.effort,
    )
    entry = _entry(plan)
    return entry | {"guesses": _guess_seconds(plan, request)} if request.trial_run else entry


def restore_plan(scenario: Scenario, entry: Entry) -> Result:
    genes, report = read_genes(entry["genes"]), read_search(entry["search"])
    plan = Simulator(scenario).run(Solution.from_genes(genes), seed=report.seed)
    quickest = entry["quickest"] and Quickest(**entry["quickest"])
    return checked(replace(plan, search=report, quickest=quickest, **entry["bounds"]))


def _solved(design: Design, runner: Runner, recovery: Recovery) -> Result:
    """A lone variant's one search can use every core. Its key is the same as on a cluster."""
    scenario, settings = design.variants[0].scenario, design.search
    key = f"robust {recovery} 0 0" if settings.robust else "found 0 0"
    if key not in runner.journal.entries:
        plan = find_plan(scenario, settings, recovery, runner.cores, runner.tell)
        runner.journal.add({key: _entry(plan)})
    return restore_plan(scenario, runner.journal.entries[key])


class _Replicates:
    """The stages from the first searches to the final plans, each for all replicates at once."""

    def __init__(self, design: Design, runner: Runner) -> None:
        self._design, self._runner = design, runner
        self._scenarios = design.scenarios
        self._replicates = range(min(design.replicates, design.runs))
        self._places = list(product(self._replicates, range(len(self._scenarios))))
        self._shares = len(self._scenarios) > 1
        self._refines = self._shares and find_method(design.search.algorithm).local_search

    def plans(self) -> dict[Recovery, Plans]:
        runner, recoveries, plans = self._runner, self._design.recoveries, len(self._places)
        robust = self._design.search.robust
        runner.left.to_do["search"] = plans
        runner.left.to_do["refinement"] = plans * self._refines
        runner.left.to_do["robust"] = plans * robust * len(recoveries)
        requests = [self._request("found", r, v)._replace(trial_run=not r) for r, v in self._places]
        entries = runner.complete("Searching", "search", search_plan, requests)
        if self._refines:
            entries = self._refined(entries)
        if self._shares:
            entries = self._selected(entries)
        if robust:
            return {each: self._restored(self._robust(entries, each)) for each in recoveries}
        return dict.fromkeys(recoveries, self._restored(entries))

    def _refined(self, entries: list[Entry]) -> list[Entry]:
        offers = self._offers(entries)
        requests = {
            number: self._request("refined", r, v, REFINEMENT)._replace(
                offers=(offers[r][v], *offers[r][:v], *offers[r][v + 1 :])
            )
            for number, (r, v) in enumerate(self._places)
            if entries[number]["search"]["stopped_by"] != "bound"
        }
        self._runner.left.to_do["refinement"] = len(requests)
        found = self._runner.complete("Refining", "refinement", search_plan, [*requests.values()])
        refined = dict(zip(requests, found, strict=True))
        return [refined.get(number, entry) for number, entry in enumerate(entries)]

    def _selected(self, entries: list[Entry]) -> list[Entry]:
        selections = [_Selection(f"best {r}", own) for r, own in enumerate(self._offers(entries))]
        best = self._runner.complete("Sharing plans", "selection", _select_plans, selections)
        genes = [each for replicate in best for each in replicate["genes"]]
        return [entry | {"genes": each} for entry, each in zip(entries, genes, strict=True)]

    def _robust(self, entries: list[Entry], recovery: Recovery) -> list[Entry]:
        requests = [
            self._request(f"robust {recovery}", *place, 1 + REFINEMENT)._replace(
                entry=entry, effort=ROBUST_EFFORT if self._shares else 1, recovery=recovery
            )
            for place, entry in zip(self._places, entries, strict=True)
        ]
        return self._runner.complete(ROBUST_STAGE, "robust", _robust_plan, requests)

    def _request(self, stage: str, replicate: int, variant: int, share: float = 1) -> Request:
        """`--time` is that of a variant, for all its replicates and stages together."""
        design, scenario = self._design, self._scenarios[variant]
        settings, replicates = design.search, design.replicates
        effort = 1 / replicates
        if self._shares and settings.generations is None:
            effort = search_effort(scenario, replicates * len(self._scenarios))
        if (time := settings.time) is not None:
            shares = 1 + REFINEMENT * self._refines + (1 + REFINEMENT) * settings.robust
            time *= share / shares * min(self._runner.cores, replicates) / replicates
        settings = replace(settings, seed=settings.seed + replicate, time=time)
        key = f"{stage} {replicate} {variant}"
        return Request(key, scenario, settings, share * effort, design.recoveries[0])

    def _offers(self, entries: Sequence[Entry]) -> list[tuple[Offer, ...]]:
        """For each replicate, its plan of each variant."""
        genes = (read_genes(entry["genes"]) for entry in entries)
        return [tuple(Offer(s, next(genes)) for s in self._scenarios) for _ in self._replicates]

    def _restored(self, entries: Sequence[Entry]) -> Plans:
        return [
            tuple(restore_plan(scenario, entry) for entry in entries[v :: len(self._scenarios)])
            for v, scenario in enumerate(self._scenarios)
        ]


def _select_plans(selection: _Selection) -> Entry:
    best = select_best(*zip(*selection.offers, strict=True))
    return {"genes": [asdict(genes) for genes in best]}


def _robust_plan(request: Request) -> Entry:
    assert request.entry is not None
    plan = make_robust(
        restore_plan(request.scenario, request.entry),
        request.scenario.disturbances,
        recovery=request.recovery,
        seed=request.settings.seed,
        workers=1,
        time=request.settings.time,
        effort=request.effort,
    )
    return _entry(plan)


def _entry(plan: Result) -> Entry:
    if was_interrupted(plan):
        raise KeyboardInterrupt  # A half-searched plan would be unfair to its cases.
    assert plan.genes and plan.search
    return {
        "genes": asdict(plan.genes),
        "search": asdict(plan.search),
        "bounds": {"lower_bound": plan.lower_bound, "tardiness_bound": plan.tardiness_bound},
        "quickest": plan.quickest and asdict(plan.quickest),
    }


def _guess_seconds(plan: Result, request: Request) -> dict[Kind, float]:
    """What a piece of each kind of work will take, from two runs of the plan."""
    assert plan.search is not None
    rerunner, began = Rerunner(plan), monotonic()
    rerunner.run(Disturbances(), 0, request.recovery)
    undisturbed = monotonic() - began
    with suppress(InputError):  # The real runs report it.
        rerunner.run(plan.scenario.disturbances, request.settings.seed, request.recovery)
    run = monotonic() - began - undisturbed
    return {
        "refinement": REFINEMENT * plan.search.seconds,
        "run": run,
        "probe": PROBE_RUNS * undisturbed,
        "robust": ROBUST_RUNS * run,
    }
