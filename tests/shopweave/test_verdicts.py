"""What a stress study recommends, how it says so, and the shared plans that this rests on."""

import json
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

import shopweave
from benchmarks.random_shops import LANE_FLOORS, random_shop
from layouts.layout import Lane, Layout
from optimizer.genetic.encoding import Encoding
from optimizer.methods import find_method
from scenarios.variants import varied
from shopweave.journal import Journal
from shopweave.solving import SearchSettings
from shopweave.stress_study import CutLane, LaneCost, StressStudy
from shopweave.stress_study.answer import answer
from shopweave.stress_study.design import design_study
from shopweave.stress_study.findings import notable_cuts
from shopweave.stress_study.sharing import select_best
from shopweave.stress_study.statistics import mean_interval
from shopweave.stress_study.work import TimeLeft
from sim.problem.solution import Solution
from sim.running.simulator import Simulator
from tests.shopweave.front_door import QUICK, ROOT, saved, shopweave_says, write
from tests.shopweave.shops import LOOP_BLOCKED, SPURS

pytestmark = pytest.mark.usefixtures("empty_folder", "no_reports")


@pytest.fixture(scope="module")
def fleets(tmp_path_factory):
    shop = shopweave.load(write(tmp_path_factory.mktemp("shop") / "shop.yaml", SPURS))
    return shopweave.stress(shop, vehicles=[1, 2, 3], runs=2, generations=1, workers=1)


def with_makespans(study, *makespans):
    cases = tuple(replace(c, makespans=m) for c, m in zip(study.cases, makespans, strict=True))
    return StressStudy(study.scenario, cases, len(makespans[0]))


@pytest.mark.parametrize(
    ("makespans", "case", "words"),
    [
        (((200, 202), (101, 102), (100, 101)), 1, "against 1 vehicle, it saves 99.5"),
        (((101, 102), (101, 102), (100, 101)), 0, "3 vehicles, saves 1 in every run, less than 2%"),
        (((100, 120), (110, 100), (108, 100)), 0, "no clear difference from 3 vehicles"),
        (((100, 100),) * 3, 0, "no clear difference from 2 vehicles"),
        (((200,), (150,), (100,)), 2, "one run, so no interval"),
    ],
)
def test_the_cheapest_case_that_no_other_clearly_beats_is_chosen(fleets, makespans, case, words):
    recommendation = with_makespans(fleets, *makespans).recommendation
    assert recommendation.case == case and words in recommendation.reason


@pytest.mark.parametrize(("runs", "claimed"), [(8, False), (60, True)])
def test_19_in_20_is_claimed_only_from_runs_enough(fleets, runs, claimed):
    lines = answer(with_makespans(fleets, *[tuple(range(20, 20 + runs))] * 3))
    assert ("19 in 20" in " ".join(lines)) == claimed


def test_an_interval_is_that_of_the_replicates_where_the_plans_differ():
    # Three plans that give 10, 20 and 30 in every run: the runs are worth three values, not 300.
    half = 4.302653 * 10 / 3**0.5
    assert mean_interval([10, 20, 30] * 100, 3) == pytest.approx((20 - half, 20 + half))
    assert mean_interval([1, 1, 3, 3], 2) == mean_interval([1, 1, 3, 3])


def test_the_summary_opens_with_the_answer_and_by_counts_the_runs_on_time():
    shop = write("shop.yaml", LOOP_BLOCKED + "\nstart: 2027-03-01 06:00")
    options = ("--vehicles", "1,2", "--runs", 12, "--by", "06:08", "--out", "out")
    opening = shopweave_says("stress", shop, *QUICK, *options).out.split("\n\n")[0].splitlines()
    study = saved("out/stress.json")
    assert len(opening) == 5 and opening[0] == f"- {study['recommendation']['reason']}"
    assert study["recommendation"]["case"] == 0 and "Finished by 06:08" in opening[3]
    for case in study["cases"]:
        assert 0 < case["on_time"] == sum(each <= 8 for each in case["makespans"]) / 12 < 1
        assert case["planned_makespan"] == min(case["planned_makespans"]) == 7


@pytest.mark.parametrize(
    ("jobs", "fleets", "runs"), [(20, 5, 200), (260, 3, 200), (260, 5, 120), (900, 5, 60)]
)
def test_only_a_large_study_gets_fewer_runs_by_default(jobs, fleets, runs):
    text = LOOP_BLOCKED.replace("Rod:", f"Rod:\n    quantity: {jobs}")
    shop, search = shopweave.load(write("shop.yaml", text)), SearchSettings("ga", 0, None, 1, False)
    sizes = range(1, fleets + 1)
    assert design_study(shop, (), sizes, (), None, ("wait",), search, None, None).runs == runs


def test_two_copies_of_a_layout_are_alike():
    copies = [write(name, LOOP_BLOCKED) for name in ("a.yaml", "b.yaml")]
    study = shopweave.stress(shopweave.load("a.yaml"), layout=copies, runs=12, workers=1)
    assert study.differences[0].ci95 == (0, 0)


def test_a_larger_fleet_or_an_added_lane_is_never_planned_worse():
    avoided = 0
    for seed in range(14):
        rng = Random(seed)
        shop = random_shop(rng, rng.choice(LANE_FLOORS))
        floor, depot = shop.layout, shop.layout.stations["load"]
        nodes = {**floor.nodes, depot: replace(floor.nodes[depot], depot=True)}
        floor = Layout(nodes, floor.lanes, floor.stations)
        shop = replace(
            shop, layout=floor, fleet=replace(shop.fleet, vehicles=3, start=(depot,) * 3)
        )
        ends = [rng.sample(sorted(nodes), 2)]
        drives = shop.drive_ticks
        more = [Lane(a, b, 1) for a, b in ends if (a, b) not in drives and (b, a) not in drives]
        shops = [shop, varied(shop, replace(floor, lanes=(*floor.lanes, *more)), None)]
        shops.append(varied(shops[1], None, 4))
        plans = select_best(
            shops, [some_plan(shop, rng, 1500), *(some_plan(s, rng, 0) for s in shops[1:])]
        )
        scores = [
            Simulator(each).score(Solution.from_genes(genes))
            for each, genes in zip(shops, plans, strict=True)
        ]
        assert scores == sorted(scores, reverse=True)
        avoided += any(genes.avoided for genes in plans)
    assert avoided  # Some plan was worse on the shorter routes.


def some_plan(shop, rng, evaluations):
    simulator = Simulator(shop)
    encoding = Encoding(simulator.shop, find_method("iga"))
    best, _ = simulator.planner.improve(encoding.express(encoding.draw(rng)), evaluations, 0)
    return Solution(best).genes()


def test_a_spur_to_one_machine_is_shown_as_a_cut_only_if_it_ranks_high(fleets):
    cuts = CutLane(("a", "b"), ("A", "B")), CutLane(("b", "c"), ("C",)), CutLane(("b", "d"), ("D",))
    case = replace(fleets.cases[0], cut_lanes=cuts, lanes=(LaneCost(("b", "d"), 1, 2),))
    assert notable_cuts(case) == [cuts[0], cuts[2]]


def test_the_time_left_counts_the_stages_that_have_not_begun():
    left = TimeLeft(cores=2)
    left.to_do.update({"search": 4, "run": 100})
    assert left.seconds() is None
    left.guesses["run"] = 0.5
    assert left.seconds() == 25
    statuses = []
    shop = shopweave.load(write("shop.yaml", LOOP_BLOCKED))
    shopweave.stress(shop, vehicles=[1, 2], runs=6, workers=1, on_progress=statuses.append)
    assert statuses[1].stage == "Searching" and statuses[1].left > 0


def test_a_journal_knows_an_entry_before_its_file_does(monkeypatch):
    journal = Journal(Path("a.journal"), "study")

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("shopweave.journal.write_atomically", interrupt)
    with pytest.raises(KeyboardInterrupt):
        journal.add({"run": 7})
    assert journal.entries == {"run": 7}


def test_a_folder_of_the_first_release_is_refused_untouched_and_still_opens():
    command = ("stress", write("shop.yaml", LOOP_BLOCKED), *QUICK, "--runs", 2, "--out", "out")
    Path("out").mkdir()
    Path("out/worst.json").write_bytes((ROOT / "tests/format_1/result.json").read_bytes())
    write("out/stress.json", json.dumps({"format": 1, "cases": []}))
    write("out/stress.journal", json.dumps({"format": 1, "study": "0" * 64}))
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    status, _, err = shopweave_says(*command)
    assert status == 2 and "earlier version" in err
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before
    assert shopweave_says("view", "out", "--snapshot", "worst.png").status == 0


def test_a_fleet_whose_runs_cannot_be_finished_is_infeasible_and_the_others_are_judged(monkeypatch):
    def refusing_one_vehicle(run, **_):
        if len(run.vehicles) == 1:
            raise shopweave.InputError("no vehicle is left.")
        return run

    monkeypatch.setattr("shopweave.stress_study.batches.checked", refusing_one_vehicle)
    shop, quick = shopweave.load(write("shop.yaml", SPURS)), {"runs": 2, "workers": 1}
    study = shopweave.stress(shop, vehicles=[1, 2], **quick)
    assert [case.vehicles for case in study.cases] == [2]
    assert [(each.vehicles, each.reason) for each in study.infeasible] == [
        (1, "no vehicle is left.")
    ]
    with pytest.raises(shopweave.InputError, match="no vehicle is left"):
        shopweave.stress(shop, **quick)
