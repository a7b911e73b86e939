"""What summary, report and window say of due dates, bounds, methods and calendars."""

from dataclasses import replace
from typing import get_args

import pytest

import shopweave
from scenarios.scenario import Job, Machine, Operation, Scenario
from shopweave.reports import run
from shopweave.summary import summarise
from sim.result.model import OperationRun, Progress, Recovery, Result, Transport
from tests.shopweave.comparisons import trial
from tests.shopweave.test_reports import Report
from tests.visualizer.workshop import route, workshop
from visualizer.replay.replay import Replay

NIGHT = """
time_unit: min
start: 2027-03-01 13:00
calendar: {shifts: ["06:00-14:00"]}
pausable: true
jobs:
  Axle: {due: "14:00", weight: 2, operations: [{name: turn, machines: {Lathe: 120}, wait: 30}]}
"""
TWO_DAYS = """
time_unit: min
start: 2027-03-01 13:00
calendar: {shifts: ["06:00-14:00"]}
layout:
  nodes: {in: {depot: true}, lathe: {depot: true}}
  lanes: [{from: in, to: lathe, time: 60}]
  stations: {load: in, Oven: lathe, Lathe: lathe, Mill: lathe}
fleet: {vehicles: 1}
machines: {Oven: {calendar: always}}
jobs:
  Axle: {operations: [{machines: {Oven: 90, Lathe: 30, Mill: 30}}]}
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


def test_late_jobs_are_counted_and_named_the_latest_first(tmp_path):
    jobs = tuple(Job(f"J{n}", (Operation("cut", {"Saw": 1}),), due=20) for n in range(40))
    runs = tuple(OperationRun(f"J{n}", "cut", "Saw", n, n + 1) for n in range(40))
    result = Result(Scenario(jobs, (Machine("Saw"),)), 40, 40, runs, (), (), tardiness=210)
    lines, text = dict(summarise(result)), Report(run, result, tmp_path).text
    assert lines["Tardiness"].endswith("20 of 40 jobs late")
    assert lines["Late jobs"] == "J39 (20), J38 (19), J37 (18), J36 (17), J35 (16) and 15 more"
    assert "Late, the latest first: " + " , ".join(f"J{n}" for n in range(39, 19, -1)) in text
    assert "J20 0 21 20 1" in text.partition("All 40 jobs")[0]


def test_vehicles_count_the_hours_that_most_machines_keep(tmp_path):
    """Each is busy for 30 of the 90 minutes in which the lathe is manned."""
    (tmp_path / "shop.yaml").write_text(TWO_DAYS)
    runs = (OperationRun("Axle", "O1", "Lathe", 1020, 1050),)
    trips = (Transport("Axle", None, "O1", "AGV1", "in", "lathe", 30, 90),)
    vehicles = (route("AGV1", ("in", 0, 30), ("lathe", 90, None)),)
    result = Result(shopweave.load(tmp_path / "shop.yaml"), 1050, 1050, runs, trips, vehicles)
    assert shopweave.check(result) == []
    lines = dict(summarise(result))
    assert lines["Machine use"].endswith("most Lathe, 33%, in working hours")
    assert lines["Vehicle use"] == "33% (AGV1), in working hours"
    assert "33% busy" in Report(run, result, tmp_path).charts["vehicles"].texts


def never_late(*makespans):
    steps = tuple(Progress(n, n, 0, makespan) for n, makespan in enumerate(makespans))
    result = searched("iga", convergence=steps)
    return replace(result, scenario=replace(result.scenario, objective="tardiness"))


def test_where_no_plan_was_late_the_curve_shows_the_makespan(tmp_path):
    report = Report(run, never_late(30, 20, 15), tmp_path)
    assert "tardiness was 0 min from the first generation on, so the curve shows" in report.text
    assert list(report.charts["convergence"].shapes) == [
        "Best plan so far\nGeneration: 2\nMakespan (min): 15.00"
    ]


@pytest.mark.parametrize("makespans", [(15,), (15, 15), (None, None)])
def test_a_search_that_improved_nothing_has_a_sentence_and_no_curve(makespans, tmp_path):
    report = Report(run, never_late(*makespans), tmp_path)
    assert "there is no curve to draw" in report.text and "convergence" not in report.charts


@pytest.mark.parametrize("recovery", get_args(Recovery))
def test_every_recovery_is_named(recovery):
    lines = dict(summarise(replace(workshop(), recovery=recovery)))
    assert lines["Recovery"] == f"{recovery}: 2 blockages and 1 re-route"
