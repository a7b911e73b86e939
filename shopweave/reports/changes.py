"""What a replan moved and what failures cost, as the tables of a run's report."""

from __future__ import annotations

from shopweave.reports.phrases import length
from shopweave.wording import Table
from sim.result.model import Result
from visualizer.times import TimeFormat


def change_tables(result: Result, times: TimeFormat) -> list[Table]:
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
            times.length(abs(length(result, job.old, job.new)))
            + (" later" if job.new > job.old else " earlier"),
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
    note = "Begun, and given up because a machine failed or the job was cancelled."
    return Table("Lost work", note, ("Job", "Operation", "Machine", "Lost", "When"), rows)
