"""Results of the first release state no tick. It made these files: never regenerate them."""

import json
from pathlib import Path

import pytest

import shopweave

SAVED = Path(__file__).parent / "without_tick"


@pytest.mark.parametrize("name", ["planned.json", "disturbed.json"])
def test_a_saved_result_checks_and_replays_on_its_own_tick(name, tmp_path):
    saved = shopweave.read_result(SAVED / name)
    assert (saved.scenario.clock.time(1), shopweave.check(saved)) == (1, [])
    again = shopweave.simulate(saved, disturbances=shopweave.Disturbances())
    planned = shopweave.read_result(SAVED / "planned.json")
    assert (again.makespan, again.vehicles) == (saved.planned_makespan, planned.vehicles)
    shopweave.write_result(again, tmp_path / name)
    assert shopweave.read_result(tmp_path / name) == again


def test_the_same_scenario_now_gets_a_finer_tick_which_its_result_states(tmp_path):
    scenario = shopweave.load(SAVED / "scenario.yaml")
    plan = shopweave.solve(scenario, algorithm="iga", generations=0, workers=1)
    assert plan.makespan < shopweave.read_result(SAVED / "planned.json").makespan
    shopweave.write_result(plan, tmp_path / "result.json")
    assert json.loads((tmp_path / "result.json").read_text())["scenario"]["time_step"] == 0.01
    assert shopweave.read_result(tmp_path / "result.json") == plan
