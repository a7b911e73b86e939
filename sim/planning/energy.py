"""A battery's level along a plan. `battery` is any record with `level`, `drawn` and `lacking`."""

from __future__ import annotations

from shopweave_base.compiling import Record, inline, shared
from sim.problem.roadmap import NEVER

ENDLESS = 1 << 52  # more energy than any battery holds


@inline
def energy(rate: int, ticks: int) -> int:
    """So that a distance or a time of NEVER does not overflow."""
    return rate * ticks if ticks < NEVER // 2 else ENDLESS * (rate > 0)


@inline
def draw(battery: Record, spec: Record, empty: int, loaded: int, ticks: int) -> None:
    """Let `ticks` pass, of which so many are spent in lanes."""
    amount = energy(spec.drive, empty) + energy(spec.loaded, loaded)
    amount += energy(spec.idle, max(0, ticks - empty - loaded))
    battery.level -= amount
    battery.drawn += amount
    battery.lacking = max(battery.lacking, spec.reserve - battery.level)


@inline
def charged(spec: Record, level: int, ticks: int) -> int:
    return int(min(spec.capacity, level + spec.charge * ticks))


@shared
def charging_time(rate: int, level: int, planned_level: int, planned_ticks: int) -> int:
    """A charge makes up for what delays have drawn, so that it does not add up over a run."""
    return int(max(planned_ticks, -((level - planned_level) // rate)))
