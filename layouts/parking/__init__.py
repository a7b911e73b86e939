"""Where vehicles start, and where they rest without standing in anyone's way."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING

from layouts.layout import Layout
from layouts.parking.places import Parking
from shopweave_base.errors import quoted

if TYPE_CHECKING:
    from layouts.parking.site import Site

__all__ = ["Parking", "choose_parking", "explain_starts", "extend_starts"]


def choose_parking(
    layout: Layout,
    stations: Sequence[str],
    vehicles: int,
    start: Sequence[str] | None,
    chargers: Collection[str] = (),
) -> Parking:
    """Starts and resting places near the first of `stations`, which leave `chargers` to all."""
    site = _site(layout, stations, chargers)
    if start is not None:
        site.check_starts(start)
    if site.depots:
        return site.with_depots(vehicles, start)
    return site.with_bays(vehicles, start)


def extend_starts(
    layout: Layout, stations: Sequence[str], parking: Parking, vehicles: int
) -> tuple[str, ...]:
    """The starts of `parking`, and one for each further vehicle, as far as there is room."""
    site = _site(layout, stations, layout.chargers)
    return (*parking.starts, *site.spare_places(parking, vehicles))[:vehicles]


def explain_starts(layout: Layout, stations: Sequence[str], start: Sequence[str]) -> Iterator[str]:
    """Why a vehicle cannot rest on its start, for each start that is no bay beside the earlier."""
    site = _site(layout, stations, layout.chargers)
    bays: list[str] = []
    for node in start:
        if reason := site.objection(node, bays, stations):
            yield f"{quoted(node)} {reason}"
        else:
            bays.append(node)


def _site(layout: Layout, stations: Sequence[str], chargers: Collection[str]) -> Site:
    from layouts.floor_graph import FloorGraph  # scipy is slow to load
    from layouts.parking.site import Site

    return Site(layout, FloorGraph.of(layout), stations, chargers)
