"""Times, figures and disturbances in the words that summaries, tables and findings share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from scenarios.disturbances import (
    Blockage,
    Disturbances,
    MachineFailure,
    RandomBlockages,
    VehicleFailure,
)
from scenarios.scenario import Scenario
from sim.result.model import Result
from visualizer.times import TimeFormat

UNDEFINED = "–"
MORE_ENERGY = "Larger batteries, more chargers or a lower reserve would help."

EVENTS = {
    Blockage: "scripted blockage",
    MachineFailure: "machine failure",
    VehicleFailure: "vehicle failure",
}


class Table(NamedTuple):
    """Plain text throughout: whoever shows it escapes it."""

    title: str
    note: str
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]


def figure(value: float | None) -> str:
    if value is None:
        return UNDEFINED
    return f"{value:.2g}" if 0 < abs(value) < 0.1 else f"{value:.2f}".rstrip("0").rstrip(".")


def percent(value: float | None) -> str:
    return UNDEFINED if value is None else f"{value:+.1f}%"


def titled(title: str, scenario: Scenario) -> str:
    return f"{title} ({scenario.time_unit})" if scenario.time_unit else title


def tardiness_title(scenario: Scenario) -> str:
    return "Total tardiness" if is_unweighted(scenario) else "Weighted tardiness"


def objective_unit(scenario: Scenario) -> str:
    return "" if scenario.objective == "energy" else scenario.time_unit


def is_unweighted(scenario: Scenario) -> bool:
    return all(job.weight == 1 for job in scenario.jobs)


def amount(time: float, unit: str) -> str:
    """A time with every decimal that a tick can give it."""
    return f"{time:.10g} {unit}".rstrip()


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(words: Sequence[str], most: int = 6) -> str:
    if len(words) > most:
        return f"{', '.join(words[: most - 1])} and {len(words) - most + 1:,} more"
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def describe_blockages(blockages: RandomBlockages, unit: str) -> str:
    kind = "blockages" if blockages.slowdown is None else f"slowdowns (x{blockages.slowdown:g})"
    least, most = blockages.duration
    span = amount(most, unit) if least == most else f"{least:g} to {amount(most, unit)}"
    return f"{100 * blockages.rate:g}% {blockages.pattern} {kind} of {span}"


def describe_disturbances(disturbances: Disturbances, unit: str) -> str:
    parts = []
    if disturbances.blockages:
        parts.append(describe_blockages(disturbances.blockages, unit))
    for kind, noun in EVENTS.items():
        if events := sum(isinstance(event, kind) for event in disturbances.events):
            parts.append(count(events, noun))
    if disturbances.breakdowns:
        mtbf = disturbances.breakdowns.mtbf
        parts.append(f"breakdowns every {TimeFormat(unit, mtbf).length(mtbf)} a machine on average")
    if disturbances.noise:
        parts.append(f"{100 * disturbances.noise:g}% noise on processing times")
    return listing(parts)


def describe_work(result: Result) -> str:
    operations = count(len(result.operations), "operation")
    return f"{operations}, {count(len(result.transports), 'transport')}"


def describe_flat(result: Result) -> str | None:
    """Who ran flat, and when, if any did."""
    times = TimeFormat.of(result.scenario, result.makespan)
    flat = sorted((v.flat, v.name) for v in result.vehicles if v.flat is not None)
    return listing([f"{name} at {times.moment(time)}" for time, name in flat], 4) or None
