"""A key that is varied gives the scenario that typing its value would, or is refused."""

import warnings
from dataclasses import replace

import pytest

from scenarios.loading import load, vary
from scenarios.variants.keys import read_factor, vary_keys
from shopweave_base.errors import InputError, InputWarning
from tests.scenarios.texts import SHOP

FLOOR = """\
nodes: {in: {depot: true}, a: {}, b.1: {}}
lanes: [{from: in, to: a, length: 30}, {from: a, to: b.1, length: 60}]
stations: {load: in, Saw: a, Oven 1.5: b.1}
chargers: [in]
"""
HALL = """\
time_unit: min
start: 2027-03-01 06:00
calendar: {shifts: "06:00-14:00"}
Pausable: true
layout: floor.yaml
fleet:
  speed: 1
  handling_time: 1
  battery: {capacity: 100, drive: 1, charge: 5}
  types: {tug: 2, lift: {vehicles: 1, slowness: 2}}
machines:
  Oven 1.5: {count: 2, calendar: always, changeover: 4}
disturbances:
  blockages: 5%
  breakdowns: {mtbf: 9 h, duration: 5, machines: Oven 1.5}
  noise: 0.1
"""
JOBS = """\
jobs:
  J: {lot: 10, quantity: 2, due: 2027-03-02, operations: &route [
    {name: cut, machines: {Saw: 30 s}, wait: 0}, {machines: {Oven 1.5: 2}}]}
  J.2: {release: 0, operations: *route}
"""
TABLE = "job,operation,machine,time,lot\nJ,cut,Saw,1,10\nJ,bake,Oven 1.5,2,10\n"


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "floor.yaml").write_text(FLOOR)
    (tmp_path / "long.yaml").write_text(FLOOR.replace("60", "120"))
    (tmp_path / "jobs.csv").write_text(TABLE)


def varied(scenario, key, *values):
    return [each.scenario for each in vary_keys(scenario, {key: values})]


@pytest.mark.parametrize(
    ("key", "value", "old", "new"),
    [
        ("fleet.handling_time", "45 s", "handling_time: 1", "handling_time: 45 s"),
        ("Fleet.Handling-Time", 2, "handling_time: 1", "handling_time: 2"),
        ("fleet.speed", "0.7", "speed: 1", "speed: 0.7"),
        ("fleet.battery.capacity", "50", "capacity: 100", "capacity: 50"),
        ("fleet.battery", "null", "  battery: {capacity: 100, drive: 1, charge: 5}\n", ""),
        ("fleet.types.tug.vehicles", "3", "tug: 2", "tug: 3"),
        ("fleet.vehicles", "2", "tug: 2", "tug: 1"),
        ("machines.Oven 1.5.count", "3", "count: 2", "count: 3"),
        ("machines.Oven 1.5.count", "1", "count: 2", "count: 1"),
        ("machines.Oven 1.5.changeover", "1", "changeover: 4", "changeover: 1"),
        ("machines.Oven 1.5.calendar.days", "Mon", "calendar: always", "calendar: {days: Mon}"),
        ("machines.Saw.count", "2", "changeover: 4}", "changeover: 4}\n  Saw: {count: 2}"),
        ("jobs.J.lot", "4", "lot: 10", "lot: 4"),
        ("jobs.J.quantity", "3", "quantity: 2", "quantity: 3"),
        ("jobs.J.2.release", "08:00", "release: 0", "release: 120"),
        ("disturbances.noise", "20%", "noise: 0.1", "noise: 0.2"),
        ("disturbances.blockages.duration", "[1, 2]", "5%", "{rate: 5%, duration: [1, 2]}"),
        ("pausable", False, "Pausable: true", ""),
        ("calendar.shifts", "06:00-22:00", "14:00", "22:00"),
        ("start", "2027-03-01 07:00", "01 06:00", "01 07:00"),
        ("layout", "long.yaml", "floor.yaml", "long.yaml"),
        (
            "layout.stations.Oven 1.5",
            "a",
            "floor.yaml",
            "{file: floor.yaml, stations: {Oven 1.5: a}}",
        ),
    ],
)
def test_a_varied_key_gives_what_typing_it_gives(loaded, key, value, old, new):
    (shop,) = varied(loaded(HALL + JOBS), key, value)
    typed = loaded((HALL + JOBS).replace(old, new))
    assert (shop, shop.clock, shop.drive_ticks) == (typed, typed.clock, typed.drive_ticks)


def test_an_operation_goes_by_name_or_number_and_an_alias_is_left_alone(loaded):
    keys = {"jobs.J.operations.cut.wait": [5], "jobs.J.operations.2.machines.Oven 1.5": [3]}
    ((_, shop),) = vary_keys(loaded(HALL + JOBS), keys)
    steps = [(j.operations[0].wait, j.operations[1].machines["Oven 1.5#2"]) for j in shop.jobs]
    assert steps == [(5, 30), (5, 30), (0, 2)]


def test_a_list_of_a_layout_file_is_replaced_and_not_added_to(loaded):
    keys = {"layout.chargers": ["[a]"], "layout.lanes.2.length": [120]}
    ((_, shop),) = vary_keys(loaded(HALL + JOBS), keys)
    assert (shop.layout.chargers, shop.layout.lanes[1].length) == (("a",), 120)


def test_the_bundled_ring_grid_is_generated_anew():
    shop = load("baseline")
    same, taller = varied(shop, "layout.ring_grid.rows", 5, 6)
    assert (same, len(taller.layout.nodes)) == (shop, 42)


def test_a_spreadsheets_lot_is_varied_unless_its_times_are_for_the_whole_lot(loaded, tmp_path):
    (shop,) = varied(loaded(f"{HALL}jobs: jobs.csv"), "jobs.J.lot", 3)
    assert shop.jobs[0].operations[0].machines == {"Saw": 3}
    (tmp_path / "jobs.csv").write_text(TABLE.replace("time", "time per lot"))
    with pytest.raises(InputError, match="for whole lots"):
        varied(loaded(f"{HALL}jobs: jobs.csv"), "jobs.J.lot", 3)


def test_a_spreadsheet_that_has_changed_since_the_loading_is_not_read(loaded, tmp_path):
    shop = loaded(f"{HALL}jobs: jobs.csv")
    (tmp_path / "jobs.csv").write_text(TABLE.replace("10", "20"))
    assert varied(shop, "fleet.speed", 2)[0].jobs == shop.jobs


def test_other_layouts_fleets_and_objectives_are_kept(loaded, tmp_path):
    options = {"layout": tmp_path / "long.yaml", "vehicles": 5}
    keys = {"machines.Oven 1.5.count": [3], "jobs.J.lot": [2], "fleet.speed": [2]}
    text = (HALL + JOBS).replace("count: 2", "count: 3").replace("lot: 10", "lot: 2")
    typed = replace(loaded(text.replace("speed: 1", "speed: 2"), **options), objective="energy")
    for shop in (loaded(HALL + JOBS, **options), vary(loaded(HALL + JOBS), **options)):
        assert vary_keys(replace(shop, objective="energy"), keys)[0].scenario == typed


def test_what_python_has_replaced_is_kept_and_can_be_set_back(loaded):
    shop = loaded(HALL + JOBS)
    changed = replace(shop, jobs=shop.jobs[::-1], fleet=replace(shop.fleet, speed=2))
    assert varied(changed, "fleet.speed", 1, 2) == [replace(changed, fleet=shop.fleet), changed]


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("jobs.J.2.lot", 2, "already hold their lot"),
        ("jobs.J.quantity", 3, 'only copies of "J"'),
        ("machines.Oven 1.5.count", 3, "only copies of"),
        ("machines.Saw.changeover", 3, "already hold their changeover"),
        ("jobs", "jobs.csv", "only copies of"),
        ("table.quantity", "lot", "no longer those of a spreadsheet"),
        ("pausable", False, "machines have their own"),
        ("start", "2027-03-02", "dates have become times"),
    ],
)
def test_an_abbreviation_is_refused_once_python_has_changed_the_work(loaded, key, value, cause):
    shop = loaded(HALL + JOBS)
    with pytest.raises(InputError, match=cause):
        varied(replace(shop, jobs=shop.jobs[1:]), key, value)


def test_a_count_is_refused_where_replaced_disturbances_name_its_copies(loaded):
    shop = loaded(HALL + JOBS)
    calm = replace(shop, disturbances=replace(shop.disturbances, noise=0))
    with pytest.raises(InputError, match="names single copies"):
        varied(calm, "machines.Oven 1.5.count", 3)


def test_a_scenario_without_a_file_gains_copies(loaded):
    keys = {"machines.Saw.count": [2], "jobs.Door.quantity": [2]}
    ((_, shop),) = vary_keys(replace(loaded(SHOP), source=None), keys)
    text = SHOP.replace("  Door:", "  Door:\n    quantity: 2") + "machines: {Saw: {count: 2}}"
    assert shop == loaded(text)


def test_values_that_are_valid_only_together_are_set_together(loaded):
    factors = {"fleet.battery.reserve": ["150", "160"], "fleet.battery.capacity": ["200", "3e2"]}
    variants = vary_keys(loaded(HALL + JOBS), factors)
    values = [(150, 200), (150, 300), (160, 200), (160, 300)]
    assert [tuple(each.varied.values()) for each in variants] == values
    assert [(s.fleet.battery.reserve, s.fleet.battery.capacity) for _, s in variants] == values


@pytest.mark.parametrize(
    ("factor", "message"),
    [
        ("fleet.sped=1,2", 'fleet.sped=1: unknown key "sped". Did you mean "speed"?'),
        ("machines.Sow.count=1,2", 'no "Sow" there. Did you mean "Saw"?'),
        ("jobs.J#1.due=1,2", 'no "J#1" there'),
        ("fleet.speed=1,fast", 'fleet.speed=fast: fleet, speed: "fast" is not a number'),
        ("fleet.handling_time=1,-1", "fleet.handling_time=-1: fleet: handling_time must be 0 or"),
        ("fleet.speed.x=1", 'there is no "x" in it'),
        ("time_unit=s,min", "cannot be compared"),
        ("fleet.speed", "is not a key with values"),
        ("fleet.speed=1,,2", "is not a key with values"),
        ("layout.ring_grid.rows=4,5", "has both file and ring_grid"),
    ],
)
def test_a_wrong_key_or_value_is_named(loaded, factor, message):
    with pytest.raises(InputError) as caught:
        vary_keys(loaded(HALL + JOBS), dict([read_factor(factor)]))
    assert message in str(caught.value)


@pytest.mark.parametrize(
    "factor",
    [
        "fleet.speed=1,2",
        "fleet.spacing=1,2",
        "layout.lanes.1.length=1,2",
        "name=a,b",
        "layout.twin_lanes=shared,separate",
        "pausable=yes,no",
        "jobs.Door.weight=1,2",
        "fleet.handling_time=1,1.0",
    ],
)
def test_a_key_without_effect_is_refused(loaded, factor):
    with pytest.raises(InputError, match="has no effect here"):
        vary_keys(loaded(SHOP), dict([read_factor(factor)]))


def test_a_lone_value_without_effect_is_warned_of(loaded):
    with pytest.warns(InputWarning, match="fleet.speed=2 changes nothing"):
        varied(loaded(SHOP), "fleet.speed", 2)


def test_only_new_warnings_are_given():
    shop = load("baseline")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        varied(shop, "fleet.handling_time", 1, 2, 0.00012)
    assert ["times are rounded" in str(each.message) for each in caught] == [True]


def test_two_keys_may_not_set_the_same(loaded):
    with pytest.raises(InputError, match="set the same"):
        vary_keys(loaded(SHOP), {"fleet": [1, 2], "fleet.clearance": [1, 2]})


def test_a_list_is_split_at_its_own_commas():
    assert read_factor('k = 45 s, [2, 8],10%,"a,b"') == ("k", ["45 s", "[2, 8]", "10%", '"a,b"'])
