"""Blockages for a scenario that does not say how long they last."""

from __future__ import annotations

from dataclasses import replace
from statistics import fmean

from layouts.layout import Layout
from scenarios.clock import FINEST_TYPED, Clock
from scenarios.disturbances import RandomBlockages
from scenarios.scenario import Scenario
from shopweave_base.errors import InputError
from shopweave_base.times import SECONDS, TimeAxis

LONGEST_TRIP = 30  # times the scale; beyond it, a blockage would be over before anyone came
SHORTEST_TRIP = 0.25  # of the scale; with operations as short, one blockage would be the whole run
ROUND_SECONDS = (0.01, 0.1, 1, 10, 60, 600, 3600, 36_000)


def default_blockages(scenario: Scenario) -> RandomBlockages:
    """10% recurring, of the default duration."""
    if not isinstance(scenario.layout, Layout):
        raise InputError(
            "this shop has no lanes to block. Give it a layout with lanes, or use only "
            "breakdowns and noise, under `disturbances` in the scenario."
        )
    return RandomBlockages(0.10, "recurring", _default_duration(scenario))


def with_default_duration(scenario: Scenario, blockages: RandomBlockages) -> Scenario:
    if isinstance(scenario.layout, Layout):  # Any other is refused below.
        blockages = replace(blockages, duration=_default_duration(scenario))
    return replace(scenario, disturbances=replace(scenario.disturbances, blockages=blockages))


def _default_duration(scenario: Scenario) -> tuple[float, float]:
    """3 to 10 minutes, or so many of an unknown unit; scaled if that is out of all proportion."""
    unit = SECONDS.get(TimeAxis.of(scenario.time_unit).unit)
    scales = [each / unit for each in ROUND_SECONDS] if unit else [10.0**n for n in range(-3, 10)]
    usual, trip = 60 / unit if unit else 1, _mean_trip(scenario)
    work = [min(step.machines.values()) for job in scenario.jobs for step in job.operations]
    longest = max(trip / SHORTEST_TRIP, fmean(work or [0]))
    suitable = [scale for scale in scales if trip / LONGEST_TRIP < scale <= longest]
    scale = min(suitable, key=lambda each: abs(each - usual), default=usual)
    step = scenario.clock.step
    clock = Clock(step if scenario.time_step else max(step, FINEST_TYPED))
    least, most = (clock.time(max(1, clock.ticks(scale * n))) for n in RandomBlockages().duration)
    return least, most


def _mean_trip(scenario: Scenario) -> float:
    """From each station to the first one, with loading and unloading."""
    assert scenario.layout is not None
    hub, *others = (scenario.layout.stations[name] for name in scenario.used_stations)
    graph = scenario.floor_graph
    ticks = graph.times_to_nearest([hub])
    drive = fmean([ticks[graph.index[node]] for node in others if node != hub] or [1])
    return float(drive * scenario.clock.step + 2 * scenario.fleet.handling_time)
