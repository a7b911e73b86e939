"""The keys for calendars, lots, machine counts and job ends."""

from datetime import date
from random import Random

import pytest

from benchmarks.random_rules import with_rules
from benchmarks.random_shops import FLOORS, random_shop
from scenarios.calendars import Calendar
from scenarios.loading import vary
from scenarios.reading.document import from_document
from scenarios.writing import to_document
from shopweave_base.errors import InputWarning
from tests.scenarios.texts import JOBS, shop

FRIDAY = "time_unit: h\nstart: 2027-05-07 02:00\n"
SHORT = f'{FRIDAY}calendar: {{shifts: "08:00-12:00"}}\n'


def test_a_calendar_reads_ranges_and_shifts_past_midnight(loaded):
    keys = "days: [sat-Mon], shifts: 22:00 - 6:00, holidays: [2027-05-08 to 2027-05-09]"
    (machine,) = loaded(f"{FRIDAY}calendar: {{{keys}}}\n{JOBS}").machines
    holidays = (date(2027, 5, 8), date(2027, 5, 9))
    assert machine.calendar == Calendar((0, 5, 6), ((22 * 3600, 30 * 3600),), (), holidays)


def test_a_night_shift_belongs_to_the_day_on_which_it_starts(loaded):
    keys = "days: Mon-Fri, shifts: 22:00-06:00, breaks: 03:00-04:00, holidays: 2027-05-07"
    scenario = loaded(f"{FRIDAY}calendar: {{{keys}}}\n{JOBS}")
    # Thursday's shift runs into the holiday, and the next starts on Monday at 22:00.
    assert scenario.planned_stops(scenario.machines[0], 98) == [(1, 2), (4, 92), (97, 98)]


def test_the_narrowest_pausable_wins(loaded):
    steps = "[{machines: {A: 1, B: 1}}, {machines: {A: 1}, pausable: no}]"
    machines = "machines: {B: {pausable: no}, A: }"
    scenario = loaded(f"pausable: yes\n{machines}\njobs: {{J: {{operations: {steps}}}}}")
    pauses = [step.pauses_on(m) for step in scenario.jobs[0].operations for m in scenario.machines]
    assert pauses == [False, True, False, False]


def test_counted_machines_share_their_station_and_keys_on_any_floor(loaded, tmp_path):
    machines = "machines: {Saw: {count: 2, pausable: true}, Saw#2: {downtime: [1, 2]}}"
    breakdowns = "disturbances: {breakdowns: {mtbf: 9, duration: 1, machines: Saw}}"
    scenario = loaded(
        shop("{Saw: 4}", "{Saw#2: 5, Saw: 4}, setup: 3") + f"{machines}\n{breakdowns}"
    )
    cut, (first, second, _) = scenario.jobs[0].operations[0], scenario.machines
    assert (cut.machines, cut.setup) == ({"Saw#1": 4, "Saw#2": 5}, {"Saw#1": 3, "Saw#2": 3})
    assert (first.downtime, second.downtime, second.pausable) == ((), ((1, 2),), True)
    assert scenario.disturbances.breakdowns.machines == ("Saw#1", "Saw#2")
    assert scenario.layout.stations["Saw#2"] == "a"
    (other := tmp_path / "other.yaml").write_text(shop("Saw: a, Press: b", "Saw: b, Press: a"))
    assert vary(scenario, layout=other).layout.stations["Saw#2"] == "b"


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (f"{JOBS}calendar: {{days: Mon}}", 2, "needs the date and time of time 0"),
        (f"{FRIDAY}calendar: {{days: []}}\n{JOBS}", 3, "no time to work"),
        (f"{FRIDAY}calendar: {{days: Mnday}}\n{JOBS}", 3, "is no day"),
        (f"{FRIDAY}calendar: never\n{JOBS}", 3, "expected always"),
        (f"{FRIDAY}calendar: {{shifts: 08:30-12:00}}\ntime_step: 1\n{JOBS}", 4, "not whole ticks"),
        (f"{SHORT}machines: {{M1: {{downtime: [1, 1e9]}}}}\n{JOBS}", 4, "lies far ahead"),
        (SHORT + JOBS.replace("M1: 1", "M1: 5"), 4, "more than 4 h without a stop. Set pausable"),
        (f"{SHORT}machines: {{M1: {{first_setup: {{J: 5}}}}}}\n{JOBS}", 5, "its setup takes 5 h"),
        (shop("Saw: 4", "Saw#3: 4") + "machines: {Saw: {count: 2}}", 17, 'the last is "Saw#2"'),
        (shop("{Saw: 4}", "{Saw: 4}, setup: {Press: 1}"), 17, "not one of its machines"),
        (shop("release: 1.5", "from: Sav"), 15, 'Did you mean "Saw"'),
        (shop("release: 1.5", "lot: 0"), 15, "lot must be 1 or more"),
        (shop("release: 1.5", "weight: -1"), 15, "weight must be 0 or more"),
        (shop("release: 1.5", "weight: 1e15\n    due: 1e6"), 15, "weights are too large"),
        (shop("", "  Box: {from: Saw}"), 19, "give it `from` and `to`"),
        ("jobs: {Box: {from: A, to: B}}", 1, "has no layout"),
    ],
    ids=range(16),
)
def test_a_slip_is_refused_on_its_line(refusal, text, line, words):
    message = refusal(text)
    assert message.startswith(f"shop.yaml:{line}: ")
    assert words in message


def test_a_machine_whose_shifts_are_too_short_is_left_out_with_a_warning(loaded):
    jobs = JOBS.replace("M1: 1", "M1: 5, M2: 9")
    with pytest.warns(InputWarning, match="takes 5 h on M1.* another machine"):
        loaded(f"{SHORT}machines: {{M2: {{calendar: always}}}}\n{jobs}")


@pytest.mark.parametrize("floor", FLOORS)
def test_every_rule_survives_writing(floor):
    for rng in map(Random, range(8)):
        scenario = with_rules(rng, random_shop(rng, floor))
        again = from_document(to_document(scenario))
        assert (again.jobs, again.machines) == (scenario.jobs, scenario.machines)
        assert (again.start, again.layout) == (scenario.start, scenario.layout)
