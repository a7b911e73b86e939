"""Carrying out `suggest`: the screening, and then a stress study of the few edits that are left.

That study searches anew and runs on fresh seeds, so an edit's luck in the screening (the winner's
curse) is no part of its gain.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from layouts.layout import Layout
from shopweave.journal import open_journal
from shopweave.status import Listener
from shopweave.stress_study import StressCase, StressStudy
from shopweave.stress_study.design import REPLICATES, Design, Variant
from shopweave.stress_study.running import Runner
from shopweave.stress_study.work import open_work
from shopweave.suggest_study.edits import Edit
from shopweave.suggest_study.screening import FULL_RUNS, ROUNDS, Screening
from shopweave.suggest_study.site import Site
from shopweave.suggest_study.study import LEAST_GAIN, Suggestion, SuggestStudy
from shopweave.version import __version__
from shopweave.wording import describe_blockages

PRESENT = "present"


def narrowed(design: Design, study: StressStudy) -> Design:
    """The design of the one case that a stress study of `design` recommends."""
    assert study.choice is not None
    case = study.choice.chosen
    shop = replace(case.plan.scenario, disturbances=case.disturbances)
    variant = Variant(case.layout, shop, (case.disturbances,))
    return replace(design, variants=(variant,), recoveries=(case.recovery,), infeasible=())


def run_suggest(
    design: Design,
    workers: int | None,
    cluster: str | None,
    folder: Path | None,
    keep_runs: bool,
    tell: Listener,
) -> SuggestStudy:
    """For a design of one case. Ctrl-C returns what is finished, and the journal continues it."""
    identity = design.identity(), min(design.runs, FULL_RUNS), __version__
    journal = open_journal(folder, "suggest", identity)
    study = SuggestStudy(design.scenario, None, seed=design.search.seed, notes=(*_notes(design),))
    runner, edits, interrupted = None, {}, False
    try:
        with open_work(workers, cluster, journal, tell) as work:
            shops = ROUNDS[-1].kept + 1
            work.left.to_do.update({"search": shops * REPLICATES, "run": shops * design.runs})
            work.left.to_do["refinement"] = shops * REPLICATES
            screening, (present,) = Screening(design, work), design.variants
            variants = [replace(present, layout=PRESENT)]
            for each in screening.finalists():
                variants.append(Variant(each.edit.change, each.scenario, present.disturbances))
                edits[each.edit.change] = each.edit
            study = replace(study, screened=screening.screened)
            confirming = replace(design, variants=tuple(variants))
            runner = Runner(confirming, journal, folder if keep_runs else None)
            runner.run(work)
    except KeyboardInterrupt:
        interrupted = True
    cases = runner.cases(interrupted) if runner else ()
    return _judged(replace(study, interrupted=interrupted), cases, edits)


def _judged(
    study: SuggestStudy, cases: Sequence[StressCase], edits: dict[str, Edit]
) -> SuggestStudy:
    if not cases or cases[0].layout != PRESENT:
        return study
    present, *edited = cases
    helpful: list[Suggestion] = []
    rejected = []
    for case in sorted(edited, key=lambda case: -present.minus(case).mean):
        edit, (gain, ci95) = edits[case.layout], present.minus(case)
        tried = Suggestion(
            edit.change, None, case.vehicles, gain, ci95, case, edit.lanes, edit.nodes
        )
        if _helps(present, case):
            helpful.append(replace(tried, layout=f"layouts/suggestion-{len(helpful) + 1}.yaml"))
        else:
            rejected.append(tried)
    return replace(study, present=present, suggestions=tuple(helpful), rejected=tuple(rejected))


def _helps(present: StressCase, case: StressCase) -> bool:
    if (case.flat_runs or 0) > (present.flat_runs or 0):
        return False
    if present.plan.scenario.objective != "makespan" and present.tardiness:
        later = case.minus(present, "tardiness")
        if later.significant and later.mean > 0:
            return False
    gain = present.minus(case)
    return gain.significant and gain.mean >= LEAST_GAIN * present.mean


def _notes(design: Design) -> Iterator[str]:
    shop = design.variants[0].scenario
    if design.assumed_blockages and (blockages := shop.disturbances.blockages):
        used = describe_blockages(blockages, shop.time_unit)
        yield f"The scenario has no random blockages, so the study uses {used}."
    if shop.objective == "energy":
        yield "The plans are made for the least energy, but the edits are judged by makespan."
    if not isinstance(shop.layout, Layout):
        yield "A floor of travel times has no lanes, so only machines and the fleet were changed."
    elif not (site := Site(shop)).is_known:
        yield "Not every node has x and y, so no new lane was tried, and a bay may find no room."
    elif not site.is_grid:
        yield "The layout holds no walls or outlines of machines. Check on site that an edit fits."
