"""The nodes, lanes and zones that a floor is made of."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from shopweave_base.times import Time

LaneKey = tuple[str, str]


def lane_key(a: str, b: str) -> LaneKey:
    """Name the one lane between two nodes, whichever way it is driven."""
    return (a, b) if a <= b else (b, a)


@dataclass(frozen=True)
class Node:
    """A place where a vehicle can stand. `y` grows upwards."""

    x: float | None = None
    y: float | None = None
    depot: bool = False
    parking: bool = False


@dataclass(frozen=True)
class Lane:
    """A way between two nodes, with a `time` in the scenario's unit or a `length` in metres.

    Only vehicles of `types` may drive it, if it names any. It holds `capacity` of them in a row.
    """

    source: str
    target: str
    time: Time | None = None
    length: float | None = None
    max_speed: float | None = None
    one_way: bool = False
    types: tuple[str, ...] | None = None
    capacity: int | None = None

    def admits(self, vehicle_type: str | None) -> bool:
        return self.types is None or vehicle_type in self.types

    @property
    def ways(self) -> tuple[tuple[str, str], ...]:
        """Each (from, to) in which the lane can be driven."""
        forwards = (self.source, self.target)
        return (forwards,) if self.one_way else (forwards, (self.target, self.source))


@dataclass(frozen=True)
class Zone:
    """At most `capacity` vehicles may be on these nodes and the lanes between them."""

    nodes: tuple[str, ...]
    capacity: int = 1


class PlantOptions(NamedTuple):
    """What to take from a plant file: its rules for these vehicle `types`, and its `blocks`."""

    types: tuple[str, ...] = ()
    blocks: bool = False
