"""What a type of vehicle can do, in whole ticks and whole units of energy."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from layouts.layout import Lane, LaneKey, Layout, TravelMatrix, Way
from scenarios.clock import Clock, exact
from scenarios.elements import Battery, VehicleType
from shopweave_base.times import SECONDS
from shopweave_base.values import fraction

if TYPE_CHECKING:
    from layouts.floor_graph import FloorGraph


class BatteryUnits(NamedTuple):
    """A battery in whole units of energy. The last four are per tick."""

    capacity: int
    start: int
    reserve: int
    drive: int
    loaded: int
    idle: int
    charge: int


@dataclass(frozen=True, eq=False)
class VehicleSpec:
    """Times are in ticks. `drive_ticks` has only the ways that the type may drive."""

    name: str | None
    drive_ticks: Mapping[Way, int]
    handling: int
    clearance: int
    battery: BatteryUnits | None
    nodes: tuple[str, ...] = ()

    @cached_property
    def floor_graph(self) -> FloorGraph:
        from layouts.floor_graph import FloorGraph

        return FloorGraph(self.nodes, self.drive_ticks)


def build_spec(
    kind: VehicleType, floor: Layout | TravelMatrix | None, clock: Clock, unit: str, scale: int
) -> VehicleSpec:
    amounts = kind.battery and (int(each * scale) for each in _amounts(kind.battery, clock))
    return VehicleSpec(
        kind.name or None,
        _drive_ticks(kind, floor, clock, unit),
        clock.ticks(kind.handling_time or 0),
        max(1, clock.ticks(kind.clearance or 0)),  # A stay includes its ends.
        BatteryUnits(*amounts) if amounts else None,
        tuple(floor.nodes if floor else ()),
    )


def energy_scale(batteries: Iterable[Battery], clock: Clock) -> int:
    """The fewest parts of a unit of energy that make all amounts and rates a tick whole."""
    return math.lcm(*(each.denominator for b in batteries for each in _amounts(b, clock)))


def measured_times(
    floor: Layout | TravelMatrix | None, types: Sequence[VehicleType], unit: str
) -> Counter[Fraction]:
    """How often each time comes from a lane's length and a type's speed."""
    lanes = [lane for lane in floor.lanes if lane.time is None] if isinstance(floor, Layout) else []
    times = Counter[Fraction]()
    for kind in types:
        measured = Counter(
            (lane.length, lane.max_speed) for lane in lanes if lane.admits(kind.name)
        )
        for (length, max_speed), count in measured.items():
            times[_measured_time(kind, length, max_speed, unit)] += count
    return times


def slowed_times(floor: Layout | TravelMatrix | None, types: Sequence[VehicleType]) -> set[float]:
    """Typed travel times as they are for the types that have a slowness."""
    factors = {fraction(kind.slowness) for kind in types} - {1}
    if floor is None or not factors:
        return set()
    if isinstance(floor, Layout):
        typed = {lane.time or 0 for lane in floor.lanes}
    else:
        typed = {time for row in floor.times for time in row}
    return {float(fraction(time) * factor) for time in typed for factor in factors}


def lane_capacities(layout: Layout, types: Sequence[VehicleType]) -> dict[LaneKey, int]:
    """Those above one. The longest type counts, and of lanes that are one, the smallest."""
    if not any(kind.spacing for kind in types) and not any(lane.capacity for lane in layout.lanes):
        return {}
    holds: dict[LaneKey, int] = {}
    for lane in layout.lanes:
        if spacings := [kind.spacing for kind in types if lane.admits(kind.name)]:
            fitting = min(
                exact(lane.length or 0) // exact(each) if each else 1 for each in spacings
            )
            key, count = layout.lane_of(lane.source, lane.target), lane.capacity or fitting
            holds[key] = min(count, holds.get(key, count))
    return {key: count for key, count in holds.items() if count > 1}


def _measured_time(
    kind: VehicleType, length: float | None, max_speed: float | None, unit: str
) -> Fraction:
    """The time that a lane without a typed one takes."""
    speed = min(limit for limit in (kind.speed, max_speed) if limit is not None)
    return exact(length or 0) / exact(speed) / SECONDS[unit] * fraction(kind.slowness)


def unrounded_ticks(kind: VehicleType, lane: Lane, clock: Clock, unit: str) -> Fraction:
    if lane.time is not None:
        return clock.ticks(lane.time) * fraction(kind.slowness)
    return _measured_time(kind, lane.length, lane.max_speed, unit) / clock.step


def _amounts(battery: Battery, clock: Clock) -> list[Fraction]:
    levels = (battery.capacity, battery.first_level, battery.reserve)
    rates = (battery.drive, battery.loaded_draw, battery.idle, battery.charge)
    return [*map(fraction, levels), *(fraction(rate) * clock.step for rate in rates)]


def _drive_ticks(
    kind: VehicleType, floor: Layout | TravelMatrix | None, clock: Clock, unit: str
) -> dict[Way, int]:
    if isinstance(floor, TravelMatrix):
        times, over = fraction(kind.slowness).as_integer_ratio()
        return {
            (source, target): -(-clock.ticks(time) * times // over)
            for source, row in zip(floor.nodes, floor.times, strict=True)
            for target, time in zip(floor.nodes, row, strict=True)
            if source != target
        }
    drives: dict[Way, int] = {}
    known: dict[object, int] = {}  # Fractions are slow, and most lanes of a large floor are alike.
    for lane in floor.lanes if floor else ():
        if not lane.admits(kind.name):
            continue
        if (measures := (lane.time, lane.length, lane.max_speed)) not in known:
            known[measures] = max(1, math.ceil(unrounded_ticks(kind, lane, clock, unit)))
        for way in lane.ways:
            drives[way] = min(known[measures], drives.get(way, known[measures]))
    return drives
