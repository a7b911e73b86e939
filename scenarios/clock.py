"""Conversion between times in the scenario's unit and the integer ticks used inside."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from shopweave_base.limits import FINEST_STEP

FINEST_TYPED = Fraction(1, 1000)
LANE_SLOWNESS = Fraction(102, 100)


def exact(number: float) -> Fraction:
    """The decimal that was typed, rather than the binary float nearest to it."""
    return Fraction(number) if isinstance(number, int) else Fraction(str(number))


@dataclass(frozen=True)
class Clock:
    """A tick of `step` time units."""

    step: Fraction

    @classmethod
    def holding(cls, times: Iterable[float]) -> Clock:
        """The coarsest power of ten that holds every time, from 1 down to FINEST_TYPED."""
        clock, distinct = cls(Fraction(1)), set(times)
        while clock.step > FINEST_TYPED and not all(map(clock.holds, distinct)):
            clock = cls(clock.step / 10)
        return clock

    def refined_for(self, drives: Mapping[Fraction, int]) -> Clock:
        """Fine enough that rounding up slows these drives, each with its count, hardly at all."""
        step, total = self.step, sum(time * count for time, count in drives.items())
        while total and step > exact(FINEST_STEP):
            ticks = sum(max(1, math.ceil(time / step)) * count for time, count in drives.items())
            if ticks * step <= LANE_SLOWNESS * total:
                break
            step /= 10
        return Clock(step)

    def holds(self, time: float) -> bool:
        """Whether `time` is a whole number of ticks."""
        return self.time(self.ticks(time)) == time

    def ticks(self, time: float) -> int:
        """The tick nearest to `time`."""
        return round(time * self.step.denominator / self.step.numerator)

    def time(self, ticks: int) -> float:
        """`ticks` in the scenario's unit: an int when whole, so that files say 11, not 11.0."""
        scaled = int(ticks) * self.step.numerator
        whole, rest = divmod(scaled, self.step.denominator)
        return scaled / self.step.denominator if rest else whole
