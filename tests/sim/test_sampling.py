"""Random disturbances have the promised statistics, and the same seed gives the same sample."""

from itertools import takewhile
from statistics import mean

import pytest

from scenarios.clock import Clock
from scenarios.disturbances import Disturbances, RandomBlockages, RandomBreakdowns
from scenarios.scenario import Machine
from sim.checker import check
from sim.running.disturbances.observations import expected_end
from sim.running.disturbances.sampling import draw_blockages, draw_breakdowns, draw_noise
from sim.running.processes.machine import finish_time
from sim.running.simulator import Simulator
from tests.sim.small_shops import floor, in_file_order, job, shop

CLOCK = Clock.holding([1])
LANES = [("a", str(number)) for number in range(50)]


def until(time, outages):
    return list(takewhile(lambda outage: outage.start < time, outages))


def test_once_hits_its_share_of_the_lanes_within_the_makespan():
    outages = list(draw_blockages(RandomBlockages(0.2), LANES, CLOCK, 70, seed=1))
    assert len({outage.subject for outage in outages}) == len(outages) == 10
    assert all(0 <= start < 70 and 3 <= end - start <= 10 for start, end, _ in outages)


def test_once_keeps_its_share_on_average_on_a_floor_of_three_lanes():
    runs = [list(draw_blockages(RandomBlockages(0.1), LANES[:3], CLOCK, 9, s)) for s in range(900)]
    assert mean(map(len, runs)) == pytest.approx(0.3, abs=0.04)


@pytest.mark.parametrize("rate", [0.1, 0.5])
def test_recurring_blocks_its_share_at_every_moment_from_the_first(rate):
    blockages = RandomBlockages(rate, "recurring")
    outages = [
        o for s in range(60) for o in until(41, draw_blockages(blockages, LANES, CLOCK, 9, s))
    ]
    for time in (0, 3, 7, 40):
        blocked = sum(start <= time < end for start, end, _ in outages)
        assert blocked / (60 * 50) == pytest.approx(rate, abs=0.025)


def test_a_lane_has_the_same_blockages_on_any_floor():
    blockages = RandomBlockages(0.3, "recurring")
    among_all = until(200, draw_blockages(blockages, LANES, CLOCK, 70, seed=4))
    alone = until(200, draw_blockages(blockages, LANES[7:8], CLOCK, 90, seed=4))
    assert [o[:2] for o in among_all if o.subject == 7] == [o[:2] for o in alone] != []


def test_only_the_named_machines_break_and_at_their_mean_interval():
    breakdowns = RandomBreakdowns(mtbf=20, duration=(5, 5), machines=("N",))
    outages = until(50_000, draw_breakdowns(breakdowns, ["M", "N"], CLOCK, seed=2))
    assert {outage.subject for outage in outages} == {1}
    assert len(outages) == pytest.approx(50_000 / 25, rel=0.06)


@pytest.mark.parametrize(("now", "end"), [(100, 106), (101, 106), (105, 108), (109, 110)])
def test_the_expected_end_is_the_mean_of_the_durations_still_possible(now, end):
    assert expected_end(100, now, (2, 10)) == end


@pytest.mark.parametrize(
    ("stops", "end"), [([], 14), ([(14, 20)], 14), ([(12, 15)], 17), ([(12, 15), (13, 18)], 20)]
)
def test_work_pauses_during_stops_and_then_resumes(stops, end):
    assert finish_time(10, 4, stops) == end


def test_a_breakdown_stretches_the_operation_that_it_meets():
    simulator = Simulator(shop(None, job("J", {"M": 60})))
    disturbances = Disturbances(breakdowns=RandomBreakdowns(mtbf=10, duration=(4, 4)))
    result = simulator.run(in_file_order(simulator), disturbances, seed=3)
    assert check(result) == []
    assert result.makespan == 60 + 4 * len(result.breakdowns) > 60


def test_noise_scales_a_time_and_may_push_work_into_planned_downtime():
    scenario = shop(None, job("J", {"M": 100}), machines=[Machine("M", downtime=((100, 150),))])
    simulator = Simulator(scenario)
    for seed in range(6):
        work = round(100 * draw_noise(0.3, "J", "O1", seed))
        result = simulator.run(in_file_order(simulator), Disturbances(noise=0.3), seed)
        assert 70 <= work <= 130
        assert result.makespan == work + 50 * (work > 100)


def test_the_dispatcher_cannot_tell_a_long_random_blockage_from_a_short_one():
    scenario = shop(floor("in-m:10 in-a:15 a-m:15", "in m", M="m"), job("J", {"M": 0}))
    simulator = Simulator(scenario)
    disturbances = Disturbances(RandomBlockages(0.3, "recurring", (1, 60)))
    departures = set()
    for seed in range(80):
        result = simulator.run(in_file_order(simulator), disturbances, seed)
        if [b.lane for b in result.blockages if b.start == 0] == [("in", "m")]:
            route = result.vehicles[0].route
            departures.add((route[0].depart, route[1].node, result.blockages[0].end < 20))
    # It expects 31, so it takes the detour even where waiting would have been sooner.
    assert departures == {(0, "a", True), (0, "a", False)}
