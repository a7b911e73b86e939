"""Any key of the scenario as a factor of a stress study."""

import csv
from pathlib import Path

import pytest

import shopweave
from tests.shopweave.front_door import QUICK, saved, shopweave_says, write
from tests.shopweave.shops import LOOP, SPURS

pytestmark = pytest.mark.usefixtures("empty_folder", "no_reports")

SAW = LOOP.replace("Rod:", "Rod:\n    quantity: 2").replace("Saw: 4", "Saw: 100")
SAW += "machines: {Saw: {count: 1}}"


def stress(text, vary, **settings):
    shop = shopweave.load(write("shop.yaml", text))
    usual = {"runs": 2, "rate": 0, "generations": 1, "workers": 1}
    return shopweave.stress(shop, vary=vary, **usual | settings)


def test_every_combination_is_a_case_in_the_files_and_the_answer():
    keys = ("--vary", "fleet.handling_time=1 min,30 s", "--vary", "jobs.Rod.release=10,0")
    command = ("stress", write("shop.yaml", LOOP), *QUICK, "--rate", 0, "--runs", 2, "--out", "out")
    status, out, _ = shopweave_says(*command, *keys)
    study = saved("out/stress.json")
    assert [(*case["varied"].values(), case["mean"]) for case in study["cases"]] == [
        ("1 min", 10, 21),
        ("1 min", 0, 11),
        ("30 s", 10, 19),
        ("30 s", 0, 9),
    ]
    assert status == 0 and out.startswith("- Choose fleet.handling_time=30 s, jobs.Rod.release=0:")
    assert [each["mean"] for each in study["differences"]] == [-2, -2, -10, -10]
    rows = csv.DictReader(Path("out/cases.csv").read_text("utf-8-sig").splitlines())
    assert [row["jobs.Rod.release"] for row in rows] == ["10", "0", "10", "0"]
    status, _, err = shopweave_says(*command, *keys[:2])
    assert status == 2 and "other settings" in err


@pytest.mark.parametrize(("values", "chosen"), [([1, 0], 1), ([0, 1], 0), ([30, 0], 0)])
def test_an_earlier_value_is_the_cheaper_and_a_later_must_save_the_tolerance(values, chosen):
    study = stress(SAW, {"jobs.Rod.release": values})
    assert study.cases[study.recommendation.case].varied == {"jobs.Rod.release": chosen}


@pytest.mark.parametrize(
    ("vary", "planned"),
    [
        ({"machines.Saw.count": [1, 2]}, [203, 107]),
        ({"jobs.Rod.quantity": [2, 1, 3]}, [203, 103, 303]),
        ({"fleet.handling_time": [0, 0.25]}, [203, 204]),
    ],
)
def test_plans_stay_right_where_a_key_changes_the_machines_the_tasks_or_the_tick(vary, planned):
    cases = stress(SAW, vary).cases
    solved = [shopweave.solve(case.plan.scenario, generations=1, workers=1) for case in cases]
    assert [case.mean for case in cases] == [plan.makespan for plan in solved] == planned


def test_a_key_that_sets_the_fleet_or_the_rate_is_the_only_factor():
    study = stress(SPURS, {"fleet.vehicles": [1, 2]})
    assert [(each.factor, each.mean) for each in study.differences] == [("fleet.vehicles", -10)]
    study = stress(SPURS, {"disturbances.blockages.rate": [0.5, 0]}, rate=None, runs=30)
    assert [case.rate for case in study.cases] == [0.5, 0] and study.recommendation.case == 1


@pytest.mark.parametrize(
    ("vary", "settings", "words"),
    [
        ({"fleet.handlng_time": [1, 2]}, {}, "handling_time"),
        ({"fleet.handling_time": [1, -2]}, {}, "fleet.handling_time=-2"),
        ({"fleet.handling_time": []}, {}, "no values"),
        ({"fleet.vehicles": [1, 2]}, {"vehicles": [2]}, "--vehicles"),
        ({"disturbances.blockages.rate": [0.1, 0.2]}, {}, "--rate"),
        ({"objective": ["makespan", "tardiness"]}, {}, "one objective"),
        ({"layout": ["ring", "spine"]}, {}, "--layout"),
        ("fleet.speed=1,2", {}, "must map keys"),
    ],
)
def test_a_bad_key_or_value_is_refused_before_any_search(vary, settings, words):
    with pytest.raises(shopweave.InputError, match=words):
        stress(LOOP.replace("Rod:", "Rod:\n    due: 5"), vary, **settings, on_progress=pytest.fail)
