"""The times that a scenario states: listing them, and moving them onto the tick.

A field holds such times if its type has `Time` in it, alone or in a mapping or tuple. That is all
it takes for them to be checked, to choose the tick, and to be rounded.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from functools import cache
from typing import Any, get_args, get_type_hints

from layouts.layout import Lane, Layout, TravelMatrix
from scenarios.clock import FINEST_TYPED, Clock
from scenarios.disturbances import Event
from shopweave_base.errors import Key, shown
from shopweave_base.times import Time

Words = tuple[object, ...]  # They are joined only for a message.
Typed = tuple[float, Key, Words]


def typed_times(scenario: Any) -> Iterator[Typed]:
    """Each time of a `ScenarioData`, with the key and the words that name it."""
    for owner, key, words in _owners(scenario):
        for name, optional in _time_fields(owner.__class__):
            value = getattr(owner, name)
            if not (optional and value is None):
                yield from _named(owner, name, value, key, words)


def first_off_the_tick(scenario: Any) -> Typed | None:
    off = {time for time in scenario.stated_times if not scenario.clock.holds(time)}
    return next(typed for typed in typed_times(scenario) if typed[0] in off) if off else None


def rounding_note(scenario: Any) -> str | None:
    """What rounding would change, if anything."""
    clock = scenario.clock
    if clock.step > FINEST_TYPED or (first := first_off_the_tick(scenario)) is None:
        return None
    time, _, words = first
    tick = f"{clock.time(1):g} {shown(scenario.time_unit)}".strip()
    return (
        f"times are rounded to ticks of {tick}, the first being {''.join(map(shown, words))}, "
        f"{time:.10g}. For more precision, use a smaller time_unit."
    )


def rounded_fields(owner: Any, clock: Clock) -> dict[str, Any]:
    """Its fields, with each time in them on its nearest tick. None shrinks to nothing."""

    def tick(time: float) -> float:
        return clock.time(clock.ticks(time) or int(time > 0))

    def part(value: Any) -> Any:
        if is_dataclass(value) and not isinstance(value, type):
            return replace(value, **rounded_fields(value, clock))
        holds_parts = isinstance(value, tuple | list) and any(map(is_dataclass, value))
        return tuple(map(part, value)) if holds_parts else value

    values = {field.name: part(getattr(owner, field.name)) for field in fields(owner)}
    return values | {name: _mapped(values[name], tick) for name, _ in _time_fields(owner.__class__)}


def _owners(scenario: Any) -> Iterator[tuple[Any, Key, Words]]:
    """The parts of a scenario that hold times."""
    for job in scenario.jobs:
        yield job, ("jobs", job.name), ("job ", job.name)
        for index, step in enumerate(job.operations):
            words = ("job ", job.name, ", operation ", step.name)
            yield step, ("jobs", job.name, "operations", index), words
    for machine in scenario.machines:
        yield machine, ("machines", machine.name), ("machine ", machine.name)
    if (layout := scenario.layout) is not None:
        yield scenario.fleet, ("fleet",), ("fleet",)
        for kind in scenario.fleet.types:
            yield kind, ("fleet", "types", kind.name), ("type ", kind.name)
        yield layout, ("layout",), ("layout",)
    for index, lane in enumerate(layout.lanes if isinstance(layout, Layout) else ()):
        yield lane, ("layout", "lanes", index), ("lane from ", lane.source, " to ", lane.target)
    for index, event in enumerate(scenario.disturbances.events):
        yield event, ("disturbances", "events", index), ("event ", index + 1)
    for name in ("blockages", "breakdowns"):
        if source := getattr(scenario.disturbances, name):
            yield source, ("disturbances", name), (name,)


@cache
def _time_fields(kind: Any) -> list[tuple[str, bool]]:
    """Their names, and whether each may be None."""

    def holds_time(hint: object) -> bool:
        return hint == Time or any(map(holds_time, get_args(hint)))

    hints = get_type_hints(kind, include_extras=True).items()
    return [(name, type(None) in get_args(hint)) for name, hint in hints if holds_time(hint)]


def _named(owner: object, name: str, value: Any, key: Key, words: Words) -> Iterator[Typed]:
    """The times of one field, named as a file has them."""
    if isinstance(owner, Event):
        yield value, key, (*words, ": a time")
    elif isinstance(owner, TravelMatrix):
        for node, row in zip(owner.nodes, value, strict=True):
            key, words = ("layout", "travel_times", node), ("a travel time from ", node)
            yield from ((time, key, words) for time in row)
    elif name == "setups":
        for (before, following), time in value.items():
            place = ("first_setup",) if before is None else ("setups", before)
            yield time, (*key, *place, following), (*words, ": the setup for ", following)
    elif hasattr(value, "items"):
        what = "time" if name == "machines" else name
        for machine, time in value.items():
            yield time, (*key, name, machine), (*words, ": the ", what, " on ", machine)
    elif isinstance(value, tuple | list):
        for index, item in enumerate(value):
            is_span = isinstance(item, tuple | list)
            at = (*key, name, index) if is_span else (*key, name)
            yield from ((time, at, (*words, ": ", name)) for time in (item if is_span else [item]))
    else:
        yield value, key if isinstance(owner, Lane) else (*key, name), (*words, ": ", name)


def _mapped(value: Any, tick: Callable[[float], float]) -> Any:
    if isinstance(value, Mapping):
        return {name: _mapped(each, tick) for name, each in value.items()}
    if isinstance(value, Iterable):
        return tuple(_mapped(each, tick) for each in value)
    return value and tick(value)
