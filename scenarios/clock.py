"""Conversion between times in the scenario's unit and the integer ticks used inside."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

DEFAULT_STEPS = (1, 0.1, 0.01, 0.001)
SECONDS = {"s": 1, "min": 60, "h": 3600}


def exact(number: float) -> Fraction:
    """The decimal that was typed, rather than the binary float nearest to it."""
    return Fraction(number) if isinstance(number, int) else Fraction(str(number))


@dataclass(frozen=True)
class Clock:
    """A tick of `step` time units."""

    step: Fraction

    @classmethod
    def holding(cls, times: Iterable[float]) -> Clock:
        """The coarsest default tick that holds every time, or else the finest."""
        distinct = set(times)
        clocks = [cls(exact(step)) for step in DEFAULT_STEPS]
        return next((clock for clock in clocks if all(map(clock.holds, distinct))), clocks[-1])

    def holds(self, time: float) -> bool:
        """Whether `time` is a whole number of ticks."""
        return (exact(time) / self.step).denominator == 1

    def ticks(self, time: float) -> int:
        """The tick nearest to `time`."""
        return round(time * self.step.denominator / self.step.numerator)

    def time(self, ticks: int) -> float:
        """`ticks` in the scenario's unit: an int when whole, so that files say 11, not 11.0."""
        scaled = int(ticks) * self.step.numerator
        whole, rest = divmod(scaled, self.step.denominator)
        return scaled / self.step.denominator if rest else whole
