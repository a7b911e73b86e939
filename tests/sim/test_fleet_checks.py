"""The checker passes each hand-written run of a fleet, and catches each edit of it."""

from dataclasses import replace

import pytest

from sim import analysis
from sim.checker import check
from sim.result.file import read_result, write_result
from tests.sim import fleet_runs as runs
from tests.sim.fleet_runs import battery_run, corridor_run, twins_run, types_run, zone_run

VALID = {
    "battery": battery_run,
    "types": types_run,
    "following": lambda: corridor_run((0, 9), (0, 9), (9, 18)),
    "twins": twins_run,
    "zone": zone_run,
}


def relabelled(result, name):
    return replace(result, vehicles=(replace(result.vehicles[0], type=name), *result.vehicles[1:]))


EDITS = {
    "a charge cut short": (lambda: battery_run([("yard", 12, 14)], energy=32.2), "battery", 22),
    "too little energy": (lambda: battery_run(energy=32), "energy", 21),
    "no energy": (lambda: battery_run(energy=None), "energy", 21),
    "a false alarm": (lambda: battery_run(flat=20), "energy", 20),
    "no charger there": (lambda: battery_run([("shelf", 6, 6), ("yard", 12, 15)]), "charge", 6),
    "charging on the way": (lambda: battery_run([("yard", 12, 16)]), "charge", 12),
    "one charger for two": (
        lambda: battery_run(second=[("yard", 14, 16)], energy=31.9),
        "charger-conflict",
        14,
    ),
    "the wrong carrier": (
        lambda: types_run(text=runs.TYPES.replace("carriers: ox", "carriers: mouse")),
        "carrier",
        0,
    ),
    "another's lane": (lambda: types_run(ox="yard:0-6 shelf:13"), "lane-type", 6),
    "another's speed": (lambda: types_run(ox="yard:0-1 ramp:3-7 shelf:13"), "lane-time", 1),
    "another's handling": (lambda: types_run(ox="yard:0-0 ramp:7-7 shelf:13"), "handling", 0),
    "another's clearance": (
        lambda: types_run(mouse="yard:0-0 shelf:3-3 yard:6-8 ramp:10"),
        "clearance",
        10,
    ),
    "another's name": (lambda: relabelled(types_run(), "mouse"), "vehicle-type", 0),
    "one too many in a lane": (lambda: corridor_run((0, 9), (1, 10), (8, 17)), "lane-capacity", 8),
    "overtaking": (lambda: corridor_run((0, 11), (1, 10), (11, 20)), "overtaking", 10),
    "twins that are one": (
        lambda: twins_run(runs.TWINS.replace("separate", "shared")),
        "lane-conflict",
        0,
    ),
    "head-on in a long lane": (
        lambda: twins_run(
            runs.TWINS.replace("separate", "shared").replace("7,", "7, capacity: 3,")
        ),
        "lane-conflict",
        0,
    ),
    "one too many in a zone": (lambda: zone_run(leaves=5), "zone", 6),
}


@pytest.mark.parametrize("name", VALID)
def test_a_valid_run_passes_and_survives_its_file(name, tmp_path):
    result = VALID[name]()
    write_result(result, tmp_path / "result.json")
    assert check(result) == []
    assert read_result(tmp_path / "result.json") == result


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_is_caught_as_what_it_is(name):
    make, rule, time = EDITS[name]
    assert [(violation.rule, violation.time) for violation in check(make())] == [(rule, time)]


def test_a_run_that_admits_to_a_flat_battery_is_still_not_valid():
    result = battery_run([("yard", 12, 14)], energy=32.2, flat=22)
    assert [violation.rule for violation in check(result)] == ["battery"]


def test_levels_follow_driving_loading_idling_and_charging():
    logs = analysis.battery_logs(battery_run(second=[("yard", 10, 12)], energy=31.9))
    assert [logs["AGV1"].level(time) for time in (6, 12, 15, 21, 27)] == [11, 5, 17, 8, 2]
    assert [logs["AGV2"].level(time) for time in (10, 11, 21, 27)] == [19, 20, 19.1, 19.1]
    assert [log.drawn for log in logs.values()] == [30, 1.9]


def test_charging_has_its_share_of_the_time_and_of_the_critical_path():
    result = battery_run()
    assert [use.charging for use in analysis.vehicle_use(result)] == [3, 0]
    links = [(link.kind, link.end) for link in analysis.critical_path(result)]
    assert links == [("carry", 6), ("fetch", 12), ("charging", 15), ("carry", 21)]


def test_a_slow_type_is_not_taken_to_wait_and_a_full_zone_names_its_vehicle():
    assert analysis.vehicle_use(types_run())[0].waiting == 0
    (wait,) = (s for s in analysis.stretches(zone_run())["AGV2"] if s.kind in analysis.WAITS)
    assert (wait.kind, wait.other, wait.end) == ("vehicle", "AGV1", 7)
