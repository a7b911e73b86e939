"""The files of `suggest`: JSON, CSV, a layout file for each suggestion, and the report."""

from __future__ import annotations

from dataclasses import asdict
from pathlib import Path
from typing import Any

import yaml

from layouts.layout import Layout
from layouts.schema import layout_document
from shopweave.reports.page import write_page
from shopweave.studies.cases import StressCase
from shopweave.studies.files import NO_INTERVAL, write_study
from shopweave.studies.suggest.narrative import answer, effect, table
from shopweave.studies.suggest.study import Suggestion, SuggestStudy
from shopweave.tables import Records
from shopweave_base.atomic import write_atomically
from shopweave_base.reading.fields import FORMAT
from visualizer.charts.floor import change_chart

FIELDS = ("change", "layout", "vehicles", "gain")
FIGURES = ("planned_makespan", "mean", "worst", "mean_tardiness", "on_time", "flat_runs")


def write_suggestions(study: SuggestStudy, folder: Path) -> None:
    present = study.present
    assert present is not None
    for stale in folder.glob("layouts/suggestion-*.yaml"):  # of the same study, when interrupted
        stale.unlink()
    for each in study.suggestions:
        write_atomically(folder / str(each.layout), _layout_text(each))
    document = {
        "name": study.scenario.name,
        "time_unit": study.scenario.time_unit,
        "seed": study.seed,
        "interrupted": study.interrupted,
        "judged_by": study.judged_by,
        "answer": answer(study),
        "notes": study.notes,
        "screened": study.screened,
        "recovery": present.recovery,
        "disturbances": asdict(present.disturbances),
        "present": {"vehicles": present.vehicles, **_figures(present)},
        "suggestions": [_edit(each) for each in study.suggestions],
        "rejected": [_edit(each) for each in study.rejected],
    }
    rows = [
        (
            *(getattr(each, name) for name in FIELDS),
            *(each.ci95 or NO_INTERVAL),
            *(getattr(each.case, name) for name in FIGURES),
            *(each.case.late_jobs, each.objective_gain, *(each.objective_ci95 or NO_INTERVAL)),
        )
        for each in (*study.suggestions, *study.rejected)
    ]
    objective = ("late_jobs", "objective_gain", "objective_ci95_low", "objective_ci95_high")
    header = (*FIELDS, "ci95_low", "ci95_high", *FIGURES, *objective)
    write_study(folder, "suggest", document, {"suggestions": Records(header, rows)})
    write_report(study, folder)


def _edit(suggestion: Suggestion) -> dict[str, Any]:
    names = (*FIELDS, "ci95", "objective_gain", "objective_ci95")
    return {name: getattr(suggestion, name) for name in names} | _figures(suggestion.case)


def _figures(case: StressCase) -> dict[str, Any]:
    return {name: getattr(case, name) for name in (*FIGURES, "late_jobs", "makespans")}


def _layout_text(suggestion: Suggestion) -> str:
    layout = suggestion.case.plan.scenario.layout
    assert layout is not None
    document = {"format": FORMAT, **layout_document(layout)}
    return yaml.safe_dump(
        document, sort_keys=False, default_flow_style=None, allow_unicode=True, width=100
    )


def write_report(study: SuggestStudy, folder: Path) -> None:
    """Write report.html and charts/*.svg."""
    present = study.present
    assert present is not None
    drawn = {f"suggestion-{n}": each for n, each in enumerate(study.suggestions, 1)}
    charts: dict[str, str | None] = {path.stem: None for path in folder.glob("charts/suggestion-*")}
    charts |= {name: _floor(each) for name, each in drawn.items()}
    write_page(
        "suggest.html",
        folder,
        present.plan.scenario,
        charts,
        answer=answer(study),
        notes=study.notes,
        suggestions=[(name, each, effect(study, each)) for name, each in drawn.items()],
        table=table(study),
    )


def _floor(suggestion: Suggestion) -> str:
    """A change of fleet shows as the places where its vehicles start."""
    shop, lanes, nodes = suggestion.case.plan.scenario, suggestion.lanes, suggestion.nodes
    if lanes or nodes or not isinstance(shop.layout, Layout):
        return change_chart(shop, "The change", lanes, nodes)
    return change_chart(shop, "A vehicle's start", (), dict.fromkeys(shop.parking.starts))
