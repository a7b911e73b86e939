"""Each rule of fleets from a user's file to a checked result, on shops solved by hand."""

import re
from pathlib import Path

import pytest

import shopweave
from tests.shopweave.front_door import write
from tests.sim.fleet_runs import BATTERY, CORRIDOR, TWINS, TYPES, ZONE

pytestmark = pytest.mark.usefixtures("empty_folder")

MANUAL = Path(__file__).parents[2] / "docs" / "fleets.md"
ALONE = BATTERY.replace("vehicles: 2", "vehicles: 1").replace(" idle: 0.1,", "")
# Held at the shelf for 200, it idles away 20, and the way to the charger is closed.
STRANDED = BATTERY.replace("vehicles: 2", "vehicles: 1") + (
    "disturbances: {events: [{lane: [yard, shelf], start: 1, end: 206}]}"
)
MAKESPANS = {
    "back with 5, it charges for 3 to have the 17 that the second trip needs": (ALONE, 21),
    "the ox loads, takes the long way at a third of the speed, and unloads": (TYPES, 14),
    "two cross together, and the third when they have left": (CORRIDOR, 18),
    "they pass each other": (TWINS, 7),
    "they take turns": (TWINS.replace("separate", "shared"), 14),
    "the second enters the zone a tick after the first has left it": (ZONE, 15),
}


def solved(text, **options):
    scenario = shopweave.load(write("shop.yaml", text), **options)
    return shopweave.solve(scenario, generations=2, workers=1)


@pytest.mark.parametrize("story", MAKESPANS)
def test_the_plan_is_the_one_worked_out_by_hand(story):
    text, makespan = MAKESPANS[story]
    assert solved(text).makespan == makespan


def test_the_example_of_the_manual_charges_and_keeps_coils_on_the_tug():
    text = re.findall(r"```yaml\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[0]
    result = solved(text)
    assert {trip.vehicle for trip in result.transports if "Coil" in trip.job} == {"AGV1"}
    assert result.vehicles[0].charges


def test_a_run_that_strands_a_vehicle_is_raised_and_a_study_counts_it():
    plan = solved(STRANDED)
    with pytest.raises(shopweave.CheckError) as caught:
        shopweave.simulate(plan)
    assert caught.value.ran_flat
    study = shopweave.stress(plan.scenario, runs=3, rate=0, by=999, generations=1, workers=1)
    assert (study.cases[0].flat_runs, study.cases[0].on_time) == (3, 0)


def test_suggest_adds_a_charger_that_saves_the_way_to_a_far_one():
    text = ALONE.replace("time: 6}", "time: 6}, {from: yard, to: shed, time: 5}")
    text = text.replace("chargers: Yard", "chargers: shed").replace("capacity: 20", "capacity: 30")
    scenario = shopweave.load(write("shop.yaml", text))
    study = shopweave.suggest(scenario, runs=2, rate=0, generations=1, workers=1, out="out")
    added = next(each for each in study.suggestions if each.change == "Add a charger at yard")
    edited = shopweave.load("shop.yaml", layout=Path("out") / added.layout)
    assert edited.layout.chargers == ("shed", "yard")
