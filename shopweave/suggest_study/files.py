"""What `suggest` found as suggest.json, a CSV table, and a layout file for each suggestion."""

from __future__ import annotations

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import yaml

from layouts.document import layout_document
from shopweave.stress_study import StressCase
from shopweave.suggest_study.answer import answer
from shopweave.suggest_study.study import Suggestion, SuggestStudy
from shopweave.tables import write_csv
from shopweave_base.atomic import write_atomically
from shopweave_base.reading.fields import FORMAT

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
        "format": 1,
        "name": study.scenario.name,
        "time_unit": study.scenario.time_unit,
        "seed": study.seed,
        "interrupted": study.interrupted,
        "answer": answer(study),
        "notes": study.notes,
        "screened": study.screened,
        "recovery": present.recovery,
        "disturbances": asdict(present.disturbances),
        "present": {"vehicles": present.vehicles, **_figures(present)},
        "suggestions": [_edit(each) for each in study.suggestions],
        "rejected": [_edit(each) for each in study.rejected],
    }
    text = json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False)
    write_atomically(folder / "suggest.json", text + "\n")
    rows = [
        (
            *(getattr(each, name) for name in FIELDS),
            *(each.ci95 or (None, None)),
            *(getattr(each.case, name) for name in FIGURES),
        )
        for each in (*study.suggestions, *study.rejected)
    ]
    write_csv(folder / "suggestions.csv", (*FIELDS, "ci95_low", "ci95_high", *FIGURES), rows)


def _edit(suggestion: Suggestion) -> dict[str, Any]:
    own = {name: getattr(suggestion, name) for name in (*FIELDS, "ci95")}
    return own | _figures(suggestion.case)


def _figures(case: StressCase) -> dict[str, Any]:
    return {name: getattr(case, name) for name in (*FIGURES, "makespans")}


def _layout_text(suggestion: Suggestion) -> str:
    layout = suggestion.case.plan.scenario.layout
    assert layout is not None
    document = {"format": FORMAT, **layout_document(layout)}
    return yaml.safe_dump(
        document, sort_keys=False, default_flow_style=None, allow_unicode=True, width=100
    )
