"""A stress study in formatted tables, the same for the terminal and the report."""

from __future__ import annotations

from collections.abc import Iterator

from shopweave.studies.cases import StressCase
from shopweave.studies.statistics import percentile
from shopweave.studies.stress.narrative import LANE_METHOD, lane_name, layout_cases
from shopweave.studies.stress.study import StressStudy
from shopweave.studies.units import Units, grade
from shopweave.studies.verdicts import Choice
from shopweave.wording import Table, count, figure, listing, percent

LANES_SHOWN = 5


def tables(study: StressStudy) -> list[Table]:
    """Cases, paired differences and the worst lanes, leaving out a table without rows."""
    if study.choice is None:
        return []
    every = (_cases(study), _differences(study, study.choice), _lanes(study))
    return [table for table in every if table.rows]


def other_means(case: StressCase, units: Units) -> dict[str, str]:
    """The columns beside those of the measure that `units` write."""
    columns = {}
    for measure in ("makespan", "tardiness", "energy"):
        if measure != units.measure and case.values(measure):
            other = Units.of(case.plan.scenario, measure, units.makespan)
            columns[measure.capitalize()] = other.cell(case.estimate(measure).mean)
    if case.late:
        columns["Late jobs"] = figure(case.late_jobs)
    if case.flat_runs:
        columns["Ran flat"] = f"{case.flat_runs:,}"
    if case.on_time is not None:
        columns["On time"] = f"{case.on_time:.0%}"
    return columns


def table_of(title: str, note: str, rows: list[dict[str, str]]) -> Table:
    """With every column that some row has."""
    header = tuple(dict.fromkeys(heading for row in rows for heading in row))
    return Table(title, note, header, [tuple(row.get(h, "") for h in header) for row in rows])


def _cases(study: StressStudy) -> Table:
    note = f"{'Up to ' * study.interrupted}{count(study.runs, 'run')} a case, on the same seeds."
    for pattern in dict.fromkeys(case.pattern for case in study.cases if case.pattern):
        note += f" Blockage pattern: {pattern}."
    rows = [_case_columns(study, case) for case in study.cases]
    return table_of(study.units.heading(), note, rows)


def _case_columns(study: StressStudy, case: StressCase) -> dict[str, str]:
    units = study.units
    values, (mean, ci95) = case.values(units.measure), case.estimate(units.measure)
    columns = {"Case": study.label(case)}
    columns |= {"Plan": units.cell(case.planned(units.measure)), "Mean": units.cell(mean)}
    if units.measure == "makespan":
        columns["Loss"] = percent(case.loss_percent)
    columns["95% interval"] = units.interval(ci95)
    if any(each.shows_tail for each in study.cases):
        columns["p95"] = units.cell(percentile(values, 95) if case.shows_tail else None)
    return columns | {"Worst": units.cell(max(values))} | other_means(case, units)


def _differences(study: StressStudy, choice: Choice) -> Table:
    rows, units, shown = [], study.units, set()
    for difference in study.differences:
        a, b, factor = study.cases[difference.a], study.cases[difference.b], difference.factor
        if factor not in ("layout", "recovery") and (factor, difference.b) in shown:
            continue  # Along a scale, neighbours tell the story.
        shown.add((factor, difference.b))
        rows.append(
            {
                "From": study.label(b),
                "To": study.label(a, [factor]),
                "Change": units.cell(difference.objective_mean),
                "95% interval": units.interval(difference.objective_ci95),
                "Verdict": grade(choice.verdict(b, a)),
            }
        )
    note = "Run by run on the same seeds."
    if (plans := len(choice.chosen.plans)) > 1:
        note += f" Each case has {plans} independent plans, so the intervals cover the search too."
    if len(choice.options) > 2:
        note += (
            f" A verdict asks for more than its interval, as {len(choice.options)} cases compete."
        )
    return table_of(units.heading("Paired differences in {}"), note, rows)


def _lanes(study: StressStudy) -> Table:
    rows = [row for case in layout_cases(study) for row in _lane_rows(study, case)]
    return table_of(study.units.heading("Lanes by the {} that a blockage adds"), LANE_METHOD, rows)


def _lane_rows(study: StressStudy, case: StressCase) -> Iterator[dict[str, str]]:
    cuts = {cut.lane: listing(cut.stations, 3) for cut in case.cut_lanes}
    for cost in case.lanes[:LANES_SHOWN]:
        if cost.objective_delay > 0:
            is_exact = cost.objective_ci95 == (cost.objective_delay,) * 2
            yield {
                "Case": study.label(case),
                "Lane": lane_name(cost.lane),
                "Adds": study.units.cell(cost.objective_delay),
                "95% interval": "exact" if is_exact else study.units.interval(cost.objective_ci95),
                "Cuts off": cuts.get(cost.lane, ""),
            }
