"""What `suggest` found, in sentences and a table that the terminal and the report share."""

from __future__ import annotations

from collections.abc import Iterator

from shopweave.stress_study import StressCase
from shopweave.stress_study.answer import limit, usual_run
from shopweave.stress_study.phrases import cell, interval, saving, times_of
from shopweave.stress_study.statistics import Estimate
from shopweave.suggest_study.study import LEAST_GAIN, Suggestion, SuggestStudy
from shopweave.wording import Table, count, titled

NAMED = 2  # suggestions in the answer


def answer(study: SuggestStudy) -> list[str]:
    """At most five lines."""
    present = study.present
    if present is None:
        return []
    lines = [f"{each.change}: {effect(present, each)}." for each in study.suggestions[:NAMED]]
    lines = lines or [
        f"Nothing helps: of {count(study.screened, 'edit')} tried, none clearly saves "
        f"{LEAST_GAIN:.0%} of the makespan."
    ]
    if study.interrupted:
        lines[0] = f"So far, of an interrupted study. {lines[0]}"
    today = usual_run(present)
    return [
        *lines,
        *_spare(study, present),
        f"As it is: {today[0].lower()}{today[1:]}",
        *limit(present),
    ]


def effect(present: StressCase, suggestion: Suggestion) -> str:
    change = saving(Estimate(suggestion.gain, suggestion.ci95), times_of(present))
    return f"it {change}, {abs(suggestion.gain) / present.mean:.1%} of the mean makespan"


def table(study: SuggestStudy) -> Table:
    """Every edit that reached the confirming runs."""
    present = study.present
    assert present is not None
    rows = [{"Change": "None", **_figures(present), "Gain": "", "95% interval": "", "Layout": ""}]
    for each in (*study.suggestions, *study.rejected):
        verdict = {"Gain": cell(each.gain), "95% interval": interval(each.ci95)}
        verdict["Layout"] = each.layout or "not suggested"
        rows.append({"Change": each.change, **_figures(each.case), **verdict})
    note = (
        f"The best of {count(study.screened, 'screened edit')}, each with "
        f"{count(len(present.plans), 'new plan')} and {count(len(present.makespans), 'run')} on "
        "fresh seeds. Each is measured alone, so gains do not add up."
    )
    cells = [tuple(row.values()) for row in rows]
    return Table(titled("Mean makespan saved", study.scenario), note, tuple(rows[0]), cells)


def _figures(case: StressCase) -> dict[str, str]:
    figures = {"Vehicles": str(case.vehicles), "Plan": cell(case.planned_makespan)}
    figures |= {"Mean": cell(case.mean), "Worst": cell(case.worst)}
    if case.mean_tardiness is not None:
        figures["Tardiness"] = cell(case.mean_tardiness)
    if case.on_time is not None:
        figures["On time"] = f"{case.on_time:.0%}"
    return figures


def _spare(study: SuggestStudy, present: StressCase) -> Iterator[str]:
    for each in study.rejected:
        harmless = each.ci95 and -each.ci95[0] <= LEAST_GAIN * present.mean
        on_time = (each.case.mean_tardiness or 0) <= (present.mean_tardiness or 0)
        if each.vehicles < present.vehicles and harmless and on_time:
            fleet = count(each.vehicles, "vehicle")
            yield f"One vehicle is spare: with {fleet}, the mean grows by under {LEAST_GAIN:.0%}."
