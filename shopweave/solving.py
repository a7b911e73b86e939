"""From a scenario to its checked best plan: the search, and the robust stage if asked for."""

from __future__ import annotations

from dataclasses import dataclass, replace

from optimizer.robust import ROUNDS, make_robust
from optimizer.search import search
from optimizer.warm_start import warm_starts
from scenarios.scenario import Scenario
from shopweave.checking import checked
from shopweave.status import ROBUST_STAGE, Listener, Status
from sim.result.model import Progress, Recovery, Result
from sim.running.simulator import Simulator


@dataclass(frozen=True)
class SearchSettings:
    """All that decides a plan, beside its scenario."""

    algorithm: str
    seed: int
    time: float | None
    generations: int | None
    robust: bool


def find_plan(
    scenario: Scenario,
    settings: SearchSettings,
    recovery: Recovery,
    workers: int | None,
    tell: Listener,
    start_from: Result | None = None,
) -> Result:
    """A robust plan is fitted to the scenario's disturbances, met with `recovery`."""
    time = settings.time / 2 if settings.time and settings.robust else settings.time

    latest = Status("Searching")

    def report(status: Status) -> None:
        nonlocal latest
        tell(latest := status)

    def searching(step: Progress, done: float) -> None:
        report(Status("Searching", done, step.best))

    def selecting(step: Progress) -> None:
        done = step.seconds / time if time else (step.generation + 1) / ROUNDS
        report(Status(ROBUST_STAGE, min(1, done), step.best))

    tell(latest)
    simulator = Simulator(scenario)
    plan = search(
        simulator,
        algorithm=settings.algorithm,
        seed=settings.seed,
        time=time,
        generations=settings.generations,
        workers=workers,
        starts=warm_starts(start_from, simulator) if start_from else (),
        on_progress=searching,
    )
    try:
        if settings.robust and not was_interrupted(plan):
            if settings.time and time and plan.search:  # It inherits what the search left over.
                time = max(time, settings.time - plan.search.seconds)
            report(Status(ROBUST_STAGE))
            plan = make_robust(
                plan,
                scenario.disturbances,
                recovery=recovery,
                seed=settings.seed,
                workers=workers,
                time=time,
                on_progress=selecting,
            )
        if not was_interrupted(plan):
            tell(replace(latest, done=1))  # A search may end well before its limits.
        return checked(plan)
    except KeyboardInterrupt:
        assert plan.search is not None
        return checked(replace(plan, search=replace(plan.search, stopped_by="interrupt")))


def was_interrupted(plan: Result) -> bool:
    return plan.search is not None and plan.search.stopped_by == "interrupt"
