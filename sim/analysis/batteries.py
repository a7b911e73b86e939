"""Each battery's level through a run."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from scenarios.fleet.specs import BatteryUnits
from sim.analysis.cache import once_per_result
from sim.checker.spans import Stops
from sim.result.model import Result, VehicleRun


@dataclass(frozen=True)
class BatteryLog:
    """The level runs straight from each of `times` to the next. `charging` is a time."""

    name: str
    capacity: float
    reserve: float
    times: NDArray[np.float64]
    levels: NDArray[np.float64]
    drawn: float
    charges: int
    charging: float

    @property
    def lowest(self) -> float:
        return float(self.levels.min())

    def level(self, time: float) -> float:
        return float(np.interp(time, self.times, self.levels))

    def share(self, time: float) -> float:
        """How full it is."""
        return max(0.0, self.level(time)) / self.capacity


@once_per_result
def battery_logs(result: Result) -> dict[str, BatteryLog]:
    """For each vehicle that has a battery."""
    return {
        vehicle.name: _log(result, vehicle, battery)
        for vehicle in result.vehicles
        if (battery := result.scenario.spec_of(vehicle.name).battery)
    }


def _log(result: Result, vehicle: VehicleRun, battery: BatteryUnits) -> BatteryLog:
    scenario, clock = result.scenario, result.scenario.clock
    points: list[tuple[Fraction | int, int]] = [(0, battery.start)]
    drawn = 0
    for start, end, rate in _rates(result, vehicle, battery):
        before = points[-1][1]
        after = before + rate * (end - start)
        if after > battery.capacity:
            points.append((start + Fraction(battery.capacity - before, rate), battery.capacity))
        points.append((end, min(after, battery.capacity)))
        drawn += max(0, before - after)
    charges = vehicle.charges or ()
    return BatteryLog(
        vehicle.name,
        scenario.energy(battery.capacity),
        scenario.energy(battery.reserve),
        np.array([tick * clock.step for tick, _ in points], float),
        np.array([level / scenario.energy_scale for _, level in points]),
        scenario.energy(drawn),
        len(charges),
        clock.time(sum(clock.ticks(each.end) - clock.ticks(each.start) for each in charges)),
    )


def _rates(
    result: Result, vehicle: VehicleRun, battery: BatteryUnits
) -> Iterator[tuple[int, int, int]]:
    """Spans without gaps, each with what the level gains in a tick."""
    ticks = result.scenario.clock.ticks
    makespan, own = (
        ticks(result.makespan),
        (t for t in result.transports if t.vehicle == vehicle.name),
    )
    loaded = Stops((ticks(trip.pickup), ticks(trip.dropoff)) for trip in own)
    driving = Stops((ticks(a.depart or 0), ticks(b.arrive)) for a, b in pairwise(vehicle.route))
    charging = Stops((ticks(each.start), ticks(each.end)) for each in vehicle.charges or ())
    for span in pairwise(sorted({0, makespan, *loaded.edges, *driving.edges, *charging.edges})):
        if charging.overlap(*span):
            yield *span, battery.charge
        elif driving.overlap(*span):
            yield *span, -battery.loaded if loaded.overlap(*span) else -battery.drive
        else:
            yield *span, -battery.idle * (span[0] < makespan)
