"""A stress study's files: JSON, CSV tables, its worst run, and the report."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import asdict
from itertools import zip_longest
from pathlib import Path
from typing import Any

from shopweave.folders import WORST_RUN
from shopweave.reports.page import Card, write_page
from shopweave.studies.cases import FACTORS, StressCase
from shopweave.studies.files import NO_INTERVAL, write_study
from shopweave.studies.statistics import mean, percentile
from shopweave.studies.stress.narrative import (
    LANE_METHOD,
    answer,
    findings,
    layout_cases,
    notable_cuts,
)
from shopweave.studies.stress.study import StressStudy
from shopweave.studies.stress.tables import LANES_SHOWN, tables
from shopweave.tables import Records
from shopweave.wording import count, figure, percent, titled
from sim.result.file import write_result
from visualizer.charts.curves import Line, curves
from visualizer.charts.floor import REDS, Heat, floor_chart
from visualizer.charts.spreads import Sample, histograms, intervals
from visualizer.palette import REROUTE, Key
from visualizer.times import TimeFormat

SETTINGS = ("layout", "vehicles", "rate", "pattern", "recovery")
FIGURES = ("planned_makespan", "mean", "loss_percent", "median", "p95", "worst", "mean_tardiness")
BATTERIES = ("flat_runs", "mean_energy")
MOST_LINES = 6


def write_stress(study: StressStudy, folder: Path) -> None:
    records = {
        "cases": _cases_table(study),
        "makespans": _makespans_table(study),
        "lanes": _lanes_table(study),
        "differences": _differences_table(study),
    }
    write_study(folder, "stress", _document(study), records)
    if study.worst_run:
        write_result(study.worst_run, folder / WORST_RUN)
    write_report(study, folder)


def _document(study: StressStudy) -> dict[str, Any]:
    return {
        "name": study.scenario.name,
        "time_unit": study.scenario.time_unit,
        "runs": study.runs,
        "seed": study.seed,
        "interrupted": study.interrupted,
        "judged_by": study.judged_by,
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
                "varied": advice.best.varied,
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
        "varied": case.varied,
        **({"late_jobs": case.late_jobs, "late_runs": case.late_runs} if case.late else {}),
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


def _records(header: tuple[str, ...], rows: list[tuple[StressCase, list[Any]]]) -> Records:
    """Each row between its case's settings and its varied keys, which shift no other column."""
    keys = rows[0][0].varied if rows else ()
    cells = [(*_values(case), *row, *map(_cell, case.varied.values())) for case, row in rows]
    return Records((*SETTINGS, *header, *keys), cells)


def _cell(value: object) -> object:
    return value if isinstance(value, str | int | float) else json.dumps(value)


def _cases_table(study: StressStudy) -> Records:
    last = ("on_time", *BATTERIES, "late_jobs")
    rows = []
    for case in study.cases:
        figures = [*_values(case, FIGURES), *(case.ci95 or NO_INTERVAL), *_values(case, last)]
        rows.append((case, [len(case.makespans), *figures]))
    return _records(("runs", *FIGURES, "ci95_low", "ci95_high", *last), rows)


def _makespans_table(study: StressStudy) -> Records:
    rows = [
        (case, [seed, *run])
        for case in study.cases
        for seed, run in enumerate(
            zip_longest(case.makespans, case.tardiness, case.energy, case.flat), study.seed
        )
    ]
    return _records(("seed", "makespan", "tardiness", "energy", "flat"), rows)


def _lanes_table(study: StressStudy) -> Records:
    rows = []
    for case in study.cases:
        costs = {cost.lane: (cost.delay, cost.worst, cost.objective_delay) for cost in case.lanes}
        cuts = {cut.lane: ", ".join(cut.stations) for cut in case.cut_lanes}
        for lane in costs | cuts:
            delay, worst, objective_delay = costs.get(lane, (None, None, None))
            rows.append((case, [*lane, delay, worst, cuts.get(lane), objective_delay]))
    return _records(("from", "to", "delay", "worst", "cuts_off", "objective_delay"), rows)


def _differences_table(study: StressStudy) -> Records:
    rows = []
    for each in study.differences:
        change = [each.factor, _cell(study.cases[each.a].setting(each.factor))]
        change += [each.mean, *(each.ci95 or NO_INTERVAL)]
        change += [each.objective_mean, *(each.objective_ci95 or NO_INTERVAL)]
        rows.append((study.cases[each.b], change))
    objective = ("objective_mean", "objective_ci95_low", "objective_ci95_high")
    return _records(
        ("factor", "changed_to", "mean_change", "ci95_low", "ci95_high", *objective), rows
    )


def write_report(study: StressStudy, folder: Path) -> None:
    """Write report.html and charts/*.svg."""
    ranked = [case for case in layout_cases(study) if case.lanes or case.cut_lanes]
    floors = {f"lanes-{number}": case for number, case in enumerate(ranked, 1)}
    keys = {f"key-{n}": key for n, key in enumerate(f for f in study.varied if f not in FACTORS)}
    charts = {
        "makespans": _distributions(study),
        "fleet": _sweep(study, "vehicles", "Vehicles", 1),
        "rate": _sweep(study, "rate", "Blockage rate (%)", 100),
        **{name: _floor(study, case) for name, case in floors.items()},
    }
    if study.choice:
        charts |= {name: _key_chart(study, key, study.choice.chosen) for name, key in keys.items()}
    write_page(
        "stress.html",
        folder,
        study.scenario,
        charts,
        answer=answer(study),
        findings=findings(study),
        cards=list(_cards(study)),
        reference=study.label(study.choice.chosen) if study.choice and study.varied else "",
        floors={name: study.label(case, (*FACTORS, *case.varied)) for name, case in floors.items()},
        left_out={f: max(0, len(_series(study, f)) - MOST_LINES) for f in ("vehicles", "rate")},
        keys=keys,
        measure=study.units.name,
        tables=tables(study),
    )


def _cards(study: StressStudy) -> Iterator[Card]:
    if study.choice is None:
        return
    case, units = study.choice.chosen, study.units
    sample = _sample(study, case)

    def card(label: str, value: float, note: str) -> Card:
        return Card(label, units.times.length(value, bare=True), units.times.bare_unit, note)

    yield card(f"Planned {units.name}", sample.planned, "with no disturbance")
    loss = f"{percent(case.loss_percent)} on the plan"
    yield card("Mean", sample.mean, loss if units.measure == "makespan" else units.name)
    if sample.p95 is not None:
        yield card("95th percentile", sample.p95, "19 runs in 20 have no more")
    yield card("Worst", max(sample.values), f"of {count(len(sample.values), 'run')}")
    if case.late:
        yield Card("Late jobs", figure(case.late_jobs), "", "in a run, on average")
    if case.by is not None:
        by = TimeFormat.of(case.plan.scenario, case.worst).moment(case.by)
        yield Card("On time", f"{case.on_time:.0%}", "", f"finish by {by}")


def _distributions(study: StressStudy) -> str | None:
    samples = [_sample(study, case) for case in study.cases]
    return histograms(samples, study.units.heading(), study.units.times) if samples else None


def _sample(study: StressStudy, case: StressCase) -> Sample:
    values = case.values(study.judged_by)
    p95 = percentile(values, 95) if case.shows_tail else None
    return Sample(study.label(case), values, case.planned(study.judged_by), mean(values), p95)


def _floor(study: StressStudy, case: StressCase) -> str:
    costs = {cost.lane: cost.objective_delay for cost in case.lanes}
    title = "Delay" if study.judged_by == "makespan" else f"Added {study.judged_by}"
    title = title if study.judged_by == "energy" else titled(title, study.scenario)
    heat = Heat(title, costs, "None, or not tried" if case.unprobed or not costs else "None", REDS)
    cuts = (
        Key("Its loss cuts a station off", REROUTE, "X"),
        [cut.lane for cut in notable_cuts(case)],
    )
    worst = [cost.lane for cost in case.lanes[:LANES_SHOWN] if cost.objective_delay > 0]
    named = [node for lane in worst for node in lane]
    return floor_chart(case.plan.scenario, heat, flagged=cuts, named=named)


def _key_chart(study: StressStudy, key: str, chosen: StressCase) -> str:
    """A key's values need be no numbers, so each has a row."""
    (series,) = (each for each in study.series(key) if any(case is chosen for case in each))
    rows = {study.label(case, [key]): case.estimate(study.judged_by) for case in series}
    return intervals(rows, study.units.heading("Mean {}"), study.units.times)


def _series(study: StressStudy, factor: str) -> list[list[StressCase]]:
    return [cases for cases in study.series(factor) if len(cases) > 1]


def _sweep(study: StressStudy, factor: str, title: str, scale: int) -> str | None:
    """Of too many lines, those that differ least from the recommended case."""
    series = _series(study, factor)
    if not series or not study.choice:
        return None
    others, reference = [f for f in study.varied if f != factor], study.choice.chosen
    if len(series) > MOST_LINES:
        series.sort(key=lambda s: sum(s[0].setting(f) != reference.setting(f) for f in others))
    lines, units = [], study.units
    for group in series[:MOST_LINES]:
        cases = sorted(group, key=lambda case: case.setting(factor))
        xs = [round(scale * case.setting(factor), 9) for case in cases]
        means = [case.estimate(units.measure) for case in cases]
        band = [each.ci95 or (each.mean, each.mean) for each in means]
        label = study.label(cases[0], others or ["recovery"])
        lines.append(Line(label, xs, [each.mean for each in means], band))
    if len(series) == 1:
        lines.append(Line("Plan", xs, [case.planned(units.measure) for case in cases]))
    return curves(lines, title, units.heading("Mean {}"), times=units.times)
