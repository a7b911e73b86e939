"""The report's account of the flow: the bottleneck's evidence, queues and work in progress."""

from __future__ import annotations

from statistics import fmean
from typing import NamedTuple

from optimizer.bounds.bottleneck import Load, bottlenecks
from shopweave.summary import EXPLAINS, name_load, split_need
from shopweave.wording import Table, count, figure, listing
from sim import analysis
from sim.result.model import Result
from visualizer.charts.curves import level_chart
from visualizer.times import TimeFormat

MOST_LOADS = 5
CLOSE = 0.95  # of the bottleneck's time
TASKS = {"machines": "operation", "job": "operation", "fleet": "transport", "lane": "crossing"}


class Bottleneck(NamedTuple):
    sentences: list[str]
    evidence: Table


def explain_bottleneck(result: Result, times: TimeFormat) -> Bottleneck | None:
    loads = bottlenecks(result)
    if not loads or not result.planned_makespan:
        return None
    first, *others = loads
    share = first.needs / result.planned_makespan
    verdict = "The bottleneck is" if share >= EXPLAINS else "What needs longest is"
    sentences = [
        f"{verdict} {name_load(first, result)}. {_reason(first)} "
        f"That needs at least {times.length(first.needs)}, {share:.0%} of the planned makespan: "
        f"{listing(split_need(first, result, times))}."
    ]
    if others and others[0].needs >= CLOSE * first.needs:
        sentences.append(
            f"Close behind comes {name_load(others[0], result)}, with "
            f"{times.length(others[0].needs)}: relieving only one of them gains little."
        )
    if share < EXPLAINS:
        sentences.append("So there is no single bottleneck: see below what held this plan.")
    shown = loads[:MOST_LOADS] + [load for load in loads[MOST_LOADS:] if load.kind == "fleet"]
    rows: list[tuple[str, ...]] = [
        (
            name_load(load, result),
            count(load.tasks, TASKS[load.kind]),
            times.length(load.work),
            times.length(load.needs),
            _observed(result, load, times),
        )
        for load in shown
    ]
    note = (
        "All but the last column is the least that any plan must take. A resource is not busy for "
        "all that it needs: its first part must reach it, and its last has further to go."
    )
    header = ("Resource", "Must do", "Work, each", "Needs", "In this run")
    return Bottleneck(sentences, Table("What limits the shop", note, header, rows))


def queue_table(result: Result, times: TimeFormat) -> Table:
    queues = sorted(analysis.queues(result), key=lambda q: (-q.waiting.peak, -q.waiting.mean))
    rows: list[tuple[str, ...]] = [
        (
            queue.name,
            figure(round(queue.waiting.mean, 1)),
            str(queue.waiting.peak),
            times.moment(queue.waiting.peak_at, bare=True) if queue.waiting.peak else "–",
            str(queue.places),
        )
        for queue in queues
    ]
    note = (
        "The parts that wait for each machine. The places needed are the most that lie there at "
        "once, with the finished parts that wait for a vehicle."
    )
    header = ("Machine", "Mean queue", "Peak", times.heading("Peak at"), "Places needed")
    return Table("Queues", note, header, rows)


def progress_chart(result: Result, times: TimeFormat) -> str | None:
    level = analysis.work_in_progress(result)
    return level_chart(level, "Jobs in progress", times) if level.peak else None


def _reason(load: Load) -> str:
    tasks = count(load.tasks, TASKS[load.kind])
    return {
        "machines": f"It has {tasks} that can run nowhere else.",
        "fleet": f"It has at least {tasks} to make, with the empty drives between them.",
        "lane": f"No route avoids it, and it carries at least {tasks}.",
        "job": "Its steps must follow each other.",
    }[load.kind]


def _observed(result: Result, load: Load, times: TimeFormat) -> str:
    if load.kind == "job":
        lead = next(lead for lead in analysis.lead_times(result) if lead.name in load.names)
        return f"waits for {times.length(lead.waiting)}" if lead.waiting else "never waits"
    if load.kind == "lane":
        return count(analysis.lane_traffic(result)[load.names[0], load.names[1]], "crossing")
    if load.kind == "fleet":
        return f"{fmean(use.share for use in analysis.vehicle_use_in_hours(result)):.0%} busy"
    uses = [use for use in analysis.machine_use_in_hours(result) if use.name in load.names]
    busy = f"{fmean(use.share for use in uses):.0%} busy"
    if setups := fmean(use.share * use.setup / use.working if use.working else 0 for use in uses):
        busy += f", {setups:.0%} setups"
    peak = max(q.waiting.peak for q in analysis.queues(result) if q.name in load.names)
    return f"{busy}, queue up to {peak}"
