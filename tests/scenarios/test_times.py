"""Units, dates, the default tick and rounding."""

from dataclasses import dataclass, replace
from datetime import datetime

import pytest

from scenarios.disturbances import Blockage, Disturbances, RandomBlockages, RandomBreakdowns
from scenarios.scenario import Job, Operation
from scenarios.writing import to_document
from shopweave_base.errors import InputError, InputWarning
from shopweave_base.times import Time, TimeAxis
from tests.scenarios.texts import JOBS, SHOP, shop

AXIS = TimeAxis("min", datetime(2027, 5, 4, 7, 30))
DATED = "time_unit: min\nstart: 2027-05-04 07:30\n"


@pytest.mark.parametrize(
    ("text", "minutes"),
    [("7", 7), ("45s", 0.75), ("0,1 H", 6), ("1 h 15 min", 75), ("2 days", 2880), ("1e2", 100)],
)
def test_a_duration_is_converted_to_the_unit(text, minutes):
    assert AXIS.duration(text) == minutes


@pytest.mark.parametrize(
    ("text", "start", "deadline"),
    [
        ("09:00", 90, 90),
        ("2027-05-05T07:30:30", 1440.5, 1440.5),
        ("5.5.2027", 990, 2430),
        ("2027-05-04", 0, 990),
        ("2027-05-03 07:30", 0, -1440),
        ("2 h", 120, 120),
    ],
)
def test_a_point_in_time_counts_from_the_start(text, start, deadline):
    assert (AXIS.point(text), AXIS.point(text, day_end=True, past=True)) == (start, deadline)


def test_a_clock_time_before_the_start_is_not_moved_to_the_next_day_in_silence():
    with pytest.warns(InputWarning, match="add the date"):
        assert AXIS.point("02:00") == 0


@pytest.mark.parametrize(
    "text", ["05/04/2027", "2027-02-30", "25:00", "2027-05-04 08:00+02:00", "3 m", "-5 s"]
)
def test_what_cannot_be_read_for_sure_is_refused(text):
    with pytest.raises(InputError, match=text[-5:].replace("+", ".")):
        AXIS.point(text)


def test_every_duration_takes_a_unit_and_every_point_a_date(loaded):
    scenario = loaded(
        DATED
        + """
layout: {lanes: [{from: a, to: b, time: 30 s}], depots: [a], stations: {load: a, M: b}}
fleet: {handling_time: 6 s, clearance: 12 s}
machines:
  M:
    first_setup: {J: 1 h}
    downtime: [[2027-05-01, 2027-05-02], [2027-05-03, "08:00"], [2027-05-05, 2027-05-05]]
jobs: {J: {due: 2027-05-03, operations: [{machines: {M: 1 d}, setup: 90 s, wait: 2 h}]}}
disturbances:
  blockages: {duration: [60 s, 1 h]}
  breakdowns: {mtbf: 1 d, duration: 2 h}
  events: [{lane: [a, b], start: "08:00", end: "09:00"}]
"""
    )
    (job,), (machine,), fleet = scenario.jobs, scenario.machines, scenario.fleet
    (step,) = job.operations
    assert (step.machines, step.setup, step.wait, job.due) == ({"M": 1440}, {"M": 1.5}, 120, -450)
    assert (machine.setups, machine.downtime) == ({(None, "J"): 60}, ((0, 30), (990, 2430)))
    assert (scenario.layout.lanes[0].time, fleet.handling_time, fleet.clearance) == (0.5, 0.1, 0.2)
    assert scenario.disturbances == Disturbances(
        RandomBlockages(duration=(1, 60)),
        (Blockage(("a", "b"), 30, 90),),
        RandomBreakdowns(1440, (120, 120)),
    )


def test_a_layout_file_takes_the_unit_of_its_scenario(loaded, tmp_path):
    floor = tmp_path / "floor.yaml"
    floor.write_text(
        "lanes: [{from: a, to: b, time: 3 min}]\nstations: {load: a, M1: b}\ndepots: a"
    )
    assert loaded(f"time_unit: h\nlayout: floor.yaml\n{JOBS}").layout.lanes[0].time == 0.05
    assert loaded(f"time_unit: seconds\n{JOBS}", layout=floor).layout.lanes[0].time == 180


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (shop("release: 1.5", 'release: "08:00"'), "has no start"),
        (shop("release: 1.5", "due: -1"), "0 or more"),
        (shop("", "start: 2027-05-04"), "time_unit must be s, min or h"),
        (shop("Saw: 4", "Saw: 0.0004") + "time_step: 0.001", "set a time_step that holds it"),
    ],
    ids=range(4),
)
def test_times_without_what_they_need_are_refused(refusal, text, words):
    assert words in refusal(text)


def test_times_from_a_division_are_rounded_with_one_warning_after_the_lot(loaded):
    steps = "[{machines: {A: 0.333333}, wait: 0.0001}, {machines: {A: 0.016667}}]"
    with pytest.warns(InputWarning, match="ticks of 0.001 h") as caught:
        scenario = loaded(f"time_unit: h\njobs: {{J: {{lot: 100, operations: {steps}}}}}")
    first, second = scenario.jobs[0].operations
    assert (first.machines, first.wait, second.machines) == ({"A": 33.333}, 0.001, {"A": 1.667})
    assert len(caught) == 1
    assert replace(scenario, time_step=0.001).jobs == scenario.jobs


def test_a_tick_of_one_second_keeps_seconds_exact_in_minutes(loaded):
    jobs = "jobs: {J: {lot: 2, operations: [{machines: {A: 20 s}}]}}"
    scenario = loaded(f"time_unit: min\ntime_step: 1 s\n{jobs}")
    assert scenario.clock.ticks(scenario.jobs[0].operations[0].machines["A"]) == 40


@pytest.mark.parametrize(
    ("length", "unit", "tick"), [(49.5, "s", 1), (1.1, "s", 0.1), (0, "s", 1), (7, "h", 0.00001)]
)
def test_the_default_tick_slows_lanes_by_two_percent_at_most(loaded, length, unit, tick):
    lane = f"{{from: a, to: b, length: {length}, max_speed: {1 + (unit == 'h')}}}"
    floor = f"layout: {{lanes: [{lane}], depots: a, stations: {{load: a, M1: b}}}}"
    assert loaded(f"time_unit: {unit}\n{floor}\n{JOBS}").clock.time(1) == tick


def test_a_new_time_field_needs_only_its_type(loaded):
    @dataclass(frozen=True)
    class Cooled(Operation):
        cooling: Time = 0

    def cooled(time):
        return replace(shop, jobs=(Job("J", (Cooled("bake", {"Saw": 1}, cooling=time),)),))

    shop = loaded(SHOP)
    assert cooled(0.25).clock.time(1) == 0.01
    assert to_document(cooled(2))["jobs"]["J"]["operations"][0]["cooling"] == 2
    with pytest.warns(InputWarning, match="the first being job J, operation bake: cooling"):
        assert cooled(0.12345).jobs[0].operations[0].cooling == 0.123
    with pytest.raises(InputError, match="operation bake: cooling must be 0 or more"):
        cooled(-1)
