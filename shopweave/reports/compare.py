"""The report of a comparison: Figures 5 and 6 and Tables 5 to 7 of Fu et al. (2025)."""

from __future__ import annotations

from pathlib import Path

from shopweave.compare_study.comparison import Comparison
from shopweave.compare_study.tables import findings, tables
from shopweave.reports.page import Card, objective_title, write_page
from shopweave.wording import count, figure, objective_unit
from visualizer.charts.curves import Line, curves
from visualizer.charts.spreads import box_plots


def write_report(comparison: Comparison, folder: Path) -> None:
    """Write report.html and charts/*.svg."""
    scenario, algorithms = comparison.scenario, comparison.algorithms
    values = {name: runs.values for name, runs in algorithms.items()}
    charts = {
        "convergence": _convergence(comparison) if values else None,
        "boxes": box_plots(values, objective_title(scenario)) if values else None,
        "disturbed": _disturbed(comparison),
    }
    cards = [
        Card(
            name,
            figure(runs.summary.mean),
            objective_unit(scenario),
            f"mean of {count(len(runs.trials), 'run')}; best {figure(runs.summary.best)}",
        )
        for name, runs in algorithms.items()
    ]
    write_page(
        "compare.html",
        folder,
        scenario,
        charts,
        findings=findings(comparison),
        cards=cards,
        tables=tables(comparison),
    )


def _convergence(comparison: Comparison) -> str:
    lines = []
    for name, runs in comparison.algorithms.items():
        curve = runs.curve(comparison.axis)
        band = [(mean - std, mean + std) for mean, std in zip(curve.mean, curve.std, strict=True)]
        lines.append(Line(name, curve.x, curve.mean, band))
    scenario = comparison.scenario
    bound = comparison.lower_bound if scenario.objective == "makespan" else None
    axis = comparison.axis.capitalize()
    return curves(lines, axis, objective_title(scenario), steps=True, bound=bound)


def _disturbed(comparison: Comparison) -> str | None:
    values: dict[str, tuple[float, ...]] = {}
    for name, runs in comparison.algorithms.items():
        if runs.disturbed:
            values |= {name: runs.values, f"{name}, disturbed": runs.disturbed_values}
    title = objective_title(comparison.scenario)
    return box_plots(values, title, group=2) if values else None
