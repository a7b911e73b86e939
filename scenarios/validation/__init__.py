"""What makes a scenario valid, whether it was read from a file or made in Python."""

from __future__ import annotations

from scenarios.data import ScenarioData
from scenarios.validation.calendars import check_calendars, check_fit
from scenarios.validation.disturbances import check_disturbances
from scenarios.validation.fleet import check_fleet, check_floor
from scenarios.validation.times import check_horizon, check_ticks, check_times
from scenarios.validation.trips import check_trips
from scenarios.validation.work import check_genetics, check_work


def check_values(scenario: ScenarioData) -> None:
    """All that can be told without the tick."""
    check_work(scenario)
    check_genetics(scenario.genetics)
    check_fleet(scenario)
    check_floor(scenario)
    check_disturbances(scenario)
    check_calendars(scenario)
    check_times(scenario)


def check_plannable(scenario: ScenarioData) -> None:
    """Whether every chromosome has a plan, in whole ticks."""
    check_ticks(scenario)
    check_fit(scenario)
    check_horizon(scenario)
    _ = scenario.parking  # Refuses a fleet that the floor cannot hold.
    check_trips(scenario)
