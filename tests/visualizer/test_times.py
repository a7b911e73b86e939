"""Times in words."""

from datetime import datetime

import pytest

from visualizer.times import TimeFormat

MONDAY = datetime(2027, 3, 1, 6, 15)


@pytest.mark.parametrize(
    ("unit", "end", "time", "words"),
    [
        ("s", 29032, 29032, "8 h 04 min"),
        ("s", 29032, 7199, "2 h"),
        ("s", 29032, 150, "2 min 30 s"),
        ("s", 29032, 59.7, "1 min"),
        ("s", 29032, 0.5, "0.5 s"),
        ("min", 500, -90, "-1 h 30 min"),
        ("h", 3, 0.333, "20 min"),
        ("min", 84, 84, "84 min"),
        ("min", 200, 123.456, "123.5 min"),
        ("", 1, 0.1 + 0.2, "0.3"),
        ("", 1, 0.001, "0.001"),
        ("days", 20_000, 12345.2, "12,345 days"),
    ],
)
def test_a_long_run_counts_hours_and_a_short_one_its_own_unit(unit, end, time, words):
    assert TimeFormat(unit, end).length(time) == words


@pytest.mark.parametrize(
    ("end", "time", "words"),
    [
        (480, 44.6, "07:00"),
        (480, 1440, "Tue 06:15"),
        (480, -1440, "Sun 06:15"),
        (3000, 0, "Mon 06:15"),
        (20_000, 0, "Mon 1 Mar 06:15"),
        (480, 6e9, "100,000,000 h 00 min"),
    ],
)
def test_a_clock_time_names_as_much_of_the_day_as_it_must(end, time, words):
    assert TimeFormat("min", end, MONDAY).moment(time) == words


def test_ticks_fall_on_round_clock_times():
    assert TimeFormat("min", 300, MONDAY).ticks(0, 300, 3) == [(105, "08:00"), (225, "10:00")]
    assert TimeFormat("h", 60, MONDAY).ticks(0, 60, 3) == [
        (17.75, "Tue 2 Mar"),
        (41.75, "Wed 3 Mar"),
    ]
