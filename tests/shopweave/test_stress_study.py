"""Stress studies of shops whose answers are worked out by hand."""

from dataclasses import replace
from itertools import cycle
from pathlib import Path
from random import Random
from statistics import fmean

import networkx as nx
import pytest

import shopweave
from benchmarks.random_shops import LANE_FLOORS, random_shop
from layouts.layout import lane_key
from shopweave import Blockage, Disturbances, StressStudy
from shopweave.rerunning import Rerunner
from shopweave.studies import runs as batches
from shopweave.studies.cases import LaneCost
from shopweave.studies.stress import lanes
from shopweave.studies.stress.lanes import find_cut_lanes
from shopweave.studies.stress.narrative import answer, findings, outstanding_lanes
from shopweave_base import source
from sim.result.objective import Figures
from tests.shopweave.front_door import write
from tests.shopweave.shops import LOOP, LOOP_BLOCKED, SPURS, TWO_WAYS

pytestmark = pytest.mark.usefixtures("empty_folder")


def stress(text, **settings):
    scenario = shopweave.load(write("shop.yaml", text))
    return shopweave.stress(scenario, **{"runs": 4, "generations": 1, "workers": 1} | settings)


def test_lanes_are_ranked_by_the_mean_delay_over_all_start_times():
    # A blockage of 3 starts at one of 7 ticks. The vehicle enters in-a at 0, where only start 0
    # holds it up, by 3. It enters a-out at 6, where starts 4, 5 and 6 hold it up by 1, 2 and 3.
    (case,) = stress(LOOP_BLOCKED).cases
    assert [(cost.lane, cost.delay, cost.worst) for cost in case.lanes] == [
        (("a", "out"), pytest.approx(6 / 7), 3),
        (("a", "in"), pytest.approx(3 / 7), 3),
    ]


def test_probes_are_spread_over_a_lane_with_more_starts_than_probes():
    # The vehicle enters a-out at 1002, where 300 starts hold it up by 1, 2, ..., 300.
    text = LOOP_BLOCKED.replace("Saw: 4", "Saw: 1000").replace("[3, 3]", "[300, 300]")
    delays = {cost.lane: cost.delay for cost in stress(text).cases[0].lanes}
    assert delays["a", "out"] == pytest.approx(sum(range(301)) / 1003, rel=0.01)


@pytest.mark.parametrize("recovery", ["wait", "reroute", "dispatch"])
def test_the_ranking_equals_blocking_every_lane_at_every_tick(recovery):
    (case,) = stress(LOOP_BLOCKED, layout=write("ways.yaml", TWO_WAYS), recovery=recovery).cases
    ranked, makespan = {cost.lane: cost.delay for cost in case.lanes}, case.planned_makespan
    for lane in [("in", "p"), ("a", "p"), ("in", "q"), ("a", "q"), ("a", "out")]:
        closures = [Disturbances(events=(Blockage(lane, t, t + 3),)) for t in range(makespan)]
        runs = [shopweave.simulate(case.plan, disturbances=c, recovery=recovery) for c in closures]
        delay = sum(run.makespan - makespan for run in runs) / makespan
        assert ranked.get(lane, 0) == pytest.approx(delay)


def test_a_lane_that_a_vehicle_enters_just_in_time_has_its_true_delay():
    # The vehicle rests until shortly before the release at 100, so only late blockages hold it up.
    text = """
layout:
  lanes:
    - {from: yard, to: in, time: 1, one_way: true}
    - {from: in, to: saw, time: 1, one_way: true}
    - {from: saw, to: yard, time: 1, one_way: true}
  depots: [yard]
  stations: {load: in, Saw: saw}
jobs: {J: {release: 100, operations: [{machines: {Saw: 5}}]}}
disturbances: {blockages: {rate: 0.1, pattern: recurring, duration: [20, 20]}}
"""
    (case,) = stress(text, recovery="wait").cases
    plan = shopweave.solve(case.plan.scenario, generations=1, workers=1)
    closures = [Disturbances(events=(Blockage(("yard", "in"), t, t + 20),)) for t in range(106)]
    delays = [
        shopweave.simulate(plan, disturbances=c, recovery="wait").makespan - 106 for c in closures
    ]
    assert (plan.makespan, delays[90]) == (106, 11)
    ranked = {cost.lane: cost.delay for cost in case.lanes}
    assert ranked["in", "yard"] == pytest.approx(fmean(delays))


def test_lanes_are_ranked_by_the_tardiness_that_they_add_if_that_is_the_objective():
    # The long job ends the plan, but only the short one has a due date, which it just meets.
    text = SPURS.replace("One: {", "One: {due: 6, ").replace("B: 1}", "B: 50}")
    text += "objective: tardiness\n"
    text += "disturbances: {blockages: {rate: 0.5, pattern: recurring, duration: [3, 3]}}"
    study = stress(text, vehicles=2, runs=8, recovery="wait")
    assert [(c.lane, c.delay, c.objective_delay) for c in study.cases[0].lanes] == [
        (("a", "in"), 0, pytest.approx(3 / 55)),
        (("b", "in"), pytest.approx(3 / 55), 0),
    ]
    assert "costs most on lane a – in." in answer(study)[-1]


def test_a_lane_is_named_only_if_it_stands_out_from_the_scatter():
    def named(*figures):
        costs = [
            LaneCost(("a", str(n)), 0, 0, mean, (mean - 1, mean + 1))
            for n, mean in enumerate(figures)
        ]
        return len(outstanding_lanes(replace(case, lanes=tuple(costs))))

    (case,) = stress(LOOP_BLOCKED).cases
    assert [named(9, 3, 2), named(9, 8.5, 2), named(4, 3.5, 3, 2.5), named(0.5)] == [1, 2, 0, 0]


def test_the_interval_of_a_sampled_lane_holds_its_true_delay():
    text = LOOP_BLOCKED.replace("Saw: 4", "Saw: 1000").replace("[3, 3]", "[300, 300]")
    low, high = stress(text).cases[0].lanes[0].objective_ci95
    assert 0.8 * high < 1.2 * low and low < sum(range(301)) / 1003 < high


def test_probes_do_not_fall_in_step_with_periodic_traffic(monkeypatch):
    # Each lane is entered once a lap, and gets about one probe a lap. Evenly spaced probes would
    # all meet the same phase, whatever the seed. The mean over seeds must be that of every start.
    text = LOOP_BLOCKED.replace("Rod:", "Rod:\n    quantity: 6").replace("Saw: 4", "Saw: 0")
    (case,) = stress(text.replace("[3, 3]", "[4, 4]"), recovery="wait").cases
    rerunner = Rerunner(case.plan)

    def ranking(seed):
        survey = lanes.Survey("", case.plan, "wait", 1, seed)
        runs = {probe.key: rerunner.run(probe.disturbances, 0, "wait") for probe in survey.tasks()}
        entries = {key: {"figures": Figures.of(run)} for key, run in runs.items()}
        return {cost.lane: cost.delay for cost in survey.ranking(entries, "makespan")}

    every_start = {cost.lane: cost.delay for cost in case.lanes}
    monkeypatch.setattr(lanes, "MOST_STARTS", 6)
    rankings = [ranking(seed) for seed in range(30)]
    for lane, delay in every_start.items():
        assert fmean(each[lane] for each in rankings) == pytest.approx(delay, rel=0.08)


def test_only_a_lane_without_a_way_around_cuts_a_station_off():
    (case,) = stress(LOOP, layout=write("ways.yaml", TWO_WAYS)).cases
    assert [(cut.lane, cut.stations) for cut in case.cut_lanes] == [(("a", "out"), ("unload",))]


def test_on_a_one_way_loop_the_way_back_cuts_stations_off_too():
    (case,) = stress(LOOP).cases
    assert [set(cut.stations) for cut in case.cut_lanes] == [{"Saw", "unload"}] * 3


def test_cut_lanes_are_those_found_by_removing_each_lane_in_turn():
    for shop in (random_shop(Random(seed), floor) for seed in range(8) for floor in LANE_FLOORS):
        nodes, expected = shop.layout.stations, {}
        for lane in {lane_key(*arc) for arc in shop.drive_ticks}:
            rest = nx.DiGraph([arc for arc in shop.drive_ticks if lane_key(*arc) != lane])
            rest.add_nodes_from(shop.layout.nodes)
            (linked,) = (c for c in nx.strongly_connected_components(rest) if nodes["load"] in c)
            if lost := {name for name in shop.used_stations if nodes[name] not in linked}:
                expected[lane] = lost
        assert {cut.lane: set(cut.stations) for cut in find_cut_lanes(shop)} == expected


def test_a_scenario_without_disturbances_gets_ten_percent_recurring_and_is_told():
    study = stress(LOOP)
    assert (study.cases[0].rate, study.cases[0].pattern) == (0.1, "recurring")
    assert "no disturbances, so the study uses 10% recurring" in findings(study)[0]
    assert not stress(LOOP_BLOCKED).assumed_blockages


def test_each_run_is_the_simulation_of_its_seed_and_cases_share_their_disturbances():
    study = stress(LOOP_BLOCKED, runs=8, seed=5, vehicles=[1, 2], recovery="wait")
    samples = []
    for case in study.cases:
        turns = zip(cycle(case.plans), range(5, 13))
        runs = [shopweave.simulate(plan, seed=seed, recovery="wait") for plan, seed in turns]
        assert case.makespans == tuple(run.makespan for run in runs)
        samples.append([{(b.lane, b.start) for b in run.blockages if b.start < 7} for run in runs])
    assert samples[0] == samples[1] and any(samples[0])
    assert study.worst_run.makespan == max(case.worst for case in study.cases) > 7


def test_the_figures_and_paired_differences_match_hand_values():
    base = stress(LOOP).cases[0]
    wait = replace(base, recovery="wait", makespans=(7, 8, 9, 10, 16))
    reroute = replace(base, makespans=(7, 7, 8, 9, 14))
    half = 2.776445 * (12.5 / 5) ** 0.5  # Student's t for 4 degrees of freedom
    assert (wait.mean, wait.median, wait.p95, wait.worst) == (10, 9, pytest.approx(14.8), 16)
    assert wait.ci95 == pytest.approx((10 - half, 10 + half))
    (difference,) = StressStudy(base.plan.scenario, (wait, reroute), 5).differences
    half = 2.776445 * (0.5 / 5) ** 0.5
    assert difference.ci95 == pytest.approx((-1 - half, -1 + half))
    assert difference.significant


def test_the_smallest_fleet_within_two_percent_is_found_even_if_more_vehicles_are_worse():
    study = stress(SPURS, vehicles=[4, 1, 2, 3], rate=0)
    assert [case.mean for case in study.cases] == [16, 6, 6, 6]
    means = (103, 102, 110, 100)
    cases = tuple(replace(c, makespans=(m,)) for c, m in zip(study.cases, means, strict=True))
    (advice,) = replace(study, cases=cases).fleets
    assert (advice.smallest.vehicles, advice.best.vehicles) == (2, 4)


@pytest.mark.filterwarnings("ignore::shopweave.InputWarning")
def test_a_fleet_that_does_not_fit_is_a_finding_and_the_other_cases_run():
    study = stress(
        LOOP, layout=write("bare.yaml", TWO_WAYS.replace("depot: true", "")), vehicles=[1, 9]
    )
    assert [case.vehicles for case in study.cases] == [1]
    assert findings(study)[-1].startswith("bare with 9 vehicles is infeasible: ")


def test_a_fleet_that_cannot_finish_after_a_loss_is_infeasible_and_the_other_is_studied():
    lost = "{machine: A, start: 8}, {machine: B, start: 8}"  # Two vehicles are done at 6.
    study = stress(SPURS + f"disturbances: {{events: [{lost}]}}", vehicles=[1, 2], rate=0)
    assert [case.vehicles for case in study.cases] == [2]
    (left_out,) = study.infeasible
    assert left_out.vehicles == 1 and "is lost" in left_out.reason


def test_a_shop_without_lanes_needs_other_disturbances():
    plain = "jobs: {J: {operations: [{name: x, machines: {A: 100}}]}}\n"
    with pytest.raises(shopweave.InputError, match="no lanes to block"):
        stress(plain)
    (case,) = stress(plain + "disturbances: {noise: 0.2}").cases
    assert len(set(case.makespans)) > 1 and all(80 <= each <= 120 for each in case.makespans)


@pytest.mark.usefixtures("no_reports")
def test_an_interrupted_study_continues_without_repeating_a_run_or_the_search(monkeypatch):
    whole = stress(LOOP_BLOCKED, runs=30)

    def interrupt(status):
        if status.stage == "Simulating" and status.done > 0:
            raise KeyboardInterrupt

    part = stress(LOOP_BLOCKED, runs=30, out="out", on_progress=interrupt)
    assert part.interrupted and part.cases[0].makespans == whole.cases[0].makespans[:10]
    with Path("out/stress.journal").open("a") as journal:
        journal.write('\n{"torn by a cra')
    seeds, stages = [], []
    monkeypatch.setattr(batches, "checked", lambda run, **_: seeds.append(run.seed) or run)
    rest = stress(LOOP_BLOCKED, runs=30, out="out", on_progress=lambda s: stages.append(s.stage))
    assert seeds == list(range(10, 30)) and "Searching" not in stages
    assert (rest.cases[0].makespans, rest.cases[0].lanes, rest.interrupted) == (
        whole.cases[0].makespans,
        whole.cases[0].lanes,
        False,
    )


@pytest.mark.usefixtures("no_reports")
@pytest.mark.parametrize("study", [shopweave.stress, shopweave.suggest, shopweave.compare])
def test_a_journal_of_other_code_is_refused_untouched(study, monkeypatch):
    shop = shopweave.load(write("shop.yaml", LOOP_BLOCKED))
    settings = {"runs": 1, "generations": 1, "workers": 1, "out": "out"}
    study(shop, **settings)
    (journal,) = Path("out").glob("*.journal")
    before = journal.read_bytes()
    monkeypatch.setattr("shopweave.studies.files.source_digest", lambda: "changed")
    with pytest.raises(shopweave.InputError, match=r"other code.*another --out"):
        study(shop, **settings)
    assert journal.read_bytes() == before


def test_the_digest_of_the_source_follows_its_text_but_not_its_line_ends(monkeypatch):
    def digest(text):
        Path("sim/rule.py").write_bytes(text)
        return source.source_digest.__wrapped__()

    monkeypatch.setattr(source, "ROOT", Path())
    Path("sim").mkdir()
    assert digest(b"a = 1\n") == digest(b"a = 1\r\n") != digest(b"a = 2\n")
