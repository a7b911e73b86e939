"""Disturbed runs that the first release saved: never regenerate them."""

from pathlib import Path

import pytest

import shopweave
from visualizer.replay.replay import Replay

SAVED = Path(__file__).parent / "first_recovery"


@pytest.mark.parametrize("name", ["large_plan.json", "breakdowns.json"])
def test_a_saved_run_opens_checks_plays_and_holds_its_plan(name):
    saved = shopweave.read_result(SAVED / name)
    assert (shopweave.check(saved), saved.recovery_version) == ([], None)
    assert list(Replay(saved).tracks) == [vehicle.name for vehicle in saved.vehicles]
    assert (
        shopweave.simulate(saved, disturbances=shopweave.Disturbances()).makespan
        == saved.planned_makespan
    )
    again = shopweave.simulate(saved, seed=saved.seed, recovery=saved.recovery)
    assert (shopweave.check(again), again.blockages[:1]) == ([], saved.blockages[:1])
