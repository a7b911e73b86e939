"""Refuses the rules that a scenario can state, but that the planner does not keep yet."""

from __future__ import annotations

from layouts.layout import Layout
from scenarios.scenario import Scenario
from shopweave_base.errors import InputError


def refuse_unbuilt(scenario: Scenario) -> None:
    layout = scenario.layout
    used = {
        "fleet.types": bool(layout and scenario.fleet.types),
        "fleet.battery": scenario.has_batteries,
        "objective: energy": scenario.objective == "energy",
        "a lane's capacity, or fleet.spacing": bool(scenario.lane_capacity),
        "layout.twin_lanes: separate": isinstance(layout, Layout) and bool(layout.twins),
        "layout.zones": bool(scenario.zones),
    }
    for rule in filter(used.get, used):
        raise InputError(f"this version cannot plan with {rule}. Remove it.")
