"""The gate that every result passes before it is reported."""

from __future__ import annotations

from shopweave_base.errors import InputError
from sim.checker import Violation, check
from sim.result.model import Result


class CheckError(RuntimeError):
    """Shopweave made a `result` that breaks the rules of the shop: a fault of ours."""

    def __init__(self, result: Result, violations: list[Violation]) -> None:
        super().__init__(result, violations)  # Lets the error travel between processes.
        self.result = result
        self.violations = violations

    def __str__(self) -> str:
        heading = f"the run with seed {self.result.seed} breaks the rules, a fault in Shopweave:"
        return "\n".join([heading, *map(str, self.violations)])


def checked(result: Result) -> Result:
    if violations := check(result):
        raise CheckError(result, violations)
    return result


def valid(result: Result) -> Result:
    """A user's result, on whose rows more is to be built."""
    if violations := check(result):
        cause = f"the result breaks the rules of the shop, first {violations[0]}."
        raise InputError(f"{cause} `shopweave check` lists all faults.")
    return result
