"""Many runs of a shop's plans under random disturbances, across layouts, fleets and recoveries."""

from shopweave.stress_study.cases import CutLane, Infeasible, LaneCost, StressCase
from shopweave.stress_study.study import Difference, FleetAdvice, Recommendation, StressStudy

__all__ = [
    "CutLane",
    "Difference",
    "FleetAdvice",
    "Infeasible",
    "LaneCost",
    "Recommendation",
    "StressCase",
    "StressStudy",
]
