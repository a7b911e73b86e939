"""Candidates for the robust stage: relatives of a plan that suit a slower or a riskier floor."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from layouts.layout import LaneKey, Layout, TravelMatrix, lane_key
from scenarios.clock import Clock
from scenarios.disturbances import Blockage, Disturbances
from scenarios.scenario import Scenario
from shopweave_base.errors import InputError
from sim.analysis import lane_traffic
from sim.problem.chromosome import Chromosome
from sim.problem.solution import Ways, without_ways
from sim.result.model import Result
from sim.running.simulator import Simulator

MOST_SCRIPTED = 50  # lanes that one candidate tries to do without


class Assumption(NamedTuple):
    """The floor that a candidate is fitted to. Its real plan is not padded.

    Driving takes so many `quarters` of its time, which moves transports off the critical path.
    The `avoided` ways are gone, and a lane in `delays` takes so many ticks more.
    """

    quarters: int
    avoided: Ways
    delays: Mapping[LaneKey, int]


def cautious_assumptions(plan: Result, disturbances: Disturbances) -> Iterator[Assumption]:
    """Keep off all lanes with scripted blockages, and then off each driven one, riskiest first.

    A lane that the shop cannot do without is only delayed, so that other machines may be chosen.
    """
    scenario = plan.scenario
    if not isinstance(scenario.layout, Layout):
        return
    avoided = (plan.genes and plan.genes.avoided) or ()
    scripted, traffic = _scripted_ticks(plan, disturbances), lane_traffic(plan)
    horizon = max(1, scenario.clock.ticks(plan.makespan))
    random = disturbances.blockages
    duration = scenario.clock.ticks(random.duration[1]) if random else 0

    def risk(lane: LaneKey) -> float:
        return traffic[lane] * (scripted[lane] / horizon + (random.rate if random else 0))

    if scripted:
        riskiest = sorted(scripted, key=lambda lane: (-risk(lane), -scripted[lane], lane))
        yield Assumption(4, _also_avoiding(scenario, avoided, riskiest[:MOST_SCRIPTED]), scripted)
    for lane in sorted(filter(risk, traffic), key=lambda lane: (-risk(lane), lane)):
        more = _also_avoiding(scenario, avoided, [lane])
        if more != avoided or scripted[lane]:
            yield Assumption(4, more, {lane: scripted[lane] + duration})


def fit_to_assumption(
    scenario: Scenario, start: Chromosome, assumption: Assumption, evaluations: int, seed: int
) -> Chromosome:
    """A relative of `start` that suits the assumed floor, and runs its tasks as early as it can."""
    planner = Simulator(_assumed_shop(scenario, assumption)).planner
    varied, _ = planner.improve(start, evaluations, seed)
    return planner.climb(varied, planner.opening, evaluations // 4, seed)[0]


def _scripted_ticks(plan: Result, disturbances: Disturbances) -> Counter[LaneKey]:
    """For how long each lane is blocked by the events that begin within the plan."""
    ticks: Counter[LaneKey] = Counter()
    for event in disturbances.events:
        if isinstance(event, Blockage) and event.start <= plan.makespan:
            ticks[lane_key(*event.lane)] += plan.scenario.clock.ticks(event.end - event.start)
    return ticks


def _also_avoiding(scenario: Scenario, avoided: Ways, lanes: list[LaneKey]) -> Ways:
    for a, b in lanes:
        ways = [way for way in ((a, b), (b, a)) if way in scenario.drive_ticks]
        more = tuple(sorted({*avoided, *ways}))
        if without_ways(scenario, more):
            avoided = more
    return avoided


def _assumed_shop(scenario: Scenario, assumption: Assumption) -> Scenario:
    """Only the floor's times change. All else follows from a tick that is a quarter as long."""
    quarters, avoided, delays = assumption
    shop = without_ways(scenario, avoided) or scenario
    floor, fine = shop.layout, Clock(shop.clock.step / 4)
    if isinstance(floor, Layout):
        ticks = [
            shop.drive_ticks[lane.ways[0]] * quarters + 4 * delays.get(lane_key(*lane.ways[0]), 0)
            for lane in floor.lanes
        ]
        lanes = zip(floor.lanes, map(fine.time, ticks), strict=True)
        floor = replace(floor, lanes=tuple(replace(lane, time=time) for lane, time in lanes))
    elif isinstance(floor, TravelMatrix):
        rows = (map(shop.clock.ticks, row) for row in floor.times)
        times = tuple(tuple(fine.time(quarters * each) for each in row) for row in rows)
        floor = replace(floor, times=times)
    else:
        return shop
    fleet = replace(shop.fleet, clearance=shop.clock.time(shop.clearance_ticks))
    with suppress(InputError):  # The finer tick may pass a limit.
        return replace(shop, layout=floor, fleet=fleet, time_step=fine.time(1))
    return shop
