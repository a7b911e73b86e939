"""Files of the release that added format 2 open in every later version. Never regenerate them.

That release marks a result as format 2 only where a reader of format 1 would misread it.
"""

import json
from datetime import date, datetime
from pathlib import Path

import pytest

import shopweave
from layouts.layout import Zone
from scenarios.calendars import Calendar
from scenarios.scenario import Fleet, Job, Machine, Operation, VehicleType

SAVED = Path(__file__).parent / "format_2"
MAKESPANS = {"planned": 58, "disturbed": 58, "replanned": 72, "batteries": 58, "robust": 23}

every_result = pytest.mark.parametrize("name", MAKESPANS)


def saved(name):
    return shopweave.read_result(SAVED / f"{name}.json")


def within(old, new):
    """`new` without the keys that later versions have added."""
    if isinstance(old, dict):
        return {key: within(old[key], new[key]) for key in old}
    if isinstance(old, list):
        return [within(*pair) for pair in zip(old, new, strict=True)]
    return new


def test_every_key_of_the_saved_scenario_keeps_its_meaning():
    shop = shopweave.load(SAVED / "scenario.yaml")
    shaft = (
        Operation("cut", {"Säge": 12}, setup={"Säge": 2}),
        Operation("harden", {"Oven#1": 20, "Oven#2": 20}, ("cut",), wait=4),
    )
    assert shop.jobs == (
        Job("Shaft#1", shaft, due=60, weight=2),
        Job("Shaft#2", shaft, due=60, weight=2),
        Job("Lid", (Operation("cut", {"Säge": 6}),), 10, 1080, carriers=("lift",)),
        Job("Scrap", (), origin="Säge", destination="unload"),
    )
    hours = Calendar((0, 1, 2, 3, 4), ((21_600, 50_400),), ((23_400, 24_000),), (date(2027, 3, 5),))
    saw = Machine("Säge", calendar=hours, pausable=True)
    assert shop.machines == (Machine("Oven#1"), Machine("Oven#2"), saw)
    types = (VehicleType("tug", slowness=2), VehicleType("lift"))
    assert shop.fleet == Fleet(2, speed=1, handling_time=0.5, types=types)
    assert shop.disturbances == shopweave.Disturbances(
        shopweave.RandomBlockages(0.2, "recurring", (2, 6)),
        (shopweave.MachineFailure("Oven#1", 25), shopweave.VehicleFailure("AGV1", 5, 15)),
        noise=0.1,
    )
    assert (shop.start, shop.clock.time(1)) == (datetime(2027, 3, 1, 6), 0.1)
    assert (shop.zones, shop.lane_capacity) == ({"door": Zone(("b", "d"))}, {("a", "b"): 2})
    assert saved("planned").scenario == shop


@every_result
def test_a_saved_result_opens_whole_and_passes(name, tmp_path):
    result = saved(name)
    shopweave.write_result(result, tmp_path / "again.json")
    old = json.loads((SAVED / f"{name}.json").read_bytes())
    assert within(old, json.loads((tmp_path / "again.json").read_bytes())) == old
    assert shopweave.check(result) == []


def test_each_saved_result_holds_what_it_is_kept_for():
    assert any(saved("planned").genes.fetch)
    assert saved("robust").genes.avoided == (("a", "in"), ("in", "a"))
    assert (saved("disturbed").makespan, len(saved("disturbed").abandoned)) == (72.9, 1)
    assert len(saved("replanned").replans) == 1
    assert any(vehicle.charges for vehicle in saved("batteries").vehicles)


@every_result
def test_a_saved_plan_replays_undisturbed_to_its_makespan(name):
    again = shopweave.simulate(saved(name), disturbances=shopweave.Disturbances())
    assert again.makespan == MAKESPANS[name]
