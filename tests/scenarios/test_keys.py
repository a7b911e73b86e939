"""What a scenario's keys mean, beyond those of the saved format-1 scenario."""

from dataclasses import replace
from fractions import Fraction

import pytest

from scenarios.disturbances import RandomBlockages
from scenarios.loading import load, vary
from scenarios.scenario import Machine
from shopweave_base.errors import InputError, InputWarning
from tests.scenarios.texts import JOBS, SHOP, shop

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("time", "tick"), [(2, "1"), (0.3, "0.1"), (1.25, "0.01"), (1e-3, "0.001")]
)
def test_the_tick_is_the_coarsest_that_holds_every_time(loaded, time, tick):
    assert loaded(shop("1.5", str(time))).clock.step == Fraction(tick)


@pytest.mark.parametrize(
    ("unit", "length", "ticks"), [("s", 1, 34), ("s", 0.9, 30), ("Minutes", 90, 50), ("h", 108, 1)]
)
def test_a_time_from_length_and_speed_is_rounded_up_exactly(loaded, unit, length, ticks):
    text = shop("time: 2", f"length: {length}").replace("vehicles: 2", "speed: 3")
    assert loaded(f"{text}time_unit: {unit}\ntime_step: 0.01").drive_ticks["b", "a"] == ticks


def test_an_operation_follows_the_one_above_unless_it_says_after(loaded):
    more = "      - {machines: {Saw: 1}, after: []}\n      - {machines: {Saw: 1}, after: cut}"
    steps = loaded(shop("", more)).jobs[0].operations
    assert [(step.name, step.after) for step in steps] == [
        ("cut", ()),
        ("bend", ("cut",)),
        ("O3", ()),
        ("O4", ("cut",)),
    ]


def test_a_shop_without_a_layout_has_no_vehicles_and_is_named_after_its_file(loaded):
    scenario = loaded(JOBS)
    assert (scenario.layout, scenario.vehicles, scenario.name) == (None, (), "shop")


def test_vehicles_start_in_the_depot_at_load_and_keep_one_tick_apart(loaded):
    scenario = loaded(SHOP)
    assert (scenario.vehicles, scenario.parking.starts) == (("AGV1", "AGV2"), ("in", "in"))
    assert scenario.clearance_ticks == 1


def test_a_stations_name_stands_for_its_node(loaded):
    event = "disturbances: {events: [{lane: [Saw, Press], start: 1, end: 2}]}"
    scenario = loaded(shop("vehicles: 2", "start: [load, Press, a]") + event)
    assert (scenario.fleet.vehicles, scenario.fleet.start) == (3, ("in", "b", "a"))
    assert scenario.disturbances.events[0].lane == ("a", "b")


def test_short_forms_mean_what_the_long_ones_do(loaded):
    scenario = loaded(JOBS + "layout: ring-grid\nfleet: 3\ndisturbances: {blockages: 5%}")
    assert (scenario.layout.name, scenario.fleet.vehicles) == ("ring-grid", 3)
    assert scenario.disturbances.blockages == RandomBlockages(0.05, "once", (3, 10))


def test_rows_of_travel_times_are_stations_unless_stations_are_given(loaded):
    scenario = loaded(JOBS + "layout: {travel_times: {load: [0, 2], M1: [3, 0]}}")
    assert scenario.drive_ticks == {("load", "M1"): 2, ("M1", "load"): 3}


def test_a_row_of_travel_times_may_name_its_targets_but_must_name_all(loaded, refusal):
    text = JOBS + "layout:\n  travel_times:\n    load: {M1: 2}\n    M1: {load: 3}"
    assert loaded(text).drive_ticks == {("load", "M1"): 2, ("M1", "load"): 3}
    assert refusal(text.replace("{load: 3}", "{}")).startswith("shop.yaml:5: ")


def test_a_layout_file_is_found_from_the_scenario_and_keys_beside_it_add_to_it(loaded, tmp_path):
    (tmp_path / "floors").mkdir()
    (tmp_path / "floors" / "hall.yaml").write_text(
        "lanes: [{from: a, to: b, time: 1}]\nstations: {Gate: a, Cell: b}"
    )
    added = "lanes: [{from: b, to: c, time: 2}], nodes: [c], depots: [Gate], parking: [c]"
    stations = "stations: {load: Gate, M1: Cell}"
    layout = loaded(JOBS + f"layout: {{file: floors\\hall.yaml, {added}, {stations}}}").layout
    assert (layout.stations["load"], layout.stations["M1"], len(layout.lanes)) == ("a", "b", 2)
    assert (layout.nodes["a"].depot, layout.nodes["c"].parking) == (True, True)


@pytest.mark.parametrize("layout", ["ring", "spine", "ring-grid"])
def test_the_baseline_fits_every_bundled_layout_and_any_fleet(layout):
    scenario = load("baseline", layout=layout, vehicles=9)
    assert len(scenario.vehicles) == 9
    assert scenario.layout.stations.keys() == load("baseline").layout.stations.keys()
    assert scenario == vary(load("baseline"), layout=layout, vehicles=9)


def test_a_smaller_fleet_and_a_larger_one_keep_the_listed_starts(loaded):
    scenario = loaded(shop("vehicles: 2", "start: [b, in]"))
    assert vary(scenario, vehicles=1).fleet.start == ("b",)
    assert vary(scenario, vehicles=3).parking.starts == ("b", "in", "in")


def test_a_floor_without_stations_gets_them_from_the_scenario(loaded, tmp_path):
    other = tmp_path / "other.yaml"
    other.write_text("lanes: [{from: in, to: a, time: 7}, {from: in, to: b, time: 7}]")
    with pytest.warns(InputWarning, match="lacks load, Saw, Press"):
        scenario = loaded(SHOP, layout=other)
    assert (scenario.layout.stations["Press"], scenario.drive_ticks["in", "b"]) == ("b", 70)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (JOBS + "fleet: 3", "a fleet but no layout"),
        (JOBS.replace("M1: 1", "M1: 1, m 1: 2"), '"M1" and "m 1" count as two machines'),
        (shop("", "machines: {Saw: {first_setup: {Dor: 1}}}"), 'no job has. Did you mean "Door"'),
        (shop("", "machines: {Sav: {downtime: [1, 2]}}"), 'machine "Sav". Did you mean "Saw"'),
        (
            shop("time: 2", "length: 1, max_speed: 1") + "time_unit: min\ntime_step: 0.1",
            "6.0 times as slow",
        ),
        (shop(", depot: true", "").replace("vehicles: 2", "vehicles: 1"), 'rest on "in"'),
    ],
    ids=range(6),
)
def test_what_is_valid_but_likely_a_slip_gives_a_warning(loaded, text, warning):
    with pytest.warns(InputWarning, match=warning):
        loaded(text)


def test_a_table_of_jobs_is_converted_to_the_scenarios_unit(loaded, tmp_path):
    (tmp_path / "jobs.csv").write_text("Job,Operation,Machine,Time (s)\nJ,cut,Saw,240\n")
    assert loaded("jobs: jobs.csv\nTime Unit: min").jobs[0].operations[0].machines == {"Saw": 4}


def test_a_variant_made_in_python_validates_itself(loaded):
    scenario = loaded(JOBS)
    with pytest.raises(InputError, match="release must be a finite number"):
        replace(scenario, jobs=(replace(scenario.jobs[0], release=float("nan")),))
    with pytest.raises(InputError, match="that job has no family"):
        replace(scenario, machines=(Machine("M1", {(None, "J"): 2}),))
