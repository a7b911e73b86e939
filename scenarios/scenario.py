"""A shop and its work, as immutable data that validates itself."""

from dataclasses import dataclass

from scenarios.data import Objective, ScenarioData
from scenarios.elements import Fleet, Genetics, Job, Machine, Operation
from scenarios.validation import check_scenario

__all__ = ["Fleet", "Genetics", "Job", "Machine", "Objective", "Operation", "Scenario"]


@dataclass(frozen=True)
class Scenario(ScenarioData):
    """Everything that a run needs. Make variants with `dataclasses.replace`."""

    def __post_init__(self) -> None:
        check_scenario(self)
