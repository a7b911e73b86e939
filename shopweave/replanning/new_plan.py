"""The search from the moment of a replan, which starts from the old plan and must beat it."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from itertools import filterfalse

from optimizer.postprocessing import just_in_time
from optimizer.search import search
from optimizer.stability import least_changed
from optimizer.warm_start import warm_starts
from scenarios.disturbances import MachineFailure
from shopweave.checking import checked
from shopweave.rerunning import Rerunner
from shopweave.solving import SearchSettings
from shopweave.status import Listener, Status
from shopweave_base.errors import InputError
from sim import analysis
from sim.problem.chromosome import Chromosome
from sim.problem.solution import Solution
from sim.result.model import (
    AbandonedRun,
    MovedJob,
    MovedOperation,
    OperationRun,
    Recovery,
    Result,
    Search,
)
from sim.result.objective import rank
from sim.resuming.simulator import ResumedSimulator
from sim.running.recovery.failures import require_vehicles

SEARCH_SHARE = 0.88  # of a time limit; the rest is for its start and for undoing needless changes

Start = tuple[ResumedSimulator, list[Chromosome]]


def plan_anew(
    old: Result,
    day: Result,
    settings: SearchSettings,
    recovery: Recovery,
    workers: int | None,
    tell: Listener,
) -> Result:
    """The checked result of the whole `day`, which is `old` as it stands at its last replan."""
    simulator, starts = _start_replan(old, day)
    best, report = _search(simulator, starts, settings, workers, tell)
    candidates = [_carried_on(old, day, recovery)]
    for chromosome in (starts[0], best):
        try:
            solution = just_in_time(simulator, Solution(chromosome))
            candidates.append(simulator.run(solution, None, old.seed, recovery))
        except InputError:  # It leaves work for a machine or vehicle that fails later.
            if chromosome is best and not any(candidates):
                raise
    result = min(filter(None, candidates), key=rank)
    replan = replace(
        day.replans[-1],
        kept=result is candidates[0],
        moved_jobs=_moved_jobs(old, result),
        moved_operations=_moved_operations(old, result),
    )
    return checked(replace(result, search=report, replans=(*old.replans, replan)))


def _search(
    simulator: ResumedSimulator,
    starts: list[Chromosome],
    settings: SearchSettings,
    workers: int | None,
    tell: Listener,
) -> tuple[Chromosome, Search | None]:
    if len(starts[0].order) == 0:
        return starts[0], None
    tell(Status("Searching"))
    found = search(
        simulator,
        algorithm=settings.algorithm,
        seed=settings.seed,
        time=settings.time and SEARCH_SHARE * settings.time,
        generations=settings.generations,
        workers=workers,
        starts=starts,
        on_progress=lambda step, done: tell(Status("Searching", done, step.best)),
    )
    assert found.genes is not None and found.search is not None
    best = simulator.admit(Solution.from_genes(found.genes).chromosome)
    near = least_changed(simulator, best, starts[0])
    return min(near, best, key=simulator.fitness), replace(found.search, time_limit=settings.time)


def _carried_on(old: Result, day: Result, recovery: Recovery) -> Result | None:
    """The old plan under the new events, if it still has the same jobs and gives the same past."""
    replan, met = day.replans[-1], old.scenario.disturbances
    if replan.added or replan.cancelled or (old.recovery and replace(met, events=())):
        return None
    try:
        rerunner = Rerunner(replace(day, replans=old.replans))
        result = rerunner.run(day.scenario.disturbances, old.seed, recovery)
    except InputError:
        return None
    if _past(result, replan.time) != _past(old, replan.time):
        return None
    same_aim = day.scenario.jobs == old.scenario.jobs
    return result if same_aim else replace(result, tardiness_bound=None)


def _past(result: Result, now: float) -> list[set[object]]:
    runs = (*result.operations, *result.abandoned)
    return [
        {(r.job, r.operation, r.machine, r.start) for r in runs if r.start < now},
        {(r.job, r.operation, r.machine, r.setup[0]) for r in runs if r.setup and r.setup[0] < now},
        {
            (t.job, t.after, t.before, t.vehicle, t.pickup)
            for t in result.transports
            if t.pickup < now
        },
        {(v.name, s.node, s.arrive) for v in result.vehicles for s in v.route if s.arrive < now},
        {(v.name, s.depart) for v in result.vehicles for s in v.route if (s.depart or now) < now},
    ]


def _moved_jobs(old: Result, new: Result) -> tuple[MovedJob, ...]:
    before, cancelled = {job.name: job.completion for job in analysis.job_ends(old)}, new.cancelled
    return tuple(
        MovedJob(job.name, before[job.name], job.completion)
        for job in analysis.job_ends(new)
        if before.get(job.name, job.completion) != job.completion and job.name not in cancelled
    )


def _moved_operations(old: Result, new: Result) -> tuple[MovedOperation, ...]:
    before = {(run.job, run.operation): run.machine for run in old.operations}
    return tuple(
        MovedOperation(run.job, run.operation, before[run.job, run.operation], run.machine)
        for run in new.operations
        if before.get((run.job, run.operation), run.machine) != run.machine
    )


def _start_replan(old: Result, day: Result) -> Start:
    """Setups are given up on stopped machines if that pays, and on all if nothing else will do."""
    now, names = day.replans[-1].time, [machine.name for machine in day.scenario.machines]
    stopped = {
        event.machine
        for event in day.scenario.disturbances.events
        if isinstance(event, MachineFailure) and event.start <= now < (event.end or now)
    }
    leaving = [index for index, name in enumerate(names) if name in stopped]
    options = [_start(old, day, leaving)]
    if (freed := _with_setups_given_up(day, stopped)).abandoned != day.abandoned:
        options.append(_start(old, freed, leaving))
    simulator, starts = min(
        [option for option in options if option[1]]
        or [_start(old, _with_setups_given_up(day, names), leaving)],
        key=lambda option: option[0].planner.score(option[1][0]),
    )
    require_vehicles(day.scenario, simulator.shop, simulator.planner.opening, starts[0])
    simulator.anchor(starts[0])
    return simulator, [simulator.admit(start) for start in starts]


def _start(old: Result, day: Result, stopped: list[int]) -> Start:
    simulator = ResumedSimulator(day, day.replans[-1])
    starts = warm_starts(old, simulator) + (warm_starts(old, simulator, stopped) if stopped else [])
    return simulator, sorted(starts, key=simulator.planner.score)


def _with_setups_given_up(day: Result, machines: Collection[str]) -> Result:
    """The operations that these machines are being set up for are free to run anywhere."""
    now = day.replans[-1].time

    def is_prepared(run: OperationRun) -> bool:
        if run.machine not in machines or not run.setup or run.setup[0] >= now:
            return False
        if isinstance(run, AbandonedRun):
            return run.given_up > now and (run.start >= now or run.start == run.end)
        return run.start >= now

    given_up = [
        AbandonedRun(run.job, run.operation, run.machine, end, end, run.setup, given_up=now)
        for run in filter(is_prepared, (*day.operations, *day.abandoned))
        for end in (run.setup or ())[1:]
    ]
    return replace(
        day,
        operations=tuple(filterfalse(is_prepared, day.operations)),
        abandoned=(*filterfalse(is_prepared, day.abandoned), *given_up),
    )
