"""A run in a few labelled lines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import TYPE_CHECKING

from shopweave.wording import (
    amount,
    count,
    describe_disturbances,
    describe_flat,
    describe_work,
    figure,
    is_unweighted,
    listing,
)
from sim import analysis
from sim.result.model import Replan, Result, Search
from visualizer.times import TimeFormat

if TYPE_CHECKING:
    from optimizer.bounds.bottleneck import Load

Line = tuple[str, str]

EXPLAINS = 0.7  # of the makespan; what needs less is not known to be the bottleneck
NEEDED_FOR = {
    "machines": ("of work with setups", "for the steps before and after"),
    "fleet": ("of trips", "for the steps before and after"),
    "lane": ("of crossings", ""),
    "job": ("for its longest chain of steps", "until its release"),
}
ENDINGS = {
    "generations": "",
    "time": " (time limit)",
    "stagnation": " (no more gains)",
    "bound": " (bound met)",
    "interrupt": " (interrupted: the best so far)",
}
NAMED = 4


def summarise(result: Result) -> Iterator[Line]:
    """The lines for a result that has passed the checker, or fails only by running flat."""
    unit, times = result.scenario.time_unit, TimeFormat.of(result.scenario, result.makespan)
    if flat := describe_flat(result):
        yield "Ran flat", f"{flat}; the figures are those of a run that goes on regardless"
    yield "Makespan", _against_plan(result, result.makespan, result.planned_makespan, times)
    if times.start:
        yield "Finish", times.moment(result.makespan)
    if result.lower_bound is not None and result.scenario.objective == "makespan":
        yield "Lower bound", _gap(result.planned_makespan, result.lower_bound, times, "shorter")
    if result.tardiness is not None:
        yield from _tardiness(result, result.tardiness, times)
    yield from _energy(result, times)
    yield from _changes(result, times)
    if result.recovery:
        yield "Disturbances", describe_disturbances(result.scenario.disturbances, unit)
        yield "Recovery", ": ".join(filter(None, (result.recovery, _incidents(result))))
    hours = ", in working hours" * bool(result.scenario.hours_off)
    if result.scenario.machines:
        yield "Machine use", _use(analysis.machine_use_in_hours(result), "machine") + hours
    if result.vehicles:
        yield "Vehicle use", _use(analysis.vehicle_use_in_hours(result), "vehicle") + hours
    if result.planned_makespan:
        yield from _flow(result, times)
    if result.search:
        yield "Search", _effort(result, result.search)
    yield "Check", "FAILED: a battery ran flat" if flat else f"passed: {describe_work(result)}"


def describe_bottleneck(result: Result, times: TimeFormat) -> str | None:
    """What needs longest, and for what. If that explains little, it is not called the limit."""
    from optimizer.bounds.bottleneck import bottlenecks  # loads numba

    if not (result.planned_makespan and bottlenecks(result)):
        return None
    load = bottlenecks(result)[0]
    name, share = name_load(load, result), load.needs / result.planned_makespan
    needs = f"{times.length(load.needs)} ({share:.0%} of the planned makespan)"
    if share >= EXPLAINS:
        spent = split_need(load, result, times)
        return f"{name}, which needs {needs}" + f": {listing(spent)}" * (len(spent) > 1)
    words = f"no single one, as {name} needs longest and only {needs}"
    if waiting := analysis.node_waiting(result):
        held = times.length(sum(waiting.values()) / len(result.vehicles))
        words += f"; a vehicle is held up for {held} on average, most at {next(iter(waiting))}"
    return words


def name_load(load: Load, result: Result) -> str:
    if load.kind == "machines" and len(load.names) == len(result.scenario.machines) > 2:
        return f"the pool of all {len(load.names):,} machines"
    if load.kind == "fleet":
        return f"the fleet of {count(len(load.names), 'vehicle')}"
    if load.kind == "lane":
        return f"lane {' – '.join(load.names)}"
    if load.kind == "job":
        return f"job {load.names[0]}"
    return (
        listing(load.names, 4) if len(load.names) == 1 else f"the pool of {listing(load.names, 4)}"
    )


def split_need(load: Load, result: Result, times: TimeFormat) -> list[str]:
    """What the time that it needs goes on. Only the first part shows as use."""
    ticks = result.scenario.clock.ticks
    rest = result.scenario.clock.time(ticks(load.needs) - ticks(load.work) - ticks(load.stopped))
    work, other = NEEDED_FOR[load.kind]
    each = " each" * (len(load.names) > 1 and load.kind != "lane")
    parts = ((load.work, work + each), (load.stopped, "off or down"), (rest, other))
    return [f"{times.length(time)} {words}" for time, words in parts if time]


def late_jobs(result: Result) -> list[analysis.JobEnd]:
    """The latest first."""
    late = [job for job in analysis.job_ends(result) if job.tardiness]
    return sorted(late, key=lambda job: -(job.tardiness or 0))


def count_late(result: Result) -> str:
    return f"{len(late_jobs(result)):,} of {count(len(result.scenario.jobs), 'job')} late"


def gave_up_the_best_plan(result: Result) -> bool:
    """Whether the robust stage chose a plan that is worse, undisturbed, than the search's best."""
    search = result.search
    planned = {
        "makespan": result.planned_makespan,
        "tardiness": result.planned_tardiness,
        "energy": None if result.recovery else result.energy,
    }[result.scenario.objective] or 0
    return bool(
        search and search.robust and search.convergence and search.convergence[-1].best < planned
    )


def _tardiness(result: Result, tardiness: float, times: TimeFormat) -> Iterator[Line]:
    planned, late = result.planned_tardiness or 0, count_late(result)
    weighted = "" if is_unweighted(result.scenario) else ", weighted"
    yield "Tardiness", f"{_against_plan(result, tardiness, planned, times)}{weighted}; {late}"
    if jobs := [f"{j.name} ({times.length(j.tardiness or 0)})" for j in late_jobs(result)]:
        yield "Late jobs", listing(jobs)
    if result.scenario.objective == "makespan" and tardiness:
        yield "Due dates", "the plan ignores them; to plan for them, add --objective tardiness"
    if result.tardiness_bound is not None and planned:
        yield "Lower bound", _gap(planned, result.tardiness_bound, times, "less late")


def _flow(result: Result, times: TimeFormat) -> Iterator[Line]:
    if bottleneck := describe_bottleneck(result, times):
        yield "Bottleneck", bottleneck
    leads = analysis.lead_times(result)
    if total := sum(lead.total for lead in leads):
        parts = {
            "work": sum(lead.work for lead in leads),
            "transport": sum(lead.transport for lead in leads),
            "waiting": sum(lead.waiting for lead in leads),
        }
        split = ", ".join(f"{time / total:.0%} {name}" for name, time in parts.items() if time)
        off = ", with the hours off" * bool(result.scenario.hours_off and parts["waiting"])
        yield "Lead time", f"{times.length(total / len(leads))} on average: {split}{off}"


def _against_plan(result: Result, actual: float, planned: float, times: TimeFormat) -> str:
    if result.recovery is None or (result.replans and actual == planned):
        return _in_full(actual, times)
    change = f" ({actual / planned - 1:+.1%})" if planned else ""
    return f"{_in_full(actual, times)} actual, {_in_full(planned, times)} planned{change}"


def _in_full(time: float, times: TimeFormat) -> str:
    """Plans are compared by this figure, so it is also given to the tick."""
    exact, words = amount(time, times.unit), times.length(time)
    return f"{words} ({exact})" if times.in_hours and time and words != exact else exact


def _gap(planned: float, bound: float, times: TimeFormat, better: str) -> str:
    figure = times.length(bound) if times.in_hours else amount(bound, times.unit)
    if planned == bound:
        return f"{figure} (no plan can be {better})"
    share = (planned - bound) / bound if bound else 0
    gap = f"{share:.1%}" if share >= 0.001 else times.length(planned - bound)
    return f"{figure} (the plan is {gap} above it)"


def _incidents(result: Result) -> str:
    met, parts = result.scenario.disturbances, []
    if met.blockages or met.lane_events:
        parts.append(count(sum(b.start < result.makespan for b in result.blockages), "blockage"))
    if result.vehicles:
        parts.append(count(len(result.reroutes), "re-route"))
    if met.breakdowns:
        parts.append(count(len(result.breakdowns), "breakdown"))
    return listing(parts)


def _use(uses: Sequence[analysis.MachineUse | analysis.VehicleUse], noun: str) -> str:
    busiest = max(uses, key=lambda use: use.share)
    if len(uses) == 1:
        return f"{busiest.share:.0%} ({busiest.name})"
    mean = fmean(use.share for use in uses)
    return f"{mean:.0%} over {count(len(uses), noun)}; most {busiest.name}, {busiest.share:.0%}"


def _effort(result: Result, search: Search) -> str:
    method = f"{search.algorithm}{' (robust)' if search.robust else ''}, seed {search.seed}"
    spent = f"{count(search.generations, 'generation')} in {search.seconds:.1f} s"
    if gave_up_the_best_plan(result) and search.stopped_by != "interrupt":
        return f"{method}: {spent} (the best plan gave way to one that stands disturbances better)"
    return f"{method}: {spent}{ENDINGS[search.stopped_by]}"


def _energy(result: Result, times: TimeFormat) -> Iterator[tuple[str, str]]:
    logs = analysis.battery_logs(result).values()
    if result.energy is None or not logs:
        return
    charges = sum(log.charges for log in logs)
    spent = f", for {times.length(sum(log.charging for log in logs))} in all" * bool(charges)
    low = min(logs, key=lambda log: log.lowest / log.capacity)
    lowest = f"lowest level {max(0, low.lowest) / low.capacity:.0%} ({low.name})"
    yield "Energy", f"{figure(result.energy)} drawn; {count(charges, 'charge')}{spent}; {lowest}"
    if saving := describe_saving(result, times):
        yield "Saving", saving


def describe_saving(result: Result, times: TimeFormat) -> str | None:
    """What the plan for the least energy saves, and what that costs."""
    quickest = result.quickest
    if quickest is None or result.energy is None:
        return None
    if result.recovery:  # Its figures hold the disturbances too.
        length = times.length(quickest.makespan)
        return f"undisturbed, the quickest plan found draws {figure(quickest.energy)} in {length}"
    saved, later = quickest.energy - result.energy, result.makespan - quickest.makespan
    if saved <= 0:
        return "none against the quickest plan found"
    share = f" ({later / quickest.makespan:+.1%})" if quickest.makespan else ""
    cost = f"{times.length(later)} more makespan{share}" if later > 0 else "no more makespan"
    less = f"{figure(saved)} ({saved / quickest.energy:.1%}) less energy"
    return f"{less} than the quickest plan found, for {cost}"


def _changes(result: Result, times: TimeFormat) -> Iterator[tuple[str, str]]:
    if result.replans:
        yield from _replan(result, result.replans[-1], times)
    if lost := [run for run in result.abandoned if run.start < run.end]:
        attempts = [
            f"{run.job}/{run.operation} on {run.machine}, {times.span(run.start, run.end)}"
            for run in lost
        ]
        yield "Lost work", listing(attempts, NAMED)


def _replan(result: Result, replan: Replan, times: TimeFormat) -> Iterator[tuple[str, str]]:
    clock = result.scenario.clock

    def by(old: float, new: float) -> str:
        return times.length(clock.time(abs(clock.ticks(new) - clock.ticks(old))))

    old, new = replan.old_makespan, result.makespan
    end = f"{by(old, new)} {'later' if new > old else 'earlier'}" if new != old else "as before"
    parts = [f"the last job ends {end}"]
    parts += ["nothing better was found, so the old plan stays"] * replan.kept
    parts += [f"added {listing(replan.added, NAMED)}"] * bool(replan.added)
    parts += [f"cancelled {listing(replan.cancelled, NAMED)}"] * bool(replan.cancelled)
    yield "Replanned", f"at {times.moment(replan.time)}: {'; '.join(parts)}"
    jobs = sorted(replan.moved_jobs, key=lambda job: -abs(job.new - job.old))
    for label, is_later in (("Ends later", True), ("Ends earlier", False)):
        if moved := [f"{j.job} ({by(j.old, j.new)})" for j in jobs if (j.new > j.old) == is_later]:
            yield label, listing(moved, NAMED)
    if steps := [f"{o.job}/{o.operation} to {o.new}" for o in replan.moved_operations]:
        yield "Other machine", f"{count(len(steps), 'operation')}: {listing(steps, NAMED - 1)}"
