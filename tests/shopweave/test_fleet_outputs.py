"""What summary, tables, report and playback make of hand-written runs of fleets."""

from dataclasses import replace

import pytest

from shopweave.checking import CheckError, checked
from shopweave.reports.dispatch_lists import vehicle_lists
from shopweave.reports.run import write_report
from shopweave.summary import summarise
from shopweave.tables import run_tables
from sim.result.model import Quickest
from tests.sim.fleet_runs import battery_run, corridor_run, zone_run
from visualizer.replay.replay import Replay


def flat_run():
    return battery_run([("yard", 12, 14)], energy=32.2, flat=22)


def test_the_summary_gives_the_energy_and_what_its_saving_costs():
    lines = dict(summarise(replace(battery_run(), quickest=Quickest(20, 42.8))))
    assert lines["Energy"] == "32.1 drawn; 1 charge, for 3 in all; lowest level 10% (AGV1)"
    assert lines["Saving"] == (
        "10.7 (25.0%) less energy than the quickest plan found, for 1 more makespan (+5.0%)"
    )


def test_a_charge_is_in_its_table_and_in_the_vehicles_list():
    result = battery_run()
    assert run_tables(result)["charges"].rows == [("AGV1", "yard", 12, 15, 5, 17)]
    assert [row[3] for row in vehicle_lists(result)["AGV1"].rows] == [
        "Crate#1",
        "(charge)",
        "Crate#2",
    ]


def test_a_flat_run_never_passes_for_valid(tmp_path):
    result = flat_run()
    with pytest.raises(CheckError, match="runs flat: AGV1 at 22"):
        checked(result)
    assert dict(summarise(result))["Check"].startswith("FAILED")
    write_report(result, tmp_path)
    assert "This run is not valid" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Runs flat" in (tmp_path / "charts" / "batteries.svg").read_text(encoding="utf-8")


def test_a_study_takes_a_flat_run_only_if_it_says_so():
    result = flat_run()
    assert checked(result, may_run_flat=True) is result
    with pytest.raises(CheckError, match="a fault in Shopweave"):
        checked(battery_run([("yard", 12, 14)], energy=32.2), may_run_flat=True)


def test_playback_tells_of_charging_and_counts_who_is_in_a_zone():
    replay = Replay(battery_run())
    assert replay.status("AGV1", 13).phrase == "charges at Yard"
    assert replay.title("AGV1", 13) == "AGV1 · battery 45%"
    replay = Replay(zone_run())
    counts = [replay.count_inside(replay.floor.zones["lock"], time) for time in (0.5, 4, 7.5, 9)]
    assert counts == [0, 1, 0, 1]


def test_in_playback_a_follower_stays_behind_a_vehicle_that_waits_in_the_lane():
    tracks = Replay(corridor_run((0, 30), (1, 31), (31, 40))).tracks
    for time in range(2, 30):
        assert tracks["AGV2"].pose(time).share < tracks["AGV1"].pose(time).share
