"""A fleet's starts and resting places."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Parking:
    """Resting places that let every chromosome decode.

    A vehicle rests in any of `depots` or in its own entry of `bays`. The used stations, `depots`
    and a vehicle's own bay all reach one another without crossing another vehicle's bay.

    `clearing` lists the vehicles that do not start in a resting place. Taken in that order, each
    can drive to one while the later ones stand on their starts and the rest are parked.

    Where lanes are for certain types, all this holds for the part of the floor that a vehicle can
    drive round from its entry of `homes`, which is one of its resting places.
    """

    starts: tuple[str, ...]
    bays: tuple[str | None, ...]
    depots: tuple[str, ...]
    clearing: tuple[int, ...] = ()
    homes: tuple[str, ...] = field(default=(), compare=False)

    def home(self, vehicle: int) -> str:
        return self.homes[vehicle] if self.homes else self.bays[vehicle] or self.depots[0]
