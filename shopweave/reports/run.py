"""The report of one run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean

from layouts.layout import lane_key
from shopweave.energy_lines import describe_flat, describe_saving
from shopweave.reports.changes import change_tables
from shopweave.reports.dispatch import write_dispatch_pages
from shopweave.reports.flow import explain_bottleneck, progress_chart, queue_table
from shopweave.reports.hold_ups import explain
from shopweave.reports.page import Card, write_page
from shopweave.reports.schedule import schedule_chart
from shopweave.reports.workbook import write_workbook
from shopweave.summary import gave_up_the_best_plan, summarise
from shopweave.wording import count, figure, tardiness_title
from sim import analysis
from sim.result.model import Result
from visualizer.charts.curves import Line, battery_chart, curves
from visualizer.charts.floor import BLUES, Heat, floor_chart
from visualizer.charts.sheet import Key
from visualizer.charts.use import use_chart
from visualizer.names import reading_order
from visualizer.palette import CLOSED, job_colours
from visualizer.times import TimeFormat

MOST_FLAGS = 60
NAMED_WAITS = 3


def write_report(result: Result, folder: Path) -> None:
    """Write the pages, charts and workbook of a result that has passed the checker."""
    times = TimeFormat.of(result.scenario, result.makespan)
    _write_run_page(result, folder, times)
    write_dispatch_pages(result, folder)
    write_workbook(result, folder)


def _write_run_page(result: Result, folder: Path, times: TimeFormat) -> None:
    scenario, path = result.scenario, analysis.critical_path(result)
    by_name = {use.name: use for use in analysis.machine_use_in_hours(result)}
    machines = [by_name[name] for name in reading_order(list(by_name))]
    vehicles, jobs = analysis.vehicle_use(result), analysis.job_ends(result)
    waiting = analysis.node_waiting(result)
    gantt, gantt_data = schedule_chart(result, path, times)
    charts = {
        "gantt": gantt,
        "machines": use_chart(machines, times) if machines and result.makespan else None,
        "vehicles": use_chart(vehicles, times) if vehicles and result.makespan else None,
        "batteries": _batteries(result, times),
        "work_in_progress": progress_chart(result, times),
        "floor": _floor(result, waiting),
        "convergence": _convergence(result, times),
    }
    write_page(
        "run.html",
        folder,
        scenario,
        charts,
        gantt=gantt_data,
        flat=describe_flat(result),
        saving=describe_saving(result, times),
        cards=list(_cards(result, times, machines, vehicles)),
        bottleneck=explain_bottleneck(result, times),
        hold_ups=explain(result, path, times),
        changes=change_tables(result, times),
        queues=queue_table(result, times),
        in_progress=analysis.work_in_progress(result),
        waits=[(node, times.length(waiting[node])) for node in waiting][:NAMED_WAITS],
        jobs=jobs,
        leads={lead.name: lead for lead in analysis.lead_times(result)},
        last_jobs=sorted(jobs, key=lambda job: (job.tardiness or 0, job.completion), reverse=True),
        dated=any(job.due is not None for job in jobs),
        two_stage=result.search and result.search.algorithm == "two-stage",
        gave_way=gave_up_the_best_plan(result),
        colours=job_colours(scenario),
        times=times,
        has_calendar=bool(scenario.hours_off),
        summary=list(summarise(result)),
    )


def _cards(
    result: Result,
    times: TimeFormat,
    machines: Sequence[analysis.MachineUse],
    vehicles: Sequence[analysis.VehicleUse],
) -> Iterator[Card]:
    def card(label: str, time: float, note: str) -> Card:
        return Card(label, times.length(time, bare=True), times.bare_unit, note)

    done = f"until {times.moment(result.makespan) if times.start else 'the last job is done'}"
    plan = f"{times.length(result.planned_makespan)} was planned"
    yield card("Makespan", result.makespan, plan if result.recovery else done)
    if result.lower_bound is not None and result.scenario.objective == "makespan":
        met = result.lower_bound == result.planned_makespan
        note = "the plan reaches it" if met else "no plan can be shorter"
        yield card("Lower bound", result.lower_bound, note)
    if result.tardiness is not None:
        jobs = analysis.job_ends(result)
        late = f"{sum(bool(job.tardiness) for job in jobs):,} of {count(len(jobs), 'job')} late"
        yield card(tardiness_title(result.scenario), result.tardiness, late)
    if result.tardiness_bound is not None:
        met = result.tardiness_bound == result.planned_tardiness
        note = "the plan reaches it" if met else "no plan can be less late"
        yield card("Lower bound", result.tardiness_bound, note)
    if result.energy is not None:
        charges = count(sum(len(vehicle.charges or ()) for vehicle in result.vehicles), "charge")
        yield Card("Energy", figure(result.energy), "", f"drawn, with {charges}")
    for noun, uses in (("machine", machines), ("vehicle", vehicles)):
        if uses:
            share = f"{100 * fmean(use.share for use in uses):.0f}"
            yield Card(f"{noun.capitalize()} use", share, "%", f"over {count(len(uses), noun)}")


def _batteries(result: Result, times: TimeFormat) -> str | None:
    logs = analysis.battery_logs(result)
    rows = [(vehicle, logs[vehicle.name]) for vehicle in result.vehicles if vehicle.name in logs]
    return battery_chart(rows, times) if rows else None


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


def _convergence(result: Result, times: TimeFormat) -> str | None:
    search, scenario = result.search, result.scenario
    if search is None or not search.convergence:
        return None
    steps = search.convergence
    label = (
        "The machines' best plan, with transport"
        if search.algorithm == "two-stage"
        else "Best plan so far"
    )
    line = Line(label, [step.generation for step in steps], [step.best for step in steps])
    if scenario.objective == "energy":
        return curves([line], "Generation", "Energy", steps=True)
    by_makespan = scenario.objective == "makespan"
    bound = result.lower_bound if by_makespan else result.tardiness_bound
    title = times.heading("Makespan" if by_makespan else tardiness_title(scenario))
    return curves([line], "Generation", title, steps=True, bound=bound, times=times.elapsed())
