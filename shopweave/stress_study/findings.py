"""A stress study in sentences, the same for the terminal and the report. All is plain text."""

from __future__ import annotations

from collections.abc import Iterator

from layouts.layout import LaneKey
from shopweave.stress_study.study import FACTORS, Difference, StressCase, StressStudy
from shopweave.wording import (
    count,
    describe_blockages,
    describe_disturbances,
    figure,
    listing,
    rounded_amount,
)

LANE_METHOD = (
    "Each lane that the plan drives is blocked alone, for the mean duration of a blockage, at "
    "start times spread over the plan, and the run is simulated with the case's recovery. A lane's "
    "delay is the makespan that one such blockage adds, on average over all start times."
)


def findings(study: StressStudy) -> list[str]:
    """The answers to a planner's questions, most of them as seen from `reference_case`."""
    sentences = list(_caveats(study))
    if study.cases:
        case = reference_case(study)
        sentences += [*_cost(study, case), *_alternatives(study, case), *_fleets(study, case)]
        for each in layout_cases(study):
            sentences += [*_lanes(study, each), *_cuts(study, each)]
    for case_left_out in study.infeasible:
        fleet = count(case_left_out.vehicles, "vehicle")
        sentences.append(
            f"{case_left_out.layout} with {fleet} is infeasible: {case_left_out.reason}"
        )
    return sentences


def reference_case(study: StressStudy) -> StressCase:
    """The first case of the first layout whose fleet is nearest to the scenario's own."""
    return layout_cases(study)[0]


def layout_cases(study: StressStudy) -> list[StressCase]:
    """For each layout, its first case whose fleet is nearest to the scenario's own."""
    own = len(study.scenario.vehicles)
    return [
        min((c for c in study.cases if c.layout == layout), key=lambda c: abs(c.vehicles - own))
        for layout in dict.fromkeys(case.layout for case in study.cases)
    ]


def lane_name(lane: LaneKey) -> str:
    return f"{lane[0]} – {lane[1]}"


def interval(ci95: tuple[float, float] | None) -> str:
    return "none, from one run" if ci95 is None else f"{figure(ci95[0])} to {figure(ci95[1])}"


def _time(study: StressStudy, value: float) -> str:
    return rounded_amount(value, study.scenario.time_unit)


def _caveats(study: StressStudy) -> Iterator[str]:
    if study.interrupted:
        done = count(sum(len(case.makespans) for case in study.cases), "finished run")
        yield f"The study was interrupted, and these figures rest on {done}."
    if study.assumed_blockages and study.cases:
        blockages, unit = study.cases[0].disturbances.blockages, study.scenario.time_unit
        assert blockages is not None
        lack = "random blockages" if study.scenario.disturbances else "disturbances"
        more = ", and the other rates" if "rate" in study.varied else ""
        used = describe_blockages(blockages, unit)
        yield f"The scenario has no {lack}, so the study uses {used}{more}."


def _cost(study: StressStudy, case: StressCase) -> Iterator[str]:
    cause = describe_disturbances(case.disturbances, study.scenario.time_unit)
    shop = study.label(case, [f for f in ("layout", "vehicles") if f in study.varied])
    side = "above" if case.mean >= case.planned_makespan else "below"
    yield (
        f"Under {cause}, with recovery {case.recovery}{f' ({shop})' if shop else ''}, the mean "
        f"makespan is {_time(study, case.mean)} (95% interval {interval(case.ci95)}), "
        f"{abs(case.loss_percent):.1f}% {side} the planned {_time(study, case.planned_makespan)}."
    )
    if len(case.makespans) > 1:
        yield (
            f"19 runs in 20 end by {_time(study, case.p95)}, and the worst of "
            f"{len(case.makespans):,} took {_time(study, case.worst)}."
        )
    if case.mean_tardiness is not None:
        planned = _time(study, case.plan.tardiness or 0)
        yield f"The mean total tardiness is {_time(study, case.mean_tardiness)}; planned {planned}."


def _alternatives(study: StressStudy, case: StressCase) -> Iterator[str]:
    """Every other layout, rate and recovery, and the next larger fleet."""
    sizes = [c.vehicles for c in study.cases if c.layout == case.layout]
    larger = min((size for size in sizes if size > case.vehicles), default=None)
    for difference in study.differences:
        a, b = study.cases[difference.a], study.cases[difference.b]
        if b is case and (difference.factor != "vehicles" or a.vehicles == larger):
            yield _contrast(study, difference)


def _contrast(study: StressStudy, difference: Difference) -> str:
    a, b = (study.label(study.cases[i], [difference.factor]) for i in (difference.a, difference.b))
    change = f"With {a} instead of {b}, the mean makespan"
    if difference.ci95 == (0, 0):
        return f"With {a} instead of {b}, every run takes as long."
    direction = "rises" if difference.mean > 0 else "falls"
    if difference.significant and difference.ci95:
        low, high = sorted(map(abs, difference.ci95))
        gap = _time(study, abs(difference.mean))
        return f"{change} {direction} by {gap} (95% interval {interval((low, high))})."
    gap = _time(study, difference.mean)
    return f"{change} shows no clear change ({gap}; 95% interval {interval(difference.ci95)})."


def _fleets(study: StressStudy, case: StressCase) -> Iterator[str]:
    for advice in study.fleets:
        smallest, best = advice.smallest, advice.best
        if (best.rate, best.recovery) != (case.rate, case.recovery):
            continue
        setting = study.label(best, [f for f in FACTORS if f in study.varied and f != "vehicles"])
        rival = "the lowest of all"
        if smallest is not best:
            rival = f"against {_time(study, best.mean)} with {best.vehicles}"
        yield (
            f"The smallest fleet within 2% of the best{f' ({setting})' if setting else ''} is "
            f"{count(smallest.vehicles, 'vehicle')}: a mean of {_time(study, smallest.mean)}, "
            f"{rival}."
        )


def _lanes(study: StressStudy, case: StressCase) -> Iterator[str]:
    place = f" on {case.layout}" if "layout" in study.varied else ""
    costly = [cost for cost in case.lanes[:3] if cost.delay > 0]
    if costly:
        named = listing([f"{lane_name(c.lane)} ({_time(study, c.delay)})" for c in costly])
        yield f"One blockage{place} adds most to the makespan, on average, in {named}."
    elif case.lanes:
        yield f"No single blockage that was tried{place} delays the plan."
    if case.lanes and case.unprobed:
        yield (
            f"The ranking covers the {count(len(case.lanes), 'lane')} that the plan is most "
            f"exposed on, and leaves out {case.unprobed:,}; more runs widen it."
        )


def _cuts(study: StressStudy, case: StressCase) -> Iterator[str]:
    place = f" on {case.layout}" if "layout" in study.varied else ""
    if case.cut_lanes:
        lanes = [f"{lane_name(c.lane)} ({listing(c.stations, 3)})" for c in case.cut_lanes]
        which = "this lane" if len(lanes) == 1 else f"any of these {len(lanes):,} lanes"
        yield f"Losing {which}{place} cuts a station off from load: {listing(lanes, 4)}."
    elif case.lanes:
        yield f"No single lane's loss{place} cuts a station off."
