"""The report of one run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean

from layouts.layout import lane_key
from shopweave.reports.hold_ups import explain
from shopweave.reports.page import Card, objective_title, write_page
from shopweave.reports.schedule import schedule_chart
from shopweave.summary import summarise
from shopweave.wording import amount, count, titled
from sim import analysis
from sim.result.model import Result
from visualizer.charts.curves import Line, curves
from visualizer.charts.floor import BLUES, Heat, floor_chart
from visualizer.charts.sheet import Key
from visualizer.charts.use import use_chart
from visualizer.palette import CLOSED, job_colours
from visualizer.replay.names import reading_order

MOST_FLAGS = 60
NAMED_WAITS = 3
UNCROWDED = 80  # Operations; with more, the Gantt chart can be enlarged.


def write_report(result: Result, folder: Path) -> None:
    """Write report.html and charts/*.svg for a result that has passed the checker."""
    scenario, path = result.scenario, analysis.critical_path(result)
    by_name = {use.name: use for use in analysis.machine_use(result)}
    machines = [by_name[name] for name in reading_order(list(by_name))]
    vehicles, jobs = analysis.vehicle_use(result), analysis.job_ends(result)
    waiting, time = analysis.node_waiting(result), titled("Time", scenario)
    charts = {
        "gantt": schedule_chart(result, path),
        "machines": use_chart(machines, result.makespan, time) if result.makespan else None,
        "vehicles": use_chart(vehicles, result.makespan, time) if vehicles and path else None,
        "floor": _floor(result, waiting),
        "convergence": _convergence(result),
    }
    write_page(
        "run.html",
        folder,
        scenario,
        charts,
        cards=list(_cards(result, jobs, machines, vehicles)),
        hold_ups=explain(result, path),
        waits=[(node, amount(waiting[node], scenario.time_unit)) for node in waiting][:NAMED_WAITS],
        jobs=jobs,
        last_jobs=sorted(jobs, key=lambda job: (job.tardiness or 0, job.completion), reverse=True),
        dated=any(job.due is not None for job in jobs),
        crowded=len(result.operations) > UNCROWDED,
        colours=job_colours(scenario),
        unit=f" ({scenario.time_unit})" if scenario.time_unit else "",
        amount=amount,
        summary=list(summarise(result)),
    )


def _cards(
    result: Result,
    jobs: Sequence[analysis.JobEnd],
    machines: Sequence[analysis.MachineUse],
    vehicles: Sequence[analysis.VehicleUse],
) -> Iterator[Card]:
    unit = result.scenario.time_unit
    plan = f"{amount(result.planned_makespan, unit)} was planned"
    note = plan if result.recovery else "until the last job is done"
    yield Card("Makespan", amount(result.makespan, ""), unit, note)
    if result.lower_bound is not None:
        met = result.lower_bound == result.planned_makespan
        note = "the plan reaches it" if met else "no plan can be shorter"
        yield Card("Lower bound", amount(result.lower_bound, ""), unit, note)
    if result.tardiness is not None:
        late = f"{sum(bool(job.tardiness) for job in jobs):,} of {count(len(jobs), 'job')} late"
        yield Card("Total tardiness", amount(result.tardiness, ""), unit, late)
    for noun, uses in (("machine", machines), ("vehicle", vehicles)):
        if uses:
            share = f"{100 * fmean(use.share for use in uses):.0f}"
            yield Card(f"{noun.capitalize()} use", share, "%", f"over {count(len(uses), noun)}")


def _floor(result: Result, waiting: dict[str, float]) -> str | None:
    if result.scenario.layout is None:
        return None
    heat = Heat("Crossings", dict(analysis.lane_traffic(result)), "Not driven", BLUES)
    blocked = sorted({lane_key(*b.lane) for b in result.blockages if b.start < result.makespan})
    flag = Key("Blocked for a time", CLOSED, "X")
    if len(blocked) > MOST_FLAGS:
        stretches = (stretch for day in analysis.waits(result).values() for stretch in day)
        blocked = sorted({s.lane for s in stretches if s.kind == "closed" and s.lane})
        flag = flag._replace(label="Closed with a vehicle waiting")
    named = list(waiting)[:NAMED_WAITS]
    return floor_chart(result.scenario, heat, waiting=waiting, flagged=(flag, blocked), named=named)


def _convergence(result: Result) -> str | None:
    search, scenario = result.search, result.scenario
    if search is None or not search.convergence:
        return None
    steps = search.convergence
    line = Line(
        "Best plan so far", [step.generation for step in steps], [step.best for step in steps]
    )
    bound = result.lower_bound if scenario.objective == "makespan" else None
    return curves([line], "Generation", objective_title(scenario), steps=True, bound=bound)
