"""Where vehicles start, and where they rest without standing in anyone's way."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from layouts.layout import Layout


@dataclass(frozen=True)
class Parking:
    """Resting places that let every chromosome decode.

    A vehicle rests in any of `depots` or in its own entry of `bays`. The used stations, `depots`
    and a vehicle's own bay all reach one another without crossing another vehicle's bay.

    `clearing` lists the vehicles that do not start in a resting place. Taken in that order, each
    can drive to one while the later ones stand on their starts and the rest are parked.
    """

    starts: tuple[str, ...]
    bays: tuple[str | None, ...]
    depots: tuple[str, ...]
    clearing: tuple[int, ...] = ()


def choose_parking(
    layout: Layout, stations: Sequence[str], vehicles: int, start: Sequence[str] | None
) -> Parking:
    """Find starts and resting places for a fleet that serves `stations`, load first."""
    raise NotImplementedError
