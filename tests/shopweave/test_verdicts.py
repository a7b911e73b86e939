"""What a stress study recommends, how it says so, and how often it is wrong."""

import json
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

import shopweave
from benchmarks.verdicts import equal_cases
from shopweave import StressStudy
from shopweave.solving import SearchSettings
from shopweave.studies.cases import CutLane, LaneCost
from shopweave.studies.design import Factors, design_study
from shopweave.studies.files import Journal
from shopweave.studies.runner import TimeLeft
from shopweave.studies.statistics import estimate, runs_for_margin
from shopweave.studies.stress.narrative import answer, notable_cuts
from shopweave.studies.stress.tables import tables
from shopweave.studies.verdicts import Choice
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
        (((101, 102), (101, 102), (100, 101)), 0, "must save 2.01, 2% of the makespan"),
        (((100, 120), (110, 100), (108, 100)), 0, "too few runs to tell it from 3 vehicles"),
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
    assert estimate([10, 20, 30] * 100, 3).ci95 == pytest.approx((20 - half, 20 + half))
    assert estimate([1, 1, 3, 3], 2).ci95 == estimate([1, 1, 3, 3]).ci95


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
    ("jobs", "fleets", "runs"), [(20, 5, 200), (260, 1, 200), (260, 3, 80), (900, 5, 60)]
)
def test_only_a_large_study_gets_fewer_runs_by_default(jobs, fleets, runs):
    text = LOOP_BLOCKED.replace("Rod:", f"Rod:\n    quantity: {jobs}")
    shop, search = shopweave.load(write("shop.yaml", text)), SearchSettings("ga", 0, None, 1, False)
    design = design_study(shop, Factors(("wait",), fleets=range(1, fleets + 1)), search)
    assert design.runs == runs


# The oven alone decides the makespan. With one vehicle, Two ends at 16 and is 6 late.
URGENT = (
    SPURS.replace("B: b}", "B: b, Oven: in}")
    .replace("One: {", "One: {due: 8, ")
    .replace("Two: {", "Two: {due: 10, ")
    + """
  Long: {due: 9000, operations: [{name: x, machines: {Oven: 5000}}]}
objective: tardiness
"""
)


def test_a_study_of_tardiness_judges_by_it_in_headline_differences_and_tables():
    shop, quick = shopweave.load(write("shop.yaml", URGENT)), {"runs": 6, "rate": 0, "workers": 1}
    study = shopweave.stress(shop, vehicles=[1, 2, 3], out="out", **quick)
    document = saved("out/stress.json")
    assert (document["judged_by"], document["recommendation"]["case"]) == ("tardiness", 1)
    assert "it saves 6 of total tardiness in every run" in answer(study)[0]
    assert document["fleets"][0]["smallest"] == 2
    assert [case["late_jobs"] for case in document["cases"]] == [1, 0, 0]
    first = document["differences"][0]
    assert (first["mean"], first["objective_mean"], first["objective_ci95"]) == (0, -6, [-6, -6])
    assert tables(study)[1].rows[0] == ("1 vehicle", "2 vehicles", "-6", "-6 to -6", "better")
    alone = answer(shopweave.stress(shop, **quick))[1]
    assert "Late in a run: 1 of 3 jobs on average, most often Two (100%)." in alone
    quickest = shopweave.stress(replace(shop, objective="makespan"), vehicles=[1, 2], **quick)
    assert (quickest.judged_by, quickest.recommendation.case) == ("makespan", 0)


@pytest.mark.parametrize(("late_by", "vehicles"), [(0.1, 1), (0.3, 2)])
def test_a_vehicle_must_save_a_share_of_the_late_jobs_lead_time(late_by, vehicles):
    # Two is allowed 10, so 0.2 must be saved, although either saving is all of the tardiness.
    shop = shopweave.load(write("shop.yaml", URGENT))
    study = shopweave.stress(shop, vehicles=[1, 2], runs=2, rate=0, workers=1)
    one, two = study.cases
    study = replace(study, cases=(replace(one, tardiness=(late_by,) * 2), two))
    assert study.choice.chosen.vehicles == vehicles
    assert "must save 0.2, 2% of the lead time of the 1 job at risk" in study.recommendation.reason


def test_among_ten_equal_cases_with_plans_of_their_own_the_cheapest_is_seldom_beaten(fleets):
    rng, alarms, unallowed = Random(0), 0, 0
    for _ in range(200):
        plans = [[rng.gauss(100, 2) for _ in range(6)] for _ in range(10)]
        runs = [[own[turn % 6] + rng.gauss(0, 1) for turn in range(12)] for own in plans]
        first, *others = cases = equal_cases(fleets.cases[0], runs)
        alarms += Choice(cases).chosen is not first
        unallowed += any(first.minus(other).ci95[0] > 0 for other in others)
    assert alarms <= 200 * 0.05 and unallowed >= 200 * 0.1


def test_the_runs_that_are_said_to_do_narrow_the_interval_enough():
    rng = Random(0)
    runs = [rng.gauss(0, 10) for _ in range(3000)]
    needed = runs_for_margin(1, runs[:60])
    assert 300 <= needed <= 600 and estimate(runs[:needed]).margin == pytest.approx(1, rel=0.2)
    # No number of runs averages out six plans that differ by this much.
    assert (
        runs_for_margin(1, [run / 10 + 5 * (n % 6) for n, run in enumerate(runs[:60])], 6) is None
    )


def test_a_spur_to_one_machine_is_shown_as_a_cut_only_if_it_ranks_high(fleets):
    cuts = CutLane(("a", "b"), ("A", "B")), CutLane(("b", "c"), ("C",)), CutLane(("b", "d"), ("D",))
    case = replace(fleets.cases[0], cut_lanes=cuts, lanes=(LaneCost(("b", "d"), 1, 2, 1),))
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

    monkeypatch.setattr("shopweave.studies.files.write_atomically", interrupt)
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

    monkeypatch.setattr("shopweave.studies.runs.checked", refusing_one_vehicle)
    shop, quick = shopweave.load(write("shop.yaml", SPURS)), {"runs": 2, "workers": 1}
    study = shopweave.stress(shop, vehicles=[1, 2], **quick)
    assert [case.vehicles for case in study.cases] == [2]
    assert [(each.vehicles, each.reason) for each in study.infeasible] == [
        (1, "no vehicle is left.")
    ]
    with pytest.raises(shopweave.InputError, match="no vehicle is left"):
        shopweave.stress(shop, **quick)
