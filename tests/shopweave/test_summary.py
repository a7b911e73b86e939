"""What summary, report and window say of due dates, bounds, methods and calendars."""

from dataclasses import replace

import pytest

import shopweave
from shopweave.reports import run
from shopweave.summary import summarise
from sim.result.model import OperationRun, Result
from tests.shopweave.comparisons import trial
from tests.shopweave.test_reports import Report
from tests.visualizer.workshop import workshop
from visualizer.replay.replay import Replay

NIGHT = """
time_unit: min
start: 2027-03-01 13:00
calendar: {shifts: ["06:00-14:00"]}
pausable: true
jobs:
  Axle: {due: "14:00", weight: 2, operations: [{name: turn, machines: {Lathe: 120}, wait: 30}]}
"""


@pytest.fixture
def night(tmp_path):
    """An hour of work on each side of the night, and half an hour to cool."""
    (tmp_path / "night.yaml").write_text(NIGHT)
    runs = (OperationRun("Axle", "turn", "Lathe", 0, 1080),)
    result = Result(
        shopweave.load(tmp_path / "night.yaml"), 1110, 1110, runs, (), (), tardiness=2100
    )
    assert shopweave.check(result) == []
    return result


def searched(algorithm, **keys):
    return replace(workshop(), search=replace(trial(algorithm, 0, 12).search, **keys))


def test_a_paused_job_adds_up_in_clock_times(night):
    lines = dict(summarise(night))
    assert (lines["Makespan"], lines["Finish"]) == ("18 h 30 min (1110 min)", "Tue 07:30")
    assert lines["Tardiness"] == "35 h (2100 min), weighted; 1 of 1 job late"
    assert lines["Machine use"] == "80% (Lathe), in working hours"
    assert lines["Bottleneck"].startswith("job Axle, which needs 18 h 30 min (100%")


def test_report_and_window_show_the_hours_off(night, tmp_path):
    report = Report(run, night, tmp_path)
    assert "Hours off of Lathe\nMon 14:00 to Tue 06:00 (16 h)" in report.charts["gantt"].shapes
    assert "Tue 07:00 30 min Axle · turn is followed by its prescribed wait" in report.text
    replay = Replay(night)
    state = replay.machines["Lathe"].at(100)
    assert (state.activity, state.progress, replay.jobs["Axle"].progress(100)) == ("off", 0.5, 0.5)


def test_late_jobs_name_the_objective_that_would_help():
    assert "--objective tardiness" in dict(summarise(workshop()))["Due dates"]
    assert "Due dates" not in dict(summarise(replace(workshop(), tardiness=0)))


def test_a_tardiness_run_shows_its_own_bound_and_not_the_makespans(tmp_path):
    scenario = replace(workshop().scenario, objective="tardiness")
    bounds = {"lower_bound": 12, "tardiness_bound": 2, "planned_tardiness": 3}
    text = Report(run, replace(workshop(), scenario=scenario, **bounds), tmp_path).text
    assert "Lower bound 2 min (the plan is 50.0% above it)" in text
    assert "Lower bound 12" not in text and "--objective" not in text


def test_a_robust_plan_above_the_bound_does_not_claim_to_meet_it():
    assert "bound met" in dict(summarise(searched("iga", stopped_by="bound")))["Search"]
    words = dict(summarise(searched("iga", stopped_by="bound", robust=True)))["Search"]
    assert "bound met" not in words and "gave way" in words


def test_the_two_stage_curve_says_why_it_may_rise(tmp_path):
    assert "so it rises where" in Report(run, searched("two-stage"), tmp_path).text
