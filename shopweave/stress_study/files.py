"""A stress study as stress.json, CSV tables and its worst run."""

from __future__ import annotations

import json
from dataclasses import asdict
from itertools import zip_longest
from pathlib import Path
from typing import Any

from shopweave.folders import WORST_RUN
from shopweave.stress_study.answer import answer
from shopweave.stress_study.cases import StressCase
from shopweave.stress_study.findings import LANE_METHOD, findings
from shopweave.stress_study.study import StressStudy
from shopweave.tables import write_csv
from shopweave_base.atomic import write_atomically
from sim.result.file import write_result

SETTINGS = ("layout", "vehicles", "rate", "pattern", "recovery")
FIGURES = ("planned_makespan", "mean", "loss_percent", "median", "p95", "worst", "mean_tardiness")
BATTERIES = ("flat_runs", "mean_energy")
NO_INTERVAL = (None, None)


def write_study(study: StressStudy, folder: Path) -> None:
    text = json.dumps(_document(study), indent=1, ensure_ascii=False, allow_nan=False)
    write_atomically(folder / "stress.json", text + "\n")
    if study.worst_run:
        write_result(study.worst_run, folder / WORST_RUN)
    _write_cases(study, folder / "cases.csv")
    _write_makespans(study, folder / "makespans.csv")
    _write_lanes(study, folder / "lanes.csv")
    _write_differences(study, folder / "differences.csv")


def _document(study: StressStudy) -> dict[str, Any]:
    return {
        "format": 1,
        "name": study.scenario.name,
        "time_unit": study.scenario.time_unit,
        "runs": study.runs,
        "seed": study.seed,
        "interrupted": study.interrupted,
        "by": study.cases[0].by,
        "recommendation": study.recommendation and asdict(study.recommendation),
        "answer": answer(study),
        "findings": findings(study),
        "lane_method": LANE_METHOD,
        "worst_run": WORST_RUN,
        "cases": [_case(study, case) for case in study.cases],
        "differences": [asdict(difference) for difference in study.differences],
        "fleets": [
            {
                **{name: getattr(advice.best, name) for name in SETTINGS if name != "vehicles"},
                "smallest": advice.smallest.vehicles,
                "best": advice.best.vehicles,
            }
            for advice in study.fleets
        ],
        "infeasible": [asdict(infeasible) for infeasible in study.infeasible],
    }


def _case(study: StressStudy, case: StressCase) -> dict[str, Any]:
    return {
        **{name: getattr(case, name) for name in (*SETTINGS, *FIGURES, "ci95")},
        "worst_seed": study.seed + case.makespans.index(case.worst),
        **({} if case.by is None else {"on_time": case.on_time}),
        **{name: getattr(case, name) for name in (*BATTERIES, "energy", "flat") if case.flat},
        "planned_makespans": [plan.makespan for plan in case.plans],
        "planned_tardiness": case.plan.tardiness,
        "lower_bound": case.plan.lower_bound,
        "tardiness_bound": case.plan.tardiness_bound,
        "disturbances": asdict(case.disturbances),
        "makespans": case.makespans,
        "tardiness": case.tardiness,
        "lanes": [asdict(cost) for cost in case.lanes],
        "unprobed_lanes": case.unprobed,
        "cut_lanes": [asdict(cut) for cut in case.cut_lanes],
    }


def _values(case: StressCase, names: tuple[str, ...] = SETTINGS) -> list[Any]:
    return [getattr(case, name) for name in names]


def _write_cases(study: StressStudy, path: Path) -> None:
    rows = [
        (
            *(*_values(case), len(case.makespans), *_values(case, FIGURES)),
            *(*(case.ci95 or NO_INTERVAL), case.on_time, *_values(case, BATTERIES)),
        )
        for case in study.cases
    ]
    header = (*SETTINGS, "runs", *FIGURES, "ci95_low", "ci95_high", "on_time", *BATTERIES)
    write_csv(path, header, rows)


def _write_makespans(study: StressStudy, path: Path) -> None:
    rows = [
        (*_values(case), seed, *run)
        for case in study.cases
        for seed, run in enumerate(
            zip_longest(case.makespans, case.tardiness, case.energy, case.flat), study.seed
        )
    ]
    write_csv(path, (*SETTINGS, "seed", "makespan", "tardiness", "energy", "flat"), rows)


def _write_lanes(study: StressStudy, path: Path) -> None:
    rows = []
    for case in study.cases:
        costs = {cost.lane: (cost.delay, cost.worst) for cost in case.lanes}
        cuts = {cut.lane: ", ".join(cut.stations) for cut in case.cut_lanes}
        for lane in costs | cuts:
            rows.append((*_values(case), *lane, *costs.get(lane, (None, None)), cuts.get(lane)))
    write_csv(path, (*SETTINGS, "from", "to", "delay", "worst", "cuts_off"), rows)


def _write_differences(study: StressStudy, path: Path) -> None:
    rows = [
        (
            *_values(study.cases[difference.b]),
            difference.factor,
            getattr(study.cases[difference.a], difference.factor),
            difference.mean,
            *(difference.ci95 or NO_INTERVAL),
        )
        for difference in study.differences
    ]
    header = (*SETTINGS, "factor", "changed_to", "mean_change", "ci95_low", "ci95_high")
    write_csv(path, header, rows)
