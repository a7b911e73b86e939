"""Whether the floor has the stations that the work needs, and suits the fleet."""

from __future__ import annotations

from layouts.layout import LOAD, Layout
from layouts.rules import check_node_exists
from scenarios.data import ScenarioData
from shopweave_base import limits
from shopweave_base.errors import InputError, quoted, shown, suggestion
from shopweave_base.limits import require_at_most
from shopweave_base.times import SECONDS
from shopweave_base.values import check_count


def check_floor(scenario: ScenarioData) -> None:
    layout, fleet = scenario.layout, scenario.fleet
    if layout is None:
        return
    _check_stations(scenario, dict(layout.stations))
    check_count(fleet.vehicles, "fleet: vehicles", ("fleet", "vehicles"), 1, limits.VEHICLES)
    cells = (len(scenario.used_stations) + fleet.vehicles) * len(layout.nodes)
    what, way_out = "(stations + vehicles) × nodes", "Leave out unused parts of the floor."
    require_at_most(cells, limits.DISTANCE_CELLS, what, way_out, ("layout",))
    if fleet.start is not None:
        if len(fleet.start) != fleet.vehicles:
            cause = f"start lists {len(fleet.start)} for {fleet.vehicles} vehicles."
            raise InputError(f"fleet: {cause} Give one node for each.", ("fleet", "start"))
        for index, node in enumerate(fleet.start):
            check_node_exists(node, layout.nodes, "fleet, start", ("fleet", "start", index))
    if isinstance(layout, Layout):
        _check_speed(scenario, layout)


def _check_stations(scenario: ScenarioData, stations: dict[str, str]) -> None:
    if LOAD not in stations and not all(job.origin for job in scenario.jobs):
        raise InputError(
            f'the layout has no station "{LOAD}", where parts enter. Add it to layout.stations, '
            "as in stations: {load: NODE}. `shopweave view` on the layout shows the names.",
            ("layout", "stations"),
        )
    for job in scenario.jobs:
        for key, end in (("from", job.origin), ("to", job.destination)):
            if end is not None and end not in stations:
                cause = f"job {shown(job.name)}, {key}: the layout has no station {quoted(end)}."
                raise InputError(f"{cause} {suggestion(end, stations)}", ("jobs", job.name, key))
        for index, step in enumerate(job.operations):
            for name in step.machines:
                if name not in stations:
                    way_out = suggestion(name, stations)
                    if not way_out.startswith("Did"):
                        way_out = f"Add it to layout.stations. Or: {way_out}"
                    raise InputError(
                        f"job {shown(job.name)}, operation {shown(step.name)}: "
                        f"the layout has no station {quoted(name)}. {way_out}",
                        ("jobs", job.name, "operations", index, "machines", name),
                    )


def _check_speed(scenario: ScenarioData, layout: Layout) -> None:
    measured = [lane for lane in layout.lanes if lane.time is None]
    for kind in (kind for kind in scenario.types if kind.speed is None):
        if any(lane.max_speed is None and lane.admits(kind.name) for lane in measured):
            whose = kind.name and f" of type {shown(kind.name)}"
            cause = f"the layout's lanes have lengths, so the vehicles{whose} need a speed."
            raise InputError(f"{cause} Set fleet.speed, in m/s.", ("layout",))
    if measured and scenario.time_unit not in SECONDS:
        cause = "lane times come from lengths and speeds, so time_unit must be s, min or h"
        if not scenario.time_unit:
            raise InputError(f"{cause}. Add it, as in time_unit: s.", ("layout",))
        raise InputError(f"{cause}, not {quoted(scenario.time_unit)}.", ("time_unit",))
