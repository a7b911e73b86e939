"""A fleet of several types at another size, and with starts for only some of its vehicles."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from layouts.layout import Layout
from layouts.loading import Floor
from layouts.rules import check_node_exists
from scenarios.scenario import Fleet, Scenario, VehicleType
from shopweave_base import limits
from shopweave_base.errors import InputError, shown
from shopweave_base.values import check_count

Starts = Mapping[str, tuple[str, ...]]  # by type, for its first vehicles


def vary_types(
    fleet: Fleet, starts: Starts, floor: Floor | None, moved: bool, vehicles: int | None
) -> tuple[Fleet, Starts]:
    """The types share `vehicles`. Starts that leave some vehicles out are for `with_starts`."""
    if not fleet.types or floor is None:
        return fleet, {}
    if vehicles is not None and vehicles != fleet.vehicles:
        if fleet.start:
            nodes = iter(fleet.start)
            starts = {k.name: tuple(islice(nodes, max(0, k.vehicles))) for k in fleet.types}
        fleet = replace(fleet, vehicles=vehicles, types=_resized(fleet.types, vehicles), start=None)
    if moved and not {node for nodes in starts.values() for node in nodes} <= set(floor.nodes):
        return fleet, {}
    starts = {k.name: starts[k.name][: k.vehicles] for k in fleet.types if k.name in starts}
    for name, listed in starts.items():
        for node in listed:
            key = ("fleet", "types", name, "start")
            check_node_exists(node, floor.nodes, f"type {shown(name)}, start", key)
    whole = tuple(node for listed in starts.values() for node in listed)
    return (replace(fleet, start=whole), {}) if len(whole) == fleet.vehicles else (fleet, starts)


def with_starts(scenario: Scenario, starts: Starts) -> Scenario:
    """The other vehicles keep their default starts, or take those that have become free."""
    if not starts:
        return scenario
    named: list[str | None] = []
    for kind in scenario.fleet.types:
        nodes = starts.get(kind.name, ())
        named += [*nodes, *[None] * (kind.vehicles - len(nodes))]
    floor, defaults = scenario.layout, scenario.parking.starts
    taken = {n for n in named if n and isinstance(floor, Layout) and not floor.nodes[n].depot}
    pairs = list(zip(named, defaults, strict=True))
    freed = (default for node, default in pairs if node and default not in taken)
    start = [node or (next(freed) if default in taken else default) for node, default in pairs]
    return replace(scenario, fleet=replace(scenario.fleet, start=tuple(start)))


def _resized(types: tuple[VehicleType, ...], vehicles: int) -> tuple[VehicleType, ...]:
    """In proportion, by Adams's method, which leaves no type without a vehicle."""
    check_count(vehicles, "fleet: vehicles", ("fleet", "vehicles"), 1, limits.VEHICLES)
    counts = {kind: 1 for kind in types if kind.vehicles > 0}
    if vehicles < len(counts):
        cause = f"the fleet has {len(counts)} types, so it needs at least as many vehicles."
        raise InputError(f"{cause} To do without a type, give it vehicles: 0.", ("fleet", "types"))
    for _ in range(vehicles - len(counts) if counts else 0):
        counts[max(counts, key=lambda kind: Fraction(kind.vehicles, counts[kind]))] += 1
    return tuple(replace(kind, vehicles=counts.get(kind, kind.vehicles)) for kind in types)
