"""Carrying out `suggest`: the screening, and then a stress study of the few edits that are left.

That study searches anew and runs on fresh seeds, so an edit's luck in the screening (the winner's
curse) is no part of its gain.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from layouts.layout import Layout
from shopweave.status import Listener
from shopweave.studies.cases import StressCase
from shopweave.studies.design import REPLICATES, Design, Variant
from shopweave.studies.files import open_journal
from shopweave.studies.runner import open_runner
from shopweave.studies.stress.experiment import Experiment
from shopweave.studies.stress.study import StressStudy
from shopweave.studies.suggest.edits import Edit
from shopweave.studies.suggest.screening import FULL_RUNS, ROUNDS, Screening
from shopweave.studies.suggest.site import Site
from shopweave.studies.suggest.study import Suggestion, SuggestStudy
from shopweave.studies.verdicts import Choice, Verdict, measure_of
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
    identity = design.identity(), min(design.runs, FULL_RUNS)
    journal = open_journal(folder, "suggest", identity)
    study = SuggestStudy(design.scenario, None, seed=design.search.seed, notes=(*_notes(design),))
    experiment, edits, interrupted = None, {}, False
    try:
        with open_runner(workers, cluster, journal, tell, design.scenarios) as runner:
            shops = ROUNDS[-1].kept + 1
            runner.left.to_do.update({"search": shops * REPLICATES, "run": shops * design.runs})
            runner.left.to_do["refinement"] = shops * REPLICATES
            screening, (present,) = Screening(design, runner), design.variants
            variants = [replace(present, layout=PRESENT)]
            for each in screening.finalists():
                variants.append(Variant(each.edit.change, each.scenario, present.disturbances))
                edits[each.edit.change] = each.edit
            study = replace(study, screened=screening.screened)
            confirming = replace(design, variants=tuple(variants))
            experiment = Experiment(confirming, journal, folder if keep_runs else None)
            experiment.run(runner)
    except KeyboardInterrupt:
        interrupted = True
    cases = experiment.cases(interrupted) if experiment else ()
    return _judged(replace(study, interrupted=interrupted), cases, edits)


def _judged(
    study: SuggestStudy, cases: Sequence[StressCase], edits: dict[str, Edit]
) -> SuggestStudy:
    """By the measure of the present shop's runs: where no job is late, no edit saves tardiness."""
    if not cases or cases[0].layout != PRESENT:
        return study
    present, *edited = cases
    measure, tried = measure_of([present]), []
    for case in edited:
        edit, gain = edits[case.layout], present.minus(case)
        marks, objective_gain = (edit.lanes, edit.nodes), present.minus(case, measure)
        tried.append(
            Suggestion(edit.change, None, case.vehicles, *gain, case, *marks, *objective_gain)
        )
    tried.sort(key=lambda each: -each.objective_gain)
    study = replace(study, present=present, rejected=tuple(tried), judged_by=measure)
    helpful: list[Suggestion] = []
    rejected = []
    for each in tried:
        if _helps(study.verdict(present, each.case)):
            helpful.append(replace(each, layout=f"layouts/suggestion-{len(helpful) + 1}.yaml"))
        else:
            rejected.append(each)
    return replace(study, suggestions=tuple(helpful), rejected=tuple(rejected))


def _helps(verdict: Verdict) -> bool:
    """Whether it clearly pays, and does no harm in what the objective puts first."""
    present, edited = verdict.base, verdict.other
    if not any(case is edited for case in Choice([present, edited]).options):
        return False  # Its batteries run flat.
    first = replace(verdict, measure=measure_of([present, edited]))
    return verdict.is_clear and verdict.pays and not (first.is_clear and first.gain.mean < 0)


def _notes(design: Design) -> Iterator[str]:
    shop = design.variants[0].scenario
    if design.assumed_blockages and (blockages := shop.disturbances.blockages):
        used = describe_blockages(blockages, shop.time_unit)
        yield f"The scenario has no random blockages, so the study uses {used}."
    if not isinstance(shop.layout, Layout):
        yield "A floor of travel times has no lanes, so only machines and the fleet were changed."
    elif not (site := Site(shop)).is_known:
        yield "Not every node has x and y, so no new lane was tried, and a bay may find no room."
    elif not site.is_grid:
        yield "The layout holds no walls or outlines of machines. Check on site that an edit fits."
