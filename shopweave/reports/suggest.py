"""The report of `suggest`."""

from __future__ import annotations

from pathlib import Path

from layouts.layout import Layout
from shopweave.reports.page import write_page
from shopweave.suggest_study.answer import answer, effect, table
from shopweave.suggest_study.study import Suggestion, SuggestStudy
from visualizer.charts.floor import change_chart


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
        suggestions=[(name, each, effect(present, each)) for name, each in drawn.items()],
        table=table(study),
    )


def _floor(suggestion: Suggestion) -> str:
    """A change of fleet shows as the places where its vehicles start."""
    shop, lanes, nodes = suggestion.case.plan.scenario, suggestion.lanes, suggestion.nodes
    if lanes or nodes or not isinstance(shop.layout, Layout):
        return change_chart(shop, "The change", lanes, nodes)
    return change_chart(shop, "A vehicle's start", (), dict.fromkeys(shop.parking.starts))
