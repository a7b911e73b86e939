"""A comparison's files: JSON, CSV, and a report with the figures and tables of Fu et al. (2025)."""

from __future__ import annotations

from dataclasses import asdict, astuple, fields
from pathlib import Path
from typing import Any

from scenarios.writing import to_document
from shopweave.reports.page import Card, write_page
from shopweave.studies.compare.narrative import findings, tables
from shopweave.studies.compare.study import AlgorithmRuns, Comparison, Trial
from shopweave.studies.files import write_study
from shopweave.studies.statistics import Summary, WelchTest
from shopweave.tables import Records
from shopweave.wording import count
from visualizer.charts.curves import Line, curves
from visualizer.charts.spreads import box_plots

RUN_COLUMNS = ("seed", "generations", "evaluations", "simulations", "seconds", "stopped_by")


def write_comparison(comparison: Comparison, folder: Path) -> None:
    header = tuple(field.name for field in fields(WelchTest))
    records = {
        "runs": _runs_table(comparison),
        "summary": _summary_table(comparison),
        "convergence": _convergence_table(comparison),
        "tests": Records(header, [astuple(test) for test in comparison.tests]),
    }
    write_study(folder, "compare", _document(comparison), records)
    write_report(comparison, folder)


def _document(comparison: Comparison) -> dict[str, Any]:
    return {
        "objective": comparison.scenario.objective,
        "runs": comparison.runs,
        "seed": comparison.seed,
        "time": comparison.time,
        "generations": comparison.generations,
        "recovery": comparison.recovery,
        "interrupted": comparison.interrupted,
        "lower_bound": comparison.lower_bound,
        "algorithms": {
            name: _algorithm(comparison, runs) for name, runs in comparison.algorithms.items()
        },
        "tests": [asdict(test) for test in comparison.tests],
        "scenario": to_document(comparison.scenario),
    }


def _algorithm(comparison: Comparison, runs: AlgorithmRuns) -> dict[str, Any]:
    curve = runs.curve(comparison.axis)
    entry = {
        "makespans": runs.makespans,
        "values": runs.values,
        **asdict(runs.summary),
        "evaluations": runs.evaluations,
        "seconds": runs.seconds,
        "runs": [dict(zip(RUN_COLUMNS, _effort(trial), strict=True)) for trial in runs.trials],
        "convergence": {comparison.axis: curve.x, "mean": curve.mean, "std": curve.std},
    }
    if runs.disturbed:
        loss = {"loss_percent": runs.loss_percent}
        entry["disturbed"] = {"values": runs.disturbed_values, **asdict(runs.disturbed), **loss}
    return entry


def _effort(trial: Trial) -> list[Any]:
    return [getattr(trial.search, column) for column in RUN_COLUMNS]


def _runs_table(comparison: Comparison) -> Records:
    rows = [
        (name, trial.makespan, trial.value, trial.disturbed, *_effort(trial))
        for name, runs in comparison.algorithms.items()
        for trial in runs.trials
    ]
    return Records(("algorithm", "makespan", "value", "disturbed", *RUN_COLUMNS), rows)


def _summary_table(comparison: Comparison) -> Records:
    figures = [field.name for field in fields(Summary)]
    rows = [
        (name, shop, len(runs.trials), *astuple(summary), runs.evaluations, runs.seconds)
        for name, runs in comparison.algorithms.items()
        for shop, summary in (("undisturbed", runs.summary), ("disturbed", runs.disturbed))
        if summary
    ]
    return Records(("algorithm", "shop", "runs", *figures, "evaluations", "seconds"), rows)


def _convergence_table(comparison: Comparison) -> Records:
    rows = [
        (name, *point)
        for name, runs in comparison.algorithms.items()
        for point in zip(*astuple(runs.curve(comparison.axis)), strict=True)
    ]
    return Records(("algorithm", comparison.axis, "mean", "std"), rows)


def write_report(comparison: Comparison, folder: Path) -> None:
    """Write report.html and charts/*.svg."""
    scenario, algorithms, units = comparison.scenario, comparison.algorithms, comparison.units
    values = {name: runs.values for name, runs in algorithms.items()}
    charts = {
        "convergence": _convergence(comparison) if values else None,
        "boxes": box_plots(values, units.heading(), units.times) if values else None,
        "disturbed": _disturbed(comparison),
    }
    cards = [
        Card(
            name,
            units.cell(runs.summary.mean),
            units.times.bare_unit,
            f"mean of {count(len(runs.trials), 'run')}; best {units.cell(runs.summary.best)}",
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
    units = comparison.units
    bound = comparison.lower_bound if units.measure == "makespan" else None
    axis = comparison.axis.capitalize()
    return curves(lines, axis, units.heading(), steps=True, bound=bound, times=units.times)


def _disturbed(comparison: Comparison) -> str | None:
    values: dict[str, tuple[float, ...]] = {}
    for name, runs in comparison.algorithms.items():
        if runs.disturbed:
            values |= {name: runs.values, f"{name}, disturbed": runs.disturbed_values}
    units = comparison.units
    return box_plots(values, units.heading(), units.times, group=2) if values else None
