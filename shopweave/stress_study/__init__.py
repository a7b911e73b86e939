"""Many runs of a plan under random disturbances, across layouts, fleets and recoveries."""

from shopweave.stress_study.study import (
    CutLane,
    Difference,
    FleetAdvice,
    Infeasible,
    LaneCost,
    StressCase,
    StressStudy,
)

__all__ = [
    "CutLane",
    "Difference",
    "FleetAdvice",
    "Infeasible",
    "LaneCost",
    "StressCase",
    "StressStudy",
]
