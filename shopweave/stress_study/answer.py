"""A stress study's answer in at most five lines: what to choose, its risk, and what limits it."""

from __future__ import annotations

from collections.abc import Iterator

from shopweave.energy_lines import MORE_ENERGY
from shopweave.stress_study.cases import StressCase
from shopweave.stress_study.phrases import lane_name, times_of, with_interval
from shopweave.stress_study.recommending import Choice
from shopweave.stress_study.statistics import Estimate
from shopweave.stress_study.study import StressStudy
from shopweave.summary import name_load
from shopweave.wording import count, describe_disturbances, figure
from sim.analysis import bottlenecks

HEAVY_LOSS = 10  # percent; from here on, the plan's limit is not the whole story


def answer(study: StressStudy) -> list[str]:
    choice, recommendation = study.choice, study.recommendation
    if choice is None or recommendation is None:
        return []
    case = choice.chosen
    verdict = "So far, of an interrupted study. " * study.interrupted + recommendation.reason
    if case.flat_runs:
        runs = f"{case.flat_runs:,} of {count(len(case.flat), 'run')}"
        verdict += f" In {runs} a battery ran flat; those are not valid. {MORE_ENERGY}"
    return [verdict, usual_run(case), _bad_run(case), *_on_time(study, choice), *limit(case)]


def usual_run(case: StressCase) -> str:
    times = times_of(case)
    cause = describe_disturbances(case.disturbances, case.plan.scenario.time_unit)
    side = "above" if case.mean >= case.planned_makespan else "below"
    late = ""
    if case.mean_tardiness is not None:
        late = f"; mean total tardiness {times.length(case.mean_tardiness)}"
    if case.mean_energy is not None:
        late += f"; mean energy {figure(case.mean_energy)}"
    return (
        f"Under {cause or 'no disturbance'}, the mean makespan is "
        f"{with_interval(Estimate(case.mean, case.ci95), times)}, {abs(case.loss_percent):.1f}% "
        f"{side} the planned {times.length(case.planned_makespan)}{late}."
    )


def limit(case: StressCase) -> Iterator[str]:
    """The load that needs longest, and the lane on which a blockage adds most to that."""
    times, plan = times_of(case), case.plan
    for load in bottlenecks(plan)[:1] if plan.makespan else ():
        share = f"{load.needs / plan.makespan:.0%} of the plan"
        name = "machine " * (load.kind == "machines" and len(load.names) == 1) + name_load(
            load, plan
        )
        limits = [f"The limit is {name}, which needs {times.length(load.needs)} ({share})"]
        if case.loss_percent >= HEAVY_LOSS:
            limits.append(f"disturbances add {times.length(case.mean - plan.makespan)}")
        if case.rate and case.lanes and case.lanes[0].delay > 0:
            limits.append(f"a blockage costs most on lane {lane_name(case.lanes[0].lane)}")
        yield "; ".join(limits) + "."


def _bad_run(case: StressCase) -> str:
    times, runs = times_of(case), len(case.makespans)
    if runs == 1:
        return "One run does not show what a bad one costs."
    over = times.length(max(0, case.worst - case.planned_makespan))
    worst = f"the worst of {runs:,} took {times.length(case.worst)}, {over} more than planned"
    if case.shows_tail:
        return f"A bad run: 19 in 20 take at most {times.length(case.p95)}, and {worst}."
    return f"A bad run: {worst}. So few runs may miss a rarer, worse one."


def _on_time(study: StressStudy, choice: Choice) -> Iterator[str]:
    case, best = choice.chosen, max(choice.options, key=lambda each: each.on_time or 0)
    if case.by is not None and case.on_time is not None and best.on_time is not None:
        runs = len(case.makespans)
        share = f"{round(case.on_time * runs):,} of {count(runs, 'run')} ({case.on_time:.0%})"
        most = f"; most with {study.label(best)}, {best.on_time:.0%}" * (
            best.on_time > case.on_time
        )
        yield f"Finished by {times_of(case).moment(case.by)}: {share}{most}."
