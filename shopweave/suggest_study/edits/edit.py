"""One change to a floor or its fleet."""

from __future__ import annotations

from typing import NamedTuple

from layouts.layout import LaneKey
from layouts.loading import Floor


class Edit(NamedTuple):
    """`change` says it in words. `lanes` and `nodes` are those to mark in a drawing."""

    change: str
    layout: Floor
    lanes: tuple[LaneKey, ...] = ()
    nodes: tuple[str, ...] = ()
    more_vehicles: int = 0
