"""What makes a scenario valid, whether it was read from a file or made in Python."""

from __future__ import annotations

from scenarios.data import ScenarioData
from scenarios.validation.disturbances import check_disturbances
from scenarios.validation.floor import check_floor
from scenarios.validation.times import check_times
from scenarios.validation.work import check_genetics, check_work


def check_scenario(scenario: ScenarioData) -> None:
    check_work(scenario)
    check_genetics(scenario.genetics)
    check_floor(scenario)
    check_disturbances(scenario)
    check_times(scenario)
    _ = scenario.parking  # Refuses a fleet that the floor cannot hold.
