"""A run's energy and batteries, in the words that summary and report share."""

from __future__ import annotations

from collections.abc import Iterator

from shopweave.wording import count, figure, listing
from sim import analysis
from sim.result.model import Result
from visualizer.times import TimeFormat

MORE_ENERGY = "Larger batteries, more chargers or a lower reserve would help."


def describe_flat(result: Result) -> str | None:
    """Who ran flat, and when, if any did."""
    times = TimeFormat.of(result.scenario, result.makespan)
    flat = sorted((v.flat, v.name) for v in result.vehicles if v.flat is not None)
    return listing([f"{name} at {times.moment(time)}" for time, name in flat], 4) or None


def describe_energy(result: Result, times: TimeFormat) -> Iterator[tuple[str, str]]:
    logs = analysis.battery_logs(result).values()
    if result.energy is None or not logs:
        return
    charges = sum(log.charges for log in logs)
    spent = f", for {times.length(sum(log.charging for log in logs))} in all" * bool(charges)
    low = min(logs, key=lambda log: log.lowest / log.capacity)
    lowest = f"lowest level {max(0, low.lowest) / low.capacity:.0%} ({low.name})"
    yield "Energy", f"{figure(result.energy)} drawn; {count(charges, 'charge')}{spent}; {lowest}"
    if saving := describe_saving(result, times):
        yield "Saving", saving


def describe_saving(result: Result, times: TimeFormat) -> str | None:
    """What the plan for the least energy saves, and what that costs."""
    quickest = result.quickest
    if quickest is None or result.energy is None:
        return None
    if result.recovery:  # Its figures hold the disturbances too.
        length = times.length(quickest.makespan)
        return f"undisturbed, the quickest plan found draws {figure(quickest.energy)} in {length}"
    saved, later = quickest.energy - result.energy, result.makespan - quickest.makespan
    if saved <= 0:
        return "none against the quickest plan found"
    share = f" ({later / quickest.makespan:+.1%})" if quickest.makespan else ""
    cost = f"{times.length(later)} more makespan{share}" if later > 0 else "no more makespan"
    less = f"{figure(saved)} ({saved / quickest.energy:.1%}) less energy"
    return f"{less} than the quickest plan found, for {cost}"
