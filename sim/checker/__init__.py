"""Verifies a result against the rules of the shop, sharing no logic with planner or simulator."""

from __future__ import annotations

from sim.checker import (
    batteries,
    blockages,
    corridors,
    failures,
    machines,
    operations,
    routes,
    times,
    totals,
    transports,
)
from sim.checker.batteries import FLAT
from sim.checker.evidence import Evidence, Violation
from sim.result.model import Result

__all__ = ["FLAT", "Violation", "check"]

SUBJECTS = (
    times,
    operations,
    machines,
    transports,
    routes,
    corridors,
    blockages,
    failures,
    batteries,
    totals,
)


def check(result: Result) -> list[Violation]:
    """Every violation in `result`, earliest first. A valid result has none."""
    evidence = Evidence(result)
    found = [violation for subject in SUBJECTS for violation in subject.violations(evidence)]
    return sorted(found, key=lambda violation: violation.time)
