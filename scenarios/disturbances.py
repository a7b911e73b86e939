"""What may go wrong while a plan runs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from shopweave_base.times import Time

Pattern = Literal["once", "recurring"]


@dataclass(frozen=True)
class Blockage:
    """A lane that is closed in [start, end), or that takes `slowdown` times as long."""

    lane: tuple[str, str]
    start: Time
    end: Time
    slowdown: float | None = None


@dataclass(frozen=True)
class MachineFailure:
    """A machine that pauses its work in [start, end). Without an end, it and that work are lost."""

    machine: str
    start: Time
    end: Time | None = None


@dataclass(frozen=True)
class VehicleFailure:
    """A vehicle that delivers the part aboard, parks, and takes no work until `end`, if ever."""

    vehicle: str
    start: Time
    end: Time | None = None


Event = Blockage | MachineFailure | VehicleFailure


@dataclass(frozen=True)
class RandomBlockages:
    """Blockages on a share `rate` of the lanes, each of a uniform `duration`."""

    rate: float = 0.10
    pattern: Pattern = "once"
    duration: tuple[Time, Time] = (3, 10)
    slowdown: float | None = None


@dataclass(frozen=True)
class RandomBreakdowns:
    """Machine failures after an exponential uptime of mean `mtbf`, each of a uniform `duration`.

    `machines` names those that fail; None means all.
    """

    mtbf: float
    duration: tuple[Time, Time]
    machines: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Disturbances:
    """Everything that the plan does not know in advance.

    With `noise` n, an operation takes its time multiplied by a uniform draw from [1 - n, 1 + n],
    rounded to the nearest tick.
    """

    blockages: RandomBlockages | None = None
    events: tuple[Event, ...] = ()
    breakdowns: RandomBreakdowns | None = None
    noise: float = 0

    @property
    def lane_events(self) -> tuple[Blockage, ...]:
        return tuple(event for event in self.events if isinstance(event, Blockage))

    def __bool__(self) -> bool:
        return bool(self.blockages or self.events or self.breakdowns or self.noise)
