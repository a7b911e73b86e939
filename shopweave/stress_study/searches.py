"""The searches that a study sends to workers, and their plans as a journal keeps them."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from time import monotonic
from typing import Any, NamedTuple

from optimizer.robust import make_robust
from optimizer.search import search
from scenarios.disturbances import Disturbances
from scenarios.scenario import Scenario
from shopweave.checking import checked
from shopweave.journal import read_genes, read_search
from shopweave.rerunning import Rerunner
from shopweave.solving import SearchSettings, was_interrupted
from shopweave.stress_study.sharing import Offer, Receiver, select_best
from shopweave.stress_study.work import Kind
from shopweave_base.errors import InputError
from sim.problem.solution import Solution
from sim.result.model import Recovery, Result
from sim.running.simulator import Simulator

Entry = dict[str, Any]

STARTS = 2  # of the offered plans, that a refinement builds on
PROBE_RUNS = 2  # A probe takes about as long as so many undisturbed runs,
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


class Found(NamedTuple):
    """A plan, and from a trial run the seconds that other work will take."""

    entry: Entry
    seconds: Mapping[Kind, float] = {}


class Selection(NamedTuple):
    """The plans of one replicate, by the keys that their successors get."""

    scenarios: tuple[Scenario, ...]
    entries: Mapping[str, Entry]


def search_plan(request: Request) -> Found:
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
    if not request.trial_run:
        return Found(plan_entry(plan))
    entry, rerunner, began = plan_entry(plan), Rerunner(plan), monotonic()
    rerunner.makespan(Disturbances(), request.recovery)
    undisturbed = monotonic() - began
    with suppress(InputError):  # The real runs report it.
        rerunner.run(scenario.disturbances, settings.seed, request.recovery)
    run = monotonic() - began - undisturbed
    seconds: dict[Kind, float] = {"run": run, "probe": PROBE_RUNS * undisturbed}
    return Found(entry, seconds | {"robust": ROBUST_RUNS * run})


def robust_plan(request: Request) -> Found:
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
    return Found(plan_entry(plan))


def select_plans(selection: Selection) -> dict[str, Entry]:
    entries = selection.entries
    best = select_best(
        selection.scenarios, [read_genes(entry["genes"]) for entry in entries.values()]
    )
    return {key: entries[key] | {"genes": asdict(g)} for key, g in zip(entries, best, strict=True)}


def plan_entry(plan: Result) -> Entry:
    if was_interrupted(plan):
        raise KeyboardInterrupt  # A half-searched plan would be unfair to its cases.
    assert plan.genes and plan.search
    bounds = {"lower_bound": plan.lower_bound, "tardiness_bound": plan.tardiness_bound}
    return {"genes": asdict(plan.genes), "search": asdict(plan.search), "bounds": bounds}


def restore_plan(scenario: Scenario, entry: Entry) -> Result:
    genes, report = read_genes(entry["genes"]), read_search(entry["search"])
    plan = Simulator(scenario).run(Solution.from_genes(genes), seed=report.seed)
    return checked(replace(plan, search=report, **entry["bounds"]))
