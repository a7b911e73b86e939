"""The public API: all that `import shopweave` offers."""

from scenarios.disturbances import (
    Blockage,
    Disturbances,
    MachineFailure,
    RandomBlockages,
    RandomBreakdowns,
    VehicleFailure,
)
from scenarios.scenario import Scenario
from shopweave.api.runs import check, load, read_result, replan, simulate, solve, write_result
from shopweave.api.studies import compare, stress, suggest
from shopweave.checking import CheckError
from shopweave.status import Status
from shopweave.studies.cases import StressCase
from shopweave.studies.compare.study import Comparison
from shopweave.studies.stress.study import StressStudy
from shopweave.studies.suggest.study import Suggestion, SuggestStudy
from shopweave_base.errors import InputError, InputWarning
from sim.checker import Violation
from sim.result.model import Result

__all__ = [
    "Blockage",
    "CheckError",
    "Comparison",
    "Disturbances",
    "InputError",
    "InputWarning",
    "MachineFailure",
    "RandomBlockages",
    "RandomBreakdowns",
    "Result",
    "Scenario",
    "Status",
    "StressCase",
    "StressStudy",
    "SuggestStudy",
    "Suggestion",
    "VehicleFailure",
    "Violation",
    "check",
    "compare",
    "load",
    "read_result",
    "replan",
    "simulate",
    "solve",
    "stress",
    "suggest",
    "write_result",
]
