"""A study's plans: independent replicates, within each of which the variants share their best.

One plan a variant would report the search's scatter as the variant's merit. Sharing takes most of
that scatter out of a difference, and the replicates measure what is left.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product

from optimizer.methods import find_method
from shopweave.journal import read_genes
from shopweave.solving import find_plan
from shopweave.status import ROBUST_STAGE
from shopweave.stress_study.design import Design
from shopweave.stress_study.searches import (
    Entry,
    Found,
    Request,
    Selection,
    plan_entry,
    restore_plan,
    robust_plan,
    search_plan,
    select_plans,
)
from shopweave.stress_study.sharing import Offer
from shopweave.stress_study.work import Kind, Work
from sim.result.model import Result

# Efforts are shares of the work of one search with no limits.
STUDY_EFFORT = 1.5
LEAST_EFFORT, MOST_EFFORT = 0.05, 0.15  # for one plan of a large shop
LARGE_SHOP = 100  # operations; a smaller one needs less, down to this share:
SMALL_SHARE = 0.25
REFINEMENT = 0.4  # of a search
ROBUST_EFFORT = 0.25


def find_plans(design: Design, work: Work) -> list[list[Result]]:
    """For each variant, its plan in each replicate."""
    scenarios = [variant.scenario for variant in design.variants]
    if design.replicates == 1 and work.is_local:  # Its one search can use every core.
        key, settings = f"{'robust' if design.search.robust else 'found'} 0 0", design.search
        if key not in work.journal.entries:  # The key is the one that a cluster's plan gets.
            plan = find_plan(scenarios[0], settings, design.recoveries[0], work.cores, work.tell)
            work.journal.add({key: plan_entry(plan)})
        return [[restore_plan(scenarios[0], work.journal.entries[key])]]
    entries = _Replicates(design, work).plans()
    return [[restore_plan(s, each[v]) for each in entries] for v, s in enumerate(scenarios)]


def search_effort(operations: int, searches: int) -> float:
    effort = min(MOST_EFFORT, max(LEAST_EFFORT, STUDY_EFFORT / searches))
    return effort * min(1, max(SMALL_SHARE, operations / LARGE_SHOP))


def carry_out(
    work: Work,
    stage: str,
    kind: Kind,
    function: Callable[[Request], Found],
    requests: Sequence[Request],
) -> list[Entry]:
    """The plan for each request, from the journal or else from a worker."""
    entries = work.journal.entries
    todo = [request for request in requests if request.key not in entries]
    for request, found in work.do(stage, kind, function, todo, earlier=len(requests) - len(todo)):
        work.journal.add({request.key: found.entry})
        work.left.guesses |= found.seconds
        work.left.guesses.setdefault("refinement", REFINEMENT * found.entry["search"]["seconds"])
    return [entries[request.key] for request in requests]


class _Replicates:
    """The stages from the first searches to the final plans, each for all replicates at once."""

    def __init__(self, design: Design, work: Work) -> None:
        self._design, self._work = design, work
        self._scenarios = tuple(variant.scenario for variant in design.variants)
        self._count = min(design.replicates, design.runs)
        self._places = list(product(range(self._count), range(len(self._scenarios))))
        self._refines = (
            len(self._scenarios) > 1 and find_method(design.search.algorithm).local_search
        )

    def plans(self) -> list[list[Entry]]:
        """For each replicate, its plan of each variant."""
        work, robust, plans = self._work, self._design.search.robust, len(self._places)
        work.left.to_do["search"] = plans
        work.left.to_do["refinement"] = plans * self._refines
        work.left.to_do["robust"] = plans * robust
        requests = [self._request("found", r, v)._replace(trial_run=not r) for r, v in self._places]
        entries = carry_out(work, "Searching", "search", search_plan, requests)
        if self._refines:
            entries = self._refined(entries)
        if self._design.replicates > 1:
            entries = self._selected(entries)
        if robust:
            effort = ROBUST_EFFORT if self._design.replicates > 1 else 1
            requests = [
                self._request("robust", *place, 1 + REFINEMENT)._replace(entry=entry, effort=effort)
                for place, entry in zip(self._places, entries, strict=True)
            ]
            entries = carry_out(work, ROBUST_STAGE, "robust", robust_plan, requests)
        return self._by_replicate(entries)

    def _refined(self, entries: list[Entry]) -> list[Entry]:
        offers = [
            [Offer.of(s, read_genes(e["genes"])) for s, e in zip(self._scenarios, own, strict=True)]
            for own in self._by_replicate(entries)
        ]
        requests = {
            number: self._request("refined", r, v, REFINEMENT)._replace(
                offers=(offers[r][v], *offers[r])
            )
            for number, (r, v) in enumerate(self._places)
            if entries[number]["search"]["stopped_by"] != "bound"
        }
        self._work.left.to_do["refinement"] = len(requests)
        found = carry_out(self._work, "Refining", "refinement", search_plan, [*requests.values()])
        refined = dict(zip(requests, found, strict=True))
        return [refined.get(number, entry) for number, entry in enumerate(entries)]

    def _selected(self, entries: list[Entry]) -> list[Entry]:
        selections = [
            Selection(self._scenarios, {f"best {r} {v}": entry for v, entry in enumerate(own)})
            for r, own in enumerate(self._by_replicate(entries))
        ]
        journal = self._work.journal
        todo = [each for each in selections if not each.entries.keys() <= journal.entries.keys()]
        for _, best in self._work.do("Sharing plans", "selection", select_plans, todo):
            journal.add(best)
        return [journal.entries[key] for each in selections for key in each.entries]

    def _request(self, stage: str, replicate: int, variant: int, share: float = 1) -> Request:
        """`--time` is that of a variant, for all its replicates and stages together."""
        design, scenario = self._design, self._scenarios[variant]
        settings, replicates = design.search, design.replicates
        effort = 1 / replicates
        if replicates > 1 and settings.generations is None:
            operations = sum(len(job.operations) for job in scenario.jobs)
            effort = search_effort(operations, replicates * len(self._scenarios))
        if (time := settings.time) is not None:
            shares = 1 + REFINEMENT * self._refines + (1 + REFINEMENT) * settings.robust
            time *= share / shares * min(self._work.cores, replicates) / replicates
        settings = replace(settings, seed=settings.seed + replicate, time=time)
        key = f"{stage} {replicate} {variant}"
        return Request(key, scenario, settings, share * effort, design.recoveries[0])

    def _by_replicate(self, entries: list[Entry]) -> list[list[Entry]]:
        size = len(self._scenarios)
        return [entries[first : first + size] for first in range(0, len(entries), size)]
