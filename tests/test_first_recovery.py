"""Disturbed runs that the first release saved, with its own recovery: never regenerate them."""

from dataclasses import replace
from pathlib import Path

import pytest

import shopweave

SAVED = Path(__file__).parent / "first_recovery"


@pytest.mark.parametrize("name", ["large_plan.json", "breakdowns.json"])
def test_a_saved_run_replays_under_the_recovery_that_made_it(name):
    saved = shopweave.read_result(SAVED / name)
    again = shopweave.simulate(saved, seed=saved.seed, recovery=saved.recovery)
    assert (again.vehicles, again.recovery_version) == (saved.vehicles, 1)
    newer = replace(saved, recovery_version=2)
    assert (
        shopweave.simulate(newer, seed=saved.seed, recovery=saved.recovery).vehicles
        != saved.vehicles
    )
