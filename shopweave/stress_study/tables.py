"""A stress study in formatted tables, the same for the terminal and the report."""

from __future__ import annotations

from shopweave.stress_study.findings import LANE_METHOD, interval, lane_name, layout_cases
from shopweave.stress_study.study import StressCase, StressStudy
from shopweave.wording import UNDEFINED, Table, count, figure, listing, percent, titled

LANES_SHOWN = 5


def tables(study: StressStudy) -> list[Table]:
    """Cases, paired differences and the worst lanes, leaving out a table without rows."""
    every = (_cases(study), _differences(study), _lanes(study))
    return [table for table in every if table.rows]


def _interval(ci95: tuple[float, float] | None) -> str:
    return interval(ci95) if ci95 else UNDEFINED


def _cases(study: StressStudy) -> Table:
    due = any(case.tardiness for case in study.cases)
    header = ("Case", "Plan", "Mean", "Loss", "95% interval", "Median", "p95", "Worst")
    rows = [
        (
            study.label(case),
            figure(case.planned_makespan),
            figure(case.mean),
            percent(case.loss_percent),
            _interval(case.ci95),
            *map(figure, (case.median, case.p95, case.worst)),
            *([figure(case.mean_tardiness)] if due else []),
        )
        for case in study.cases
    ]
    runs = f"{'Up to ' if study.interrupted else ''}{count(study.runs, 'run')} a case"
    patterns = {case.pattern for case in study.cases if case.pattern}
    note = f"{runs}, on the same seeds." + "".join(f" Blockage pattern: {p}." for p in patterns)
    return Table(
        titled("Makespan", study.scenario), note, header + (("Tardiness",) if due else ()), rows
    )


def _differences(study: StressStudy) -> Table:
    rows: list[tuple[str, ...]] = []
    shown = set()
    for difference in study.differences:
        a, b, factor = study.cases[difference.a], study.cases[difference.b], difference.factor
        if factor in ("vehicles", "rate") and (factor, difference.b) in shown:
            continue  # Along a scale, neighbours tell the story.
        shown.add((factor, difference.b))
        verdict = "worse" if difference.mean > 0 else "better"
        rows.append(
            (
                study.label(b),
                study.label(a, [factor]),
                figure(difference.mean),
                _interval(difference.ci95),
                verdict if difference.significant else "no clear change",
            )
        )
    note = (
        "Run by run on the same seeds. The intervals cover the variation of disturbances for the "
        "plans found, not that of the search."
    )
    header = ("From", "To", "Change", "95% interval", "Verdict")
    return Table(titled("Paired differences", study.scenario), note, header, rows)


def _lanes(study: StressStudy) -> Table:
    rows = [row for case in layout_cases(study) for row in _lane_rows(study, case)]
    header = ("Case", "Lane", "Delay", "Worst seen", "Cuts off")
    return Table(titled("Lanes that hurt most", study.scenario), LANE_METHOD, header, rows)


def _lane_rows(study: StressStudy, case: StressCase) -> list[tuple[str, ...]]:
    cuts = {cut.lane: listing(cut.stations, 3) for cut in case.cut_lanes}
    return [
        (
            study.label(case),
            lane_name(c.lane),
            figure(c.delay),
            figure(c.worst),
            cuts.get(c.lane, ""),
        )
        for c in case.lanes[:LANES_SHOWN]
        if c.delay > 0
    ]
