"""A stress study in sentences: its answer in at most five lines, and its further findings."""

from __future__ import annotations

from collections.abc import Iterator

from layouts.layout import LaneKey
from shopweave.studies.cases import CutLane, LaneCost, StressCase
from shopweave.studies.statistics import percentile
from shopweave.studies.stress.study import StressStudy
from shopweave.studies.units import Units, grade
from shopweave.studies.verdicts import Choice
from shopweave.summary import describe_bottleneck
from shopweave.wording import (
    MORE_ENERGY,
    count,
    describe_blockages,
    describe_disturbances,
    figure,
    listing,
)
from visualizer.times import TimeFormat

LANE_METHOD = (
    "Each lane that the plan drives is blocked alone, for the mean duration of a blockage, at "
    "start times spread over the plan, and the run is simulated with the case's recovery. A lane's "
    "figure is what one such blockage adds, on average over all start times."
)
NAMED = 3  # lanes, or late jobs
HIGH_RANKS = 5
LANE_LEAD = 1.5  # Lanes whose figures are closer change places from one plan to the next.


def answer(study: StressStudy) -> list[str]:
    """What to choose, its risk, and what limits it."""
    choice, recommendation, units = study.choice, study.recommendation, study.units
    if choice is None or recommendation is None:
        return []
    case = choice.chosen
    verdict = "So far, of an interrupted study. " * study.interrupted + recommendation.reason
    if case.flat_runs:
        runs = f"{case.flat_runs:,} of {count(len(case.flat), 'run')}"
        verdict += f" In {runs} a battery ran flat; those are not valid. {MORE_ENERGY}"
    risk = [_bad_run(case, units), *_on_time(study, choice)]
    return [verdict, usual_run(case, units), *risk, *limit(case)]


def findings(study: StressStudy) -> list[str]:
    """As seen from the recommended case."""
    sentences = list(_caveats(study))
    if choice := study.choice:
        case = choice.chosen
        sentences += [*_alternatives(study, choice), *_lanes(case, study.units), *_cuts(case)]
    for each in study.infeasible:
        settings = [count(each.vehicles, "vehicle"), *(f"{k}={v}" for k, v in each.varied.items())]
        sentences.append(f"{each.layout} with {listing(settings)} is infeasible: {each.reason}")
    return sentences


def usual_run(case: StressCase, units: Units) -> str:
    """The mean of the measure that `units` write, and then the others."""
    scenario, times = case.plan.scenario, _times(case)
    cause = describe_disturbances(case.disturbances, scenario.time_unit) or "no disturbance"
    side = "above" if case.mean >= case.planned_makespan else "below"
    loss = f"{abs(case.loss_percent):.1f}% {side} the planned {times.length(case.planned_makespan)}"
    mean = units.with_interval(case.estimate(units.measure))
    parts = [f"Under {cause}, the mean {units.name} is {mean}, {loss}"]
    if units.measure != "makespan":
        planned = units.amount(case.planned(units.measure))
        parts = [
            f"Under {cause}, the mean {units.name} is {mean}, against {planned} in the plan",
            f"mean makespan {times.length(case.mean)}, {loss}",
        ]
    for measure in ("tardiness", "energy"):
        if measure != units.measure and any(case.values(measure)):
            other = Units.of(scenario, measure, case.worst)
            parts.append(f"mean {other.name} {other.amount(case.estimate(measure).mean)}")
    return "; ".join(parts) + "." + _late_jobs(case)


def limit(case: StressCase) -> Iterator[str]:
    """What bounds the plan, and the lanes on which a blockage clearly costs most."""
    times, sentences = _times(case), []
    if bottleneck := describe_bottleneck(case.plan, times):
        sentences.append(f"Bottleneck of the plan: {bottleneck}.")
    if case.rate and (worst := outstanding_lanes(case)):
        lanes = listing([lane_name(cost.lane) for cost in worst])
        sentences.append(f"A blockage costs most on lane{'s' * (len(worst) > 1)} {lanes}.")
    if sentences:
        yield " ".join(sentences)


def outstanding_lanes(case: StressCase) -> tuple[LaneCost, ...]:
    """The fewest worst lanes whose intervals all lie well above every other lane's figure.

    The highest of many noisy figures is itself too high, which allows for their number.
    """
    for number in range(1, min(NAMED, max(1, len(case.lanes) - 1)) + 1):
        worst, others = case.lanes[:number], case.lanes[number:]
        least = LANE_LEAD * others[0].objective_delay if others else 0
        if all(cost.objective_ci95 and cost.objective_ci95[0] > least for cost in worst):
            return worst
    return ()


def layout_cases(study: StressStudy) -> list[StressCase]:
    """For each layout, its case that is most like the recommended one."""
    if study.choice is None:
        return []
    chosen = study.choice.chosen

    def distance(case: StressCase) -> tuple[int, int]:
        unlike = sum(case.setting(factor) != chosen.setting(factor) for factor in study.varied)
        return abs(case.vehicles - chosen.vehicles), unlike

    return [
        min((case for case in study.cases if case.layout == layout), key=distance)
        for layout in dict.fromkeys(case.layout for case in study.cases)
    ]


def notable_cuts(case: StressCase) -> list[CutLane]:
    """A spur to one machine is a cut lane by design, so it counts only if it ranks high."""
    high = {cost.lane for cost in case.lanes[:HIGH_RANKS] if cost.objective_delay > 0}
    return [cut for cut in case.cut_lanes if len(cut.stations) > 1 or cut.lane in high]


def lane_name(lane: LaneKey) -> str:
    return f"{lane[0]} – {lane[1]}"


def _times(case: StressCase) -> TimeFormat:
    return TimeFormat.of(case.plan.scenario, case.worst)


def _late_jobs(case: StressCase) -> str:
    if not case.late_jobs:
        return " No job is late in any run." * bool(case.late)
    due = sum(job.due is not None for job in case.plan.scenario.jobs)
    often = [f"{job} ({runs / len(case.late):.0%})" for job, runs in case.late_runs.items()]
    late = f"{figure(case.late_jobs)} of {count(due, 'job')}"
    return f" Late in a run: {late} on average, most often {listing(often[:NAMED])}."


def _bad_run(case: StressCase, units: Units) -> str:
    values = case.values(units.measure)
    if len(values) == 1:
        return "One run does not show what a bad one costs."
    over = units.amount(max(0, max(values) - case.planned(units.measure)))
    worst = f"the worst of {len(values):,} had {units.amount(max(values))}"
    if case.planned(units.measure):
        worst += f", {over} more than planned"
    if case.shows_tail:
        tail = units.amount(percentile(values, 95))
        return f"A bad run, by {units.name}: 19 in 20 have at most {tail}, and {worst}."
    return f"A bad run, by {units.name}: {worst}. So few runs may miss a rarer, worse one."


def _on_time(study: StressStudy, choice: Choice) -> Iterator[str]:
    case, best = choice.chosen, max(choice.options, key=lambda each: each.on_time or 0)
    if case.by is not None and case.on_time is not None and best.on_time is not None:
        runs = len(case.makespans)
        share = f"{round(case.on_time * runs):,} of {count(runs, 'run')} ({case.on_time:.0%})"
        if best.on_time > case.on_time:
            share += f"; most with {study.label(best)}, {best.on_time:.0%}"
        yield f"Finished by {_times(case).moment(case.by)}: {share}."


def _caveats(study: StressStudy) -> Iterator[str]:
    if study.interrupted:
        done = count(sum(len(case.makespans) for case in study.cases), "finished run")
        yield f"The study was interrupted, and these figures rest on {done}."
    if len(study.cases) > 1 and (flat := [case for case in study.cases if case.flat_runs]):
        cases = listing([f"{case.flat_runs:,} with {study.label(case)}" for case in flat])
        yield f"Runs in which a battery ran flat: {cases}. They count as if they had gone on."
    if study.assumed_blockages and study.cases:
        blockages, unit = study.cases[0].disturbances.blockages, study.scenario.time_unit
        assert blockages is not None
        lack = "random blockages" if study.scenario.disturbances else "disturbances"
        more = ", and the other rates" if "rate" in study.varied else ""
        used = describe_blockages(blockages, unit)
        yield f"The scenario has no {lack}, so the study uses {used}{more}."


def _alternatives(study: StressStudy, choice: Choice) -> Iterator[str]:
    """Every other layout, rate, recovery and value, and the fleets next in size."""
    case, units = choice.chosen, study.units
    for factor in study.varied:
        (series,) = (each for each in study.series(factor) if any(c is case for c in each))
        place = next(number for number, each in enumerate(series) if each is case)
        for other in series[max(0, place - 1) : place + 2] if factor == "vehicles" else series:
            if other is not case:
                name, own = (study.label(each, [factor]) for each in (other, case))
                verdict = choice.verdict(case, other)
                same = verdict.gain.ci95 == (0, 0)
                change = f"gives the same {units.name}" if same else units.saving(verdict.gain)
                doubt = "" if verdict.is_clear or same else f": {grade(verdict)}"
                yield f"On average, {name} instead of {own} {change}{doubt}."


def _lanes(case: StressCase, units: Units) -> Iterator[str]:
    if worst := outstanding_lanes(case):
        named = listing([f"{lane_name(c.lane)} ({units.amount(c.objective_delay)})" for c in worst])
        yield f"In the best plan, one blockage adds most {units.name}, on average, on {named}."
    elif any(cost.objective_delay for cost in case.lanes):
        yield "No lane stands out from the others by more than such figures scatter."
    elif case.lanes:
        yield f"No single blockage that was tried adds to the plan's {units.name}."
    if case.lanes and case.unprobed:
        yield (
            f"The ranking covers the {count(len(case.lanes), 'lane')} that the plan is most "
            f"exposed on, and leaves out {case.unprobed:,}; more runs widen it."
        )


def _cuts(case: StressCase) -> Iterator[str]:
    if cuts := notable_cuts(case):
        lanes = [f"{lane_name(c.lane)} ({listing(c.stations, 3)})" for c in cuts]
        yield f"With no way round, a blockage cuts stations off on {listing(lanes, 4)}."
    elif case.lanes and not case.cut_lanes:
        yield "No single lane's loss cuts a station off."
