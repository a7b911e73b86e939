"""The gate that every result passes before it is reported."""

from __future__ import annotations

from shopweave_base.errors import InputError
from sim.checker import FLAT, Violation, check
from sim.result.model import Result


class CheckError(RuntimeError):
    """Shopweave made a `result` that breaks the rules of the shop.

    That is a fault of ours, unless all that is wrong is that a vehicle `ran_flat`.
    """

    def __init__(self, result: Result, violations: list[Violation]) -> None:
        super().__init__(result, violations)  # Lets the error travel between processes.
        self.result = result
        self.violations = violations

    @property
    def ran_flat(self) -> bool:
        return only_ran_flat(self.result, self.violations)

    def __str__(self) -> str:
        if self.ran_flat:
            from shopweave.wording import MORE_ENERGY, describe_flat

            run = (
                f"the run with seed {self.result.seed}"
                if self.result.recovery
                else "the best plan found"
            )
            flat = describe_flat(self.result)
            return f"{run} is not valid, as a battery runs flat: {flat}. {MORE_ENERGY}"
        heading = f"the run with seed {self.result.seed} breaks the rules, a fault in Shopweave:"
        return "\n".join([heading, *map(str, self.violations)])


def only_ran_flat(result: Result, violations: list[Violation]) -> bool:
    """Whether the run says so itself, and keeps every other rule."""
    flat = sum(vehicle.flat is not None for vehicle in result.vehicles)
    return [violation.rule for violation in violations] == [FLAT] * flat and flat > 0


def checked(result: Result, *, may_run_flat: bool = False) -> Result:
    violations = check(result)
    if violations and not (may_run_flat and only_ran_flat(result, violations)):
        raise CheckError(result, violations)
    return result


def valid(result: Result) -> Result:
    """A user's result, on whose rows more is to be built."""
    if violations := check(result):
        cause = f"the result breaks the rules of the shop, first {violations[0]}."
        raise InputError(f"{cause} `shopweave check` lists all faults.")
    return result
