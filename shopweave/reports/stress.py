"""The report of a stress study."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from shopweave.reports.page import Card, write_page
from shopweave.stress_study.answer import answer
from shopweave.stress_study.cases import StressCase
from shopweave.stress_study.findings import findings, layout_cases, notable_cuts
from shopweave.stress_study.phrases import times_of
from shopweave.stress_study.study import FACTORS, StressStudy
from shopweave.stress_study.tables import tables
from shopweave.wording import count, percent, titled
from visualizer.charts.curves import Line, curves
from visualizer.charts.floor import REDS, Heat, floor_chart
from visualizer.charts.sheet import Key
from visualizer.charts.spreads import Sample, histograms
from visualizer.palette import REROUTE

MOST_LINES = 6
NAMED_LANES = 5


def write_report(study: StressStudy, folder: Path) -> None:
    """Write report.html and charts/*.svg."""
    ranked = [case for case in layout_cases(study) if case.lanes or case.cut_lanes]
    floors = {f"lanes-{number}": case for number, case in enumerate(ranked, 1)}
    charts = {
        "makespans": _distributions(study),
        "fleet": _sweep(study, "vehicles", "Vehicles", 1),
        "rate": _sweep(study, "rate", "Blockage rate (%)", 100),
        **{name: _floor(study, case) for name, case in floors.items()},
    }
    write_page(
        "stress.html",
        folder,
        study.scenario,
        charts,
        answer=answer(study),
        findings=findings(study),
        cards=list(_cards(study)),
        reference=study.label(study.choice.chosen) if study.choice and study.varied else "",
        floors={name: study.label(case, FACTORS) for name, case in floors.items()},
        left_out={f: max(0, len(_series(study, f)) - MOST_LINES) for f in ("vehicles", "rate")},
        tables=tables(study),
    )


def _cards(study: StressStudy) -> Iterator[Card]:
    if study.choice is None:
        return
    case = study.choice.chosen
    times = times_of(case)

    def card(label: str, time: float, note: str) -> Card:
        return Card(label, times.length(time, bare=True), times.bare_unit, note)

    yield card("Planned makespan", case.planned_makespan, "with no disturbance")
    yield card("Mean", case.mean, f"{percent(case.loss_percent)} on the plan")
    if case.shows_tail:
        yield card("95th percentile", case.p95, "19 runs in 20 end by then")
    yield card("Worst", case.worst, f"of {count(len(case.makespans), 'run')}")
    if case.by is not None:
        yield Card("On time", f"{case.on_time:.0%}", "", f"finish by {times.moment(case.by)}")


def _distributions(study: StressStudy) -> str | None:
    samples = [
        Sample(study.label(case), case.makespans, case.planned_makespan, case.mean, _p95(case))
        for case in study.cases
    ]
    return histograms(samples, titled("Makespan", study.scenario)) if samples else None


def _p95(case: StressCase) -> float | None:
    return case.p95 if case.shows_tail else None


def _floor(study: StressStudy, case: StressCase) -> str:
    delays = {cost.lane: cost.delay for cost in case.lanes}
    none = "No delay, or not tried" if case.unprobed or not delays else "No delay"
    heat = Heat(titled("Delay", study.scenario), delays, none, REDS)
    cuts = (
        Key("Its loss cuts a station off", REROUTE, "X"),
        [cut.lane for cut in notable_cuts(case)],
    )
    worst = [node for cost in case.lanes[:NAMED_LANES] if cost.delay > 0 for node in cost.lane]
    return floor_chart(case.plan.scenario, heat, flagged=cuts, named=worst)


def _series(study: StressStudy, factor: str) -> list[list[StressCase]]:
    return [cases for cases in study.series(factor) if len(cases) > 1]


def _sweep(study: StressStudy, factor: str, title: str, scale: int) -> str | None:
    """Of too many lines, those that differ least from the recommended case."""
    series = _series(study, factor)
    if not series or not study.choice:
        return None
    others, reference = [f for f in study.varied if f != factor], study.choice.chosen
    if len(series) > MOST_LINES:
        series.sort(key=lambda s: sum(getattr(s[0], f) != getattr(reference, f) for f in others))
    lines = []
    for group in series[:MOST_LINES]:
        cases = sorted(group, key=lambda case: getattr(case, factor))
        xs = [round(scale * getattr(case, factor), 9) for case in cases]
        band = [case.ci95 or (case.mean, case.mean) for case in cases]
        label = study.label(cases[0], others or ["recovery"])
        lines.append(Line(label, xs, [case.mean for case in cases], band))
    if len(series) == 1:
        lines.append(Line("Plan", xs, [case.planned_makespan for case in cases]))
    return curves(lines, title, titled("Mean makespan", study.scenario))
