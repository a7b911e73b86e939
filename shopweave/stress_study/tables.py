"""A stress study in formatted tables, the same for the terminal and the report."""

from __future__ import annotations

from shopweave.stress_study.cases import StressCase
from shopweave.stress_study.findings import LANE_METHOD, layout_cases
from shopweave.stress_study.phrases import cell, interval, lane_name
from shopweave.stress_study.study import StressStudy
from shopweave.wording import Table, count, listing, percent, titled

LANES_SHOWN = 5


def tables(study: StressStudy) -> list[Table]:
    """Cases, paired differences and the worst lanes, leaving out a table without rows."""
    every = (_cases(study), _differences(study), _lanes(study))
    return [table for table in every if table.rows]


def _cases(study: StressStudy) -> Table:
    columns = [_columns(study, case) for case in study.cases]
    runs = f"{'Up to ' if study.interrupted else ''}{count(study.runs, 'run')} a case"
    patterns = {case.pattern for case in study.cases if case.pattern}
    note = f"{runs}, on the same seeds." + "".join(f" Blockage pattern: {p}." for p in patterns)
    header = tuple(columns[0]) if columns else ()
    rows = [tuple(each.values()) for each in columns]
    return Table(titled("Makespan", study.scenario), note, header, rows)


def _columns(study: StressStudy, case: StressCase) -> dict[str, str]:
    columns = {
        "Case": study.label(case),
        "Plan": cell(case.planned_makespan),
        "Mean": cell(case.mean),
        "Loss": percent(case.loss_percent),
        "95% interval": interval(case.ci95),
        "Median": cell(case.median),
    }
    if all(each.shows_tail for each in study.cases):
        columns["p95"] = cell(case.p95)
    columns["Worst"] = cell(case.worst)
    if case.mean_tardiness is not None:
        columns["Tardiness"] = cell(case.mean_tardiness)
    if case.mean_energy is not None:
        columns |= {"Energy": cell(case.mean_energy), "Ran flat": f"{case.flat_runs:,}"}
    if case.on_time is not None:
        columns["On time"] = f"{case.on_time:.0%}"
    return columns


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
                cell(difference.mean),
                interval(difference.ci95),
                verdict if difference.significant else "no clear difference",
            )
        )
    plans = count(max((len(case.plans) for case in study.cases), default=0), "independent plan")
    note = (
        f"Run by run on the same seeds. Each case has {plans}, so the intervals cover the search "
        "as well as the disturbances."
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
            cell(c.delay),
            cell(c.worst),
            cuts.get(c.lane, ""),
        )
        for c in case.lanes[:LANES_SHOWN]
        if c.delay > 0
    ]
