"""A comparison as compare.json and CSV tables."""

from __future__ import annotations

import json
from dataclasses import asdict, astuple, fields
from pathlib import Path
from typing import Any

from scenarios.writing import to_document
from shopweave.compare_study.comparison import AlgorithmRuns, Comparison, Trial
from shopweave.compare_study.statistics import Summary, WelchTest
from shopweave.tables import write_csv
from shopweave_base.atomic import write_atomically

RUN_COLUMNS = ("seed", "generations", "evaluations", "simulations", "seconds", "stopped_by")


def write_comparison(comparison: Comparison, folder: Path) -> None:
    """Write compare.json, and the runs, summary, tests and convergence as CSV."""
    folder.mkdir(parents=True, exist_ok=True)
    text = json.dumps(_document(comparison), indent=1, ensure_ascii=False, allow_nan=False)
    write_atomically(folder / "compare.json", text + "\n")
    _write_runs(comparison, folder / "runs.csv")
    _write_summary(comparison, folder / "summary.csv")
    _write_convergence(comparison, folder / "convergence.csv")
    header = [field.name for field in fields(WelchTest)]
    write_csv(folder / "tests.csv", header, [astuple(test) for test in comparison.tests])


def _document(comparison: Comparison) -> dict[str, Any]:
    return {
        "format": 1,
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


def _write_runs(comparison: Comparison, path: Path) -> None:
    rows = [
        (name, trial.makespan, trial.value, trial.disturbed, *_effort(trial))
        for name, runs in comparison.algorithms.items()
        for trial in runs.trials
    ]
    write_csv(path, ("algorithm", "makespan", "value", "disturbed", *RUN_COLUMNS), rows)


def _write_summary(comparison: Comparison, path: Path) -> None:
    figures = [field.name for field in fields(Summary)]
    rows = [
        (name, shop, len(runs.trials), *astuple(summary), runs.evaluations, runs.seconds)
        for name, runs in comparison.algorithms.items()
        for shop, summary in (("undisturbed", runs.summary), ("disturbed", runs.disturbed))
        if summary
    ]
    write_csv(path, ("algorithm", "shop", "runs", *figures, "evaluations", "seconds"), rows)


def _write_convergence(comparison: Comparison, path: Path) -> None:
    rows = [
        (name, *point)
        for name, runs in comparison.algorithms.items()
        for point in zip(*astuple(runs.curve(comparison.axis)), strict=True)
    ]
    write_csv(path, ("algorithm", comparison.axis, "mean", "std"), rows)
