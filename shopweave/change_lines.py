"""The lines of a summary that say what a replan moved and what failures cost."""

from __future__ import annotations

from collections.abc import Iterator

from shopweave.wording import count, listing
from sim.result.model import Replan, Result
from visualizer.times import TimeFormat

NAMED = 4


def describe_changes(result: Result, times: TimeFormat) -> Iterator[tuple[str, str]]:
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
