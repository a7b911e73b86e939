"""The report of one run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean

from layouts.layout import Layout, lane_key
from shopweave.reports.critical_path import explain_path
from shopweave.reports.dispatch_lists import write_dispatch_pages
from shopweave.reports.flow import explain_bottleneck, progress_chart, queue_table
from shopweave.reports.page import Card, write_page
from shopweave.reports.workbook import write_workbook
from shopweave.summary import (
    count_late,
    describe_saving,
    gave_up_the_best_plan,
    late_jobs,
    summarise,
)
from shopweave.wording import Table, count, describe_flat, figure, tardiness_title
from sim import analysis
from sim.result.model import Result
from visualizer.charts.curves import Line, battery_chart, curves
from visualizer.charts.floor import BLUES, Heat, floor_chart
from visualizer.charts.gantt import gantt_charts
from visualizer.charts.use import use_chart
from visualizer.names import reading_order
from visualizer.palette import CLOSED, Key, job_colours
from visualizer.times import TimeFormat

FEW_FLAGS, MOST_FLAGS = 10, 60
NAMED_WAITS = 3
IMPROVING = (
    "How the plan improved during the search. "
    "A curve that still falls at its end asks for more time."
)
TWO_STAGE = (
    "This method improves the machines' plan without regard to transport. The curve shows that "
    "plan once vehicles serve it, so it rises where a gain on the machines costs more in transport."
)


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
    vehicles, jobs = analysis.vehicle_use_in_hours(result), analysis.job_ends(result)
    waiting = analysis.node_waiting(result)
    critical = {link.work for link in path if link.kind in ("operation", "carry")}
    gantt, gantt_data = gantt_charts(result, critical, times)
    convergence, search_note = _convergence(result, times)
    charts = {
        "gantt": gantt,
        "machines": use_chart(machines, times) if machines and result.makespan else None,
        "vehicles": use_chart(vehicles, times) if vehicles and result.makespan else None,
        "batteries": _batteries(result, times),
        "work_in_progress": progress_chart(result, times),
        "floor": _floor(result, waiting),
        "convergence": convergence,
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
        path=explain_path(result, path, times),
        changes=_change_tables(result, times),
        queues=queue_table(result, times),
        in_progress=analysis.work_in_progress(result),
        waits=[(node, times.length(waiting[node])) for node in waiting][:NAMED_WAITS],
        jobs=jobs,
        leads={lead.name: lead for lead in analysis.lead_times(result)},
        last_jobs=sorted(jobs, key=lambda job: (job.tardiness or 0, job.completion), reverse=True),
        late=[job.name for job in late_jobs(result)],
        dated=any(job.due is not None for job in jobs),
        search_note=search_note,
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
        yield card(tardiness_title(result.scenario), result.tardiness, count_late(result))
    if result.tardiness_bound is not None and result.planned_tardiness:
        met = result.tardiness_bound == result.planned_tardiness
        note = "the plan reaches it" if met else "no plan can be less late"
        yield card("Lower bound", result.tardiness_bound, note)
    if result.energy is not None:
        charges = count(sum(len(vehicle.charges or ()) for vehicle in result.vehicles), "charge")
        yield Card("Energy", figure(result.energy), "", f"drawn, with {charges}")
    has_calendar = bool(result.scenario.hours_off)
    for noun, uses in (("machine", machines), ("vehicle", vehicles)):
        if uses:
            share = f"{100 * fmean(use.share for use in uses):.0f}"
            note = f"over {count(len(uses), noun)}" + ", in working hours" * has_calendar
            yield Card(f"{noun.capitalize()} use", share, "%", note)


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
    lanes = result.scenario.layout.lanes if isinstance(result.scenario.layout, Layout) else ()
    if len(blocked) > min(MOST_FLAGS, max(FEW_FLAGS, len(lanes) / 3)):  # They would say nothing.
        stretches = (stretch for day in analysis.stretches(result).values() for stretch in day)
        blocked = sorted({s.lane for s in stretches if s.kind in ("closed", "shut in") and s.lane})
        flag = flag._replace(label="Closed with a vehicle waiting")
    named = list(waiting)[:NAMED_WAITS]
    return floor_chart(result.scenario, heat, waiting=waiting, flagged=(flag, blocked), named=named)


def _convergence(result: Result, times: TimeFormat) -> tuple[str | None, str]:
    """A chart of what the search improved, if anything, and the words that go with it."""
    search, scenario = result.search, result.scenario
    if search is None or not search.convergence:
        return None, ""
    steps, by_energy = search.convergence, scenario.objective == "energy"
    name = tardiness_title(scenario) if scenario.objective == "tardiness" else scenario.objective
    values = [step.best for step in steps]
    bound = {"makespan": result.lower_bound, "tardiness": result.tardiness_bound}.get(
        scenario.objective
    )
    label, words = "Best plan so far", IMPROVING
    if search.algorithm == "two-stage":
        label, words = "The machines' best plan, with transport", TWO_STAGE
    if len(set(values)) == 1:
        value = figure(values[0]) if by_energy else times.length(values[0])
        words = f"The {name.lower()} was {value} from the first generation on, so "
        makespans = [step.makespan for step in steps if step.makespan is not None]
        if len(makespans) < len(steps) or len(set(makespans)) == 1:
            return None, words + "there is no curve to draw."
        words += "the curve shows the makespan, which decides between such plans."
        name, values, bound, by_energy = "makespan", makespans, result.lower_bound, False
    line = Line(label, [step.generation for step in steps], values)
    if by_energy:
        return curves([line], "Generation", "Energy", steps=True), words
    title, scale = times.heading(name.capitalize()), times.elapsed()
    return curves([line], "Generation", title, steps=True, bound=bound, times=scale), words


def _change_tables(result: Result, times: TimeFormat) -> list[Table]:
    """Those that have rows."""
    tables = [*_moved(result, times), _abandoned(result, times)]
    return [table for table in tables if table.rows]


def _moved(result: Result, times: TimeFormat) -> list[Table]:
    if not result.replans:
        return []
    replan = result.replans[-1]
    note = f"By the replan at {times.moment(replan.time)}, against the plan before it."
    jobs = [
        (
            *(job.job, times.moment(job.old), times.moment(job.new)),
            times.length(abs(job.new - job.old)) + (" later" if job.new > job.old else " earlier"),
        )
        for job in sorted(replan.moved_jobs, key=lambda job: job.old - job.new)
    ]
    operations: list[tuple[str, ...]] = [
        (each.job, each.operation, each.old, each.new) for each in replan.moved_operations
    ]
    return [
        Table("Jobs that end at another time", note, ("Job", "Was", "Is", "Change"), list(jobs)),
        Table("Operations on another machine", note, ("Job", "Operation", "Was", "Is"), operations),
    ]


def _abandoned(result: Result, times: TimeFormat) -> Table:
    rows: list[tuple[str, ...]] = [
        (
            *(run.job, run.operation, run.machine, "setup" if run.start == run.end else "work"),
            times.span(run.setup[0] if run.setup else run.start, run.end),
        )
        for run in result.abandoned
    ]
    note = "Given up because a machine failed, other work went first or the job was cancelled."
    return Table("Lost work", note, ("Job", "Operation", "Machine", "Lost", "When"), rows)
