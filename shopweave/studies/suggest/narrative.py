"""What `suggest` found, in sentences and a table that the terminal and the report share."""

from __future__ import annotations

from collections.abc import Iterator

from shopweave.studies.cases import StressCase
from shopweave.studies.statistics import Estimate
from shopweave.studies.stress.narrative import limit, usual_run
from shopweave.studies.stress.tables import other_means, table_of
from shopweave.studies.suggest.study import Suggestion, SuggestStudy
from shopweave.studies.units import Units, grade, way_to_tell
from shopweave.studies.verdicts import Choice
from shopweave.wording import Table, count

NAMED = 2  # edits in the answer


def answer(study: SuggestStudy) -> list[str]:
    """At most five lines."""
    present = study.present
    if present is None:
        return []
    lines = [f"{each.change}: {effect(study, each)}." for each in study.suggestions]
    lines = [*lines, *_undecided(study, present)][:NAMED] or [_nothing_helps(study, present)]
    if study.interrupted:
        lines[0] = f"So far, of an interrupted study. {lines[0]}"
    today = usual_run(present, study.units)
    today = f"As it is: {today[0].lower()}{today[1:]}"
    return [*lines, *_spare(study, present), today, *limit(present)]


def effect(study: SuggestStudy, suggestion: Suggestion) -> str:
    assert study.present is not None
    gain, units = Estimate(suggestion.objective_gain, suggestion.objective_ci95), study.units
    share = abs(gain.mean) / study.present.estimate(study.judged_by).mean
    return f"it {units.saving(gain)}, {share:.1%} of the mean {units.name}"


def table(study: SuggestStudy) -> Table:
    """Every edit that reached the confirming runs."""
    present, units = study.present, study.units
    assert present is not None
    rows = [{"Change": "None", **_figures(present, units)}]
    for each in (*study.suggestions, *study.rejected):
        gain = {
            "Gain": units.cell(each.objective_gain),
            "95% interval": units.interval(each.objective_ci95),
            "Verdict": grade(study.verdict(present, each.case)),
            "Layout": each.layout or "not suggested",
        }
        rows.append({"Change": each.change, **_figures(each.case, units), **gain})
    note = (
        f"The best of {count(study.screened, 'screened edit')}, each with "
        f"{count(len(present.plans), 'new plan')} and {count(len(present.makespans), 'run')} on "
        "fresh seeds. Each is measured alone, so gains do not add up."
    )
    return table_of(units.heading("Mean {} saved"), note, rows)


def _figures(case: StressCase, units: Units) -> dict[str, str]:
    return {
        "Vehicles": str(case.vehicles),
        "Plan": units.cell(case.planned(units.measure)),
        "Mean": units.cell(case.estimate(units.measure).mean),
        "Worst": units.cell(max(case.values(units.measure))),
        **other_means(case, units),
    }


def _undecided(study: SuggestStudy, present: StressCase) -> Iterator[str]:
    for each in study.rejected:
        verdict = study.verdict(present, each.case)
        if verdict.is_undecided or (verdict.pays and verdict.gain.ci95 is None):
            gain = study.units.saving(verdict.gain)
            yield f"{each.change}: too few runs to tell. It {gain}; {way_to_tell(verdict)}."


def _nothing_helps(study: SuggestStudy, present: StressCase) -> str:
    tried = f"Nothing helps: of {count(study.screened, 'edit')} tried, none"
    if not study.rejected:
        return f"{tried} could be carried out."
    best = study.rejected[0]
    verdict = study.verdict(present, best.case)
    if verdict.pays:
        return f"{tried} gains without harm. {best.change}: jobs are later, or batteries run flat."
    least = study.units.tolerance(verdict)
    return f"{tried} clearly saves enough. The best would have to save {least}."


def _spare(study: SuggestStudy, present: StressCase) -> Iterator[str]:
    """By the rule with which `stress` chooses a fleet."""
    for fewer in (each.case for each in study.rejected if each.vehicles < present.vehicles):
        choice = Choice([fewer, present])
        if choice.chosen is fewer and choice.dearer and not choice.undecided:
            units = Units.of(present.plan.scenario, choice.measure, present.worst)
            (verdict,) = choice.dearer
            yield (
                f"One vehicle is spare: against {count(fewer.vehicles, 'vehicle')}, it "
                f"{units.saving(verdict.gain)}, and would have to save {units.tolerance(verdict)}."
            )
