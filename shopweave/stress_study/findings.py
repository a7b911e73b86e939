"""What a stress study found beyond its answer, for the terminal and the report. All is text."""

from __future__ import annotations

from collections.abc import Iterator

from shopweave.stress_study.cases import CutLane, StressCase
from shopweave.stress_study.phrases import lane_name, saving, times_of
from shopweave.stress_study.study import StressStudy
from shopweave.wording import count, describe_blockages, listing

LANE_METHOD = (
    "Each lane that the plan drives is blocked alone, for the mean duration of a blockage, at "
    "start times spread over the plan, and the run is simulated with the case's recovery. A lane's "
    "delay is the makespan that one such blockage adds, on average over all start times."
)
HIGH_RANKS = 5


def findings(study: StressStudy) -> list[str]:
    """As seen from the recommended case."""
    sentences = list(_caveats(study))
    if study.choice:
        case = study.choice.chosen
        sentences += [*_alternatives(study, case), *_lanes(case), *_cuts(case)]
    for case_left_out in study.infeasible:
        fleet = count(case_left_out.vehicles, "vehicle")
        sentences.append(
            f"{case_left_out.layout} with {fleet} is infeasible: {case_left_out.reason}"
        )
    return sentences


def layout_cases(study: StressStudy) -> list[StressCase]:
    """For each layout, its case that is most like the recommended one."""
    if study.choice is None:
        return []
    chosen = study.choice.chosen

    def distance(case: StressCase) -> tuple[int, bool, bool]:
        fleet = abs(case.vehicles - chosen.vehicles)
        return fleet, case.rate != chosen.rate, case.recovery != chosen.recovery

    return [
        min((case for case in study.cases if case.layout == layout), key=distance)
        for layout in dict.fromkeys(case.layout for case in study.cases)
    ]


def notable_cuts(case: StressCase) -> list[CutLane]:
    """A spur to one machine is a cut lane by design, so it counts only if it ranks high."""
    high = {cost.lane for cost in case.lanes[:HIGH_RANKS] if cost.delay > 0}
    return [cut for cut in case.cut_lanes if len(cut.stations) > 1 or cut.lane in high]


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


def _alternatives(study: StressStudy, case: StressCase) -> Iterator[str]:
    """Every other layout, rate and recovery, and the fleets next in size."""
    for factor in study.varied:
        (series,) = (each for each in study.series(factor) if any(c is case for c in each))
        place = next(number for number, each in enumerate(series) if each is case)
        for other in series[max(0, place - 1) : place + 2] if factor == "vehicles" else series:
            if other is not case:
                name, own = (study.label(each, [factor]) for each in (other, case))
                gain = case.minus(other)
                change = "gives the same" if gain.ci95 == (0, 0) else saving(gain, times_of(case))
                doubt = "" if gain.significant else ": no clear difference"
                yield f"In mean makespan, {name} instead of {own} {change}{doubt}."


def _lanes(case: StressCase) -> Iterator[str]:
    costly, times = [cost for cost in case.lanes[:3] if cost.delay > 0], times_of(case)
    if costly:
        named = listing([f"{lane_name(c.lane)} ({times.length(c.delay)})" for c in costly])
        yield f"One blockage adds most to the makespan, on average, in {named}."
    elif case.lanes:
        yield "No single blockage that was tried delays the plan."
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
