"""Whether the disturbances can happen in this shop."""

from __future__ import annotations

from collections.abc import Sequence

from layouts.layout import Layout, check_node_exists, lane_key
from scenarios.data import ScenarioData
from scenarios.disturbances import (
    Blockage,
    Event,
    MachineFailure,
    RandomBlockages,
    RandomBreakdowns,
    VehicleFailure,
)
from shopweave_base import limits
from shopweave_base.errors import InputError, Key, quoted, suggestion
from shopweave_base.values import check_number


def check_disturbances(scenario: ScenarioData) -> None:
    disturbances, layout = scenario.disturbances, scenario.layout
    check_number(disturbances.noise, "noise", ("disturbances", "noise"), most=1)
    if disturbances.breakdowns:
        _check_breakdowns(disturbances.breakdowns, [machine.name for machine in scenario.machines])
    if (disturbances.blockages or disturbances.lane_events) and not isinstance(layout, Layout):
        raise InputError(
            "blockages need a layout with lanes. Add one, or disturb the shop with breakdowns or "
            "noise instead.",
            ("disturbances", "blockages" if disturbances.blockages else "events"),
        )
    if disturbances.blockages:
        _check_blockages(disturbances.blockages)
    check_events(scenario, disturbances.events, ("disturbances", "events"))


def check_events(scenario: ScenarioData, events: Sequence[Event], listed_at: Key) -> None:
    layout = scenario.layout
    ways = layout.lanes if events and isinstance(layout, Layout) else ()
    lanes = {lane_key(lane.source, lane.target) for lane in ways}
    for index, event in enumerate(events):
        where, key = f"event {index + 1}", (*listed_at, index)
        if isinstance(event, MachineFailure):
            _check_name("machine", event.machine, [m.name for m in scenario.machines], where, key)
        elif isinstance(event, VehicleFailure):
            _check_name("vehicle", event.vehicle, scenario.vehicles, where, key)
        else:
            for node in event.lane:
                check_node_exists(node, layout.nodes if layout else (), where, (*key, "lane"))
            if lane_key(*event.lane) not in lanes:
                ends = " and ".join(map(quoted, event.lane))
                cause = f"{where}: no lane joins {ends}. Name the two ends of one lane."
                raise InputError(cause, (*key, "lane"))
            _check_slowdown(event.slowdown, where, key)
        check_number(event.start, f"{where}: start", (*key, "start"))
        if event.end is not None or isinstance(event, Blockage):
            check_number(event.end or 0, f"{where}: end", (*key, "end"), above=event.start)


def _check_name(kind: str, name: str, known: Sequence[str], where: str, key: Key) -> None:
    if name not in known:
        cause = f"{where}: the shop has no {kind} {quoted(name)}."
        raise InputError(f"{cause} {suggestion(name, known)}", (*key, kind))


def _check_blockages(blockages: RandomBlockages) -> None:
    key = ("disturbances", "blockages")
    if blockages.pattern not in ("once", "recurring"):
        cause = f"blockages: the pattern is once or recurring, not {quoted(blockages.pattern)}."
        raise InputError(cause, (*key, "pattern"))
    # Lanes that are all blocked for ever would never let the run end.
    below = 1 if blockages.pattern == "recurring" else None
    what = "blockages: rate, a share such as 0.1 or 10%,"
    check_number(blockages.rate, what, (*key, "rate"), most=1, below=below)
    _check_duration(blockages.duration, "blockages", key)
    _check_slowdown(blockages.slowdown, "blockages", key)


def _check_breakdowns(breakdowns: RandomBreakdowns, machines: list[str]) -> None:
    key = ("disturbances", "breakdowns")
    check_number(breakdowns.mtbf, "breakdowns: mtbf", (*key, "mtbf"), above=0)
    _check_duration(breakdowns.duration, "breakdowns", key)
    for name in breakdowns.machines or ():
        if name not in machines:
            cause = f"breakdowns: the shop has no machine {quoted(name)}."
            raise InputError(f"{cause} {suggestion(name, machines)}", (*key, "machines"))


def _check_duration(duration: tuple[float, float], where: str, key: Key) -> None:
    shortest, longest = duration
    check_number(shortest, f"{where}: the shortest duration", (*key, "duration"), above=0)
    check_number(longest, f"{where}: the longest duration", (*key, "duration"), least=shortest)


def _check_slowdown(slowdown: float | None, where: str, key: Key) -> None:
    if slowdown is not None:
        what = f"{where}: slowdown"
        check_number(slowdown, what, (*key, "slowdown"), least=1, most=limits.SLOWDOWN)
