"""What is valid in a scenario, but may not be what its author meant or expects."""

from __future__ import annotations

import math
from collections.abc import Iterator

from layouts.layout import Layout
from layouts.parking import explain_starts
from scenarios.data import ScenarioData
from scenarios.elements import Fleet
from scenarios.validation.calendars import LONGER_SHIFTS, find_misfits
from shopweave_base.errors import quoted, suggestion

NOTICEABLE_ROUNDING = 1.2
MOST_BAYS_LISTED = 30
LONG_LANE = 10  # metres, in which several vehicles would fit


def find_warnings(scenario: ScenarioData) -> Iterator[str]:
    yield from _unused_names(scenario)
    yield from _twins(scenario)
    if scenario.layout is None and scenario.fleet != Fleet():
        yield "there is a fleet but no layout, so parts need no transport. Add a layout to use it."
    if scenario.layout is None and any(job.origin or job.destination for job in scenario.jobs):
        yield "jobs have `from` or `to`, but there is no layout to carry them on. Add one."
    yield from _calendars(scenario)
    if isinstance(scenario.layout, Layout):
        yield from chosen_bays(scenario)
        yield from _rounding(scenario, scenario.layout)
        yield from _idle_keys(scenario, scenario.layout)
        yield from _corridors(scenario, scenario.layout)


def chosen_bays(scenario: ScenarioData) -> Iterator[str]:
    """The bays, unless the scenario itself names them all."""
    bays = [bay for bay in scenario.parking.bays if bay]
    if not isinstance(scenario.layout, Layout) or set(bays) <= set(scenario.fleet.start or ()):
        return
    listed = ", ".join(map(quoted, bays[:MOST_BAYS_LISTED])) + ", …" * (
        len(bays) > MOST_BAYS_LISTED
    )
    if start := scenario.fleet.start:
        reasons = list(explain_starts(scenario.layout, scenario.used_stations, start))
        cause = "; ".join(reasons[:MOST_BAYS_LISTED]) or "the starts leave no way to every bay"
        yield (
            f"not every node in fleet.start can serve as a bay: {cause}. The vehicles start there, "
            f"and rest on {listed}. To choose, start them beside the through lanes."
        )
    elif set(bays) != {name for name, node in scenario.layout.nodes.items() if node.parking}:
        yield f"the vehicles rest on {listed}. To choose, set fleet.start or layout.parking."


def _unused_names(scenario: ScenarioData) -> Iterator[str]:
    kinds = (step.family or job.family for job in scenario.jobs for step in job.operations)
    families = dict.fromkeys(filter(None, kinds))
    named = (name for machine in scenario.machines for pair in machine.setups for name in pair)
    if unknown := next((name for name in named if name and name not in families), None):
        way_out = suggestion(unknown, families)
        yield f"setups name the family {quoted(unknown)}, which no job has. {way_out}"
    used = {name for job in scenario.jobs for step in job.operations for name in step.machines}
    for machine in scenario.machines:
        if machine.name not in used and (machine.setups or machine.downtime):
            way_out = suggestion(machine.name, sorted(used))
            yield f"no operation uses the machine {quoted(machine.name)}. {way_out}"


def _calendars(scenario: ScenarioData) -> Iterator[str]:
    if misfits := list(find_misfits(scenario)):
        more = f" The same holds in {len(misfits) - 1} more cases." * (len(misfits) > 1)
        yield f"{misfits[0]} It will run on another machine.{more} {LONGER_SHIFTS}"
    if not all(map(scenario.clock.holds, scenario.calendar_times)):
        tick = f"{scenario.clock.time(1):g} {scenario.time_unit}"
        yield f"shifts and breaks are rounded to ticks of {tick}. Use a smaller time_unit."


def _twins(scenario: ScenarioData) -> Iterator[str]:
    """Without a layout to hold them against, a slip in a machine's name makes a new machine."""
    first: dict[str, str] = {}
    for name in (machine.name for machine in scenario.machines if scenario.layout is None):
        if (twin := first.setdefault("".join(name.casefold().split()), name)) != name:
            both = f"{quoted(twin)} and {quoted(name)}"
            yield f"{both} count as two machines. If they are one, spell them alike."


def _idle_keys(scenario: ScenarioData, layout: Layout) -> Iterator[str]:
    if any(kind.spacing for kind in scenario.types) and not any(n.length for n in layout.lanes):
        yield "fleet.spacing has no effect, as no lane has a length. Give lanes a capacity instead."
    if layout.twin_lanes == "separate" and not layout.twins:
        yield "twin_lanes has no effect, as no two opposite one-way lanes join the same nodes."


def _corridors(scenario: ScenarioData, layout: Layout) -> Iterator[str]:
    """A plant's own controller would let vehicles follow and pass each other."""
    if layout.paired is None or len(scenario.vehicles) < 2:
        return
    hints = []
    longest = max((lane.length or 0 for lane in layout.lanes if not lane.capacity), default=0)
    if longest >= LONG_LANE and not any(kind.spacing for kind in scenario.types):
        hints.append(f"a lane of {longest:.0f} m holds one vehicle, unless you set fleet.spacing")
    if layout.twin_lanes == "shared" and (layout.paired or layout.opposite_one_ways()):
        hints.append("opposite edges are one lane, unless you set layout.twin_lanes: separate")
    if hints:
        yield f"the plant may seem more crowded than it is: {'; '.join(hints)}."


def _rounding(scenario: ScenarioData, layout: Layout) -> Iterator[str]:
    derived = [scenario.exact_ticks(lane) for lane in layout.lanes if lane.time is None]
    exact, rounded = sum(map(float, derived)), sum(map(math.ceil, derived))
    if exact and rounded > NOTICEABLE_ROUNDING * exact:
        step = scenario.clock.time(1)
        yield (
            f"lane times are rounded up to ticks of {step:g} {scenario.time_unit}, which makes "
            f"driving {rounded / exact:.1f} times as slow. Set time_step: {step / 100:g}."
        )
