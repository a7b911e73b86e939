"""A vehicle's battery in a run, read from where it has been and what it has carried."""

from __future__ import annotations

import copy
from typing import TYPE_CHECKING

from shopweave_base.compiling import Record
from sim.problem.roadmap import BATTERY_FIELDS, NEVER, NONE

if TYPE_CHECKING:
    from sim.running.vehicle import VehicleProcess


class BatteryMeter:
    """Standing still draws nothing from the `makespan` on. It has been `flat` since that tick."""

    def __init__(self, spec: Record, makespan: int = NEVER) -> None:
        self._capacity, self.level, self._reserve, *rates = (int(spec[f]) for f in BATTERY_FIELDS)
        self._drive, self._loaded, self._idle, self.charge = rates
        self._makespan = makespan
        self.drawn = self.lacking = 0
        self.flat: int | None = None
        self._time = self._drives = self._charges = self._legs = 0  # how far it has been read

    def reading(self, vehicle: VehicleProcess, until: int) -> BatteryMeter:
        """The state at a tick by which the vehicle's charges have ended."""
        while self._drives < len(vehicle.arrivals) - 1:
            self._drive_until(vehicle, vehicle.arrivals[self._drives + 1])
        ahead = copy.copy(self)
        if vehicle.driving:
            ahead._drive_until(vehicle, until)
        else:
            ahead._stand_until(vehicle, until)
        return ahead

    def _drive_until(self, vehicle: VehicleProcess, arrival: int) -> None:
        depart, legs = vehicle.departures[self._drives], vehicle.delivered
        self._stand_until(vehicle, depart)
        while self._legs < len(legs) and legs[self._legs].dropoff <= depart:
            self._legs += 1
        if self._legs < len(legs):
            loaded = legs[self._legs].pickup <= depart
        else:
            loaded = vehicle.cargo != NONE and vehicle.loaded[1] <= depart
        self._draw(self._loaded if loaded else self._drive, arrival)
        self._drives += 1

    def _stand_until(self, vehicle: VehicleProcess, time: int) -> None:
        for _, start, end in vehicle.charges[self._charges :]:
            if start >= time:
                break
            self._draw(self._idle, min(start, self._makespan))
            self.level = min(self._capacity, self.level + self.charge * (end - start))
            self._time, self._charges = end, self._charges + 1
        self._draw(self._idle, min(time, self._makespan))
        self._time = max(self._time, time)

    def _draw(self, rate: int, until: int) -> None:
        amount = rate * max(0, until - self._time)
        if self.flat is None and amount and self.level - amount < self._reserve:
            self.flat = self._time + (self.level - self._reserve) // rate
        self.level, self.drawn = self.level - amount, self.drawn + amount
        self.lacking = max(self.lacking, self._reserve - self.level)
        self._time = max(self._time, until)
