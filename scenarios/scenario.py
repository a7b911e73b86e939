"""A shop and its work, as immutable data that validates itself."""

import warnings
from dataclasses import dataclass

from scenarios.data import ScenarioData
from scenarios.elements import (
    Battery,
    Fleet,
    Genetics,
    Job,
    Machine,
    Objective,
    Operation,
    VehicleType,
)
from scenarios.time_fields import rounded_fields, rounding_note
from scenarios.validation import check_plannable, check_values
from shopweave_base.errors import InputWarning

__all__ = [
    "Battery",
    "Fleet",
    "Genetics",
    "Job",
    "Machine",
    "Objective",
    "Operation",
    "Scenario",
    "VehicleType",
]


@dataclass(frozen=True)
class Scenario(ScenarioData):
    """Everything that a run needs. Make variants with `dataclasses.replace`."""

    def __post_init__(self) -> None:
        check_values(self)
        if self.time_step is None and (note := rounding_note(self)):
            warnings.warn(note, InputWarning, stacklevel=3)
            values = rounded_fields(self, self.clock)
            vars(self).clear()  # With it goes all that was cached of the unrounded times.
            vars(self).update(values)
            check_values(self)
        check_plannable(self)
