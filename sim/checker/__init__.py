"""Verifies a result against the rules of the shop, sharing no logic with planner or simulator."""

from __future__ import annotations

from sim.checker.batteries import FLAT, battery_violations
from sim.checker.disturbances import blockage_violations, failure_violations
from sim.checker.evidence import Evidence, Violation
from sim.checker.machines import machine_violations, operation_violations
from sim.checker.routes import capacity_violations, route_violations
from sim.checker.times import time_violations, total_violations
from sim.checker.transports import transport_violations
from sim.result.model import Result

__all__ = ["FLAT", "Violation", "check"]

CHECKS = (
    time_violations,
    operation_violations,
    machine_violations,
    transport_violations,
    route_violations,
    capacity_violations,
    blockage_violations,
    failure_violations,
    battery_violations,
    total_violations,
)


def check(result: Result) -> list[Violation]:
    """Every violation in `result`, earliest first. A valid result has none."""
    evidence = Evidence(result)
    found = [violation for violations in CHECKS for violation in violations(evidence)]
    return sorted(found, key=lambda violation: violation.time)
