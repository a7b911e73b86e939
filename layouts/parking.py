"""Where vehicles start, and where they rest without standing in anyone's way."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from layouts.layout import LOAD, Layout
from shopweave_base.errors import InputError, quoted, shown

if TYPE_CHECKING:
    from layouts.floor_graph import FloorGraph

MORE_ROOM = "Mark a node as a depot, add bays beside the lanes, or use fewer vehicles."
# Each try walks the whole floor, so on a vast one with no room, trying every node takes hours.
FEWEST_TRIES = 100
SEARCH_EFFORT = 4_000_000  # failed tries × nodes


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

    return Site(layout, FloorGraph.of(layout), stations, chargers)


class Site:
    """The part of a floor that vehicles can drive round, and the nodes that must stay in it."""

    def __init__(
        self,
        layout: Layout,
        graph: FloorGraph,
        stations: Sequence[str],
        chargers: Collection[str] = (),
    ) -> None:
        self.layout, self.graph = layout, graph
        self.stops = list(dict.fromkeys(layout.stations[name] for name in stations))
        self.load = self.stops[0]
        self.hub = "the load station" if stations[0] == LOAD else f"station {shown(stations[0])}"
        times = zip(graph.nodes, graph.times_to_nearest([self.load]).tolist(), strict=True)
        self.to_load = {node: time for node, time in times if time < math.inf}
        self.core = graph.area_of(self.load)
        for name in stations:
            self._check_station(name)
        self.depots = tuple(n for n, node in layout.nodes.items() if node.depot and n in self.core)
        self.essential = {*self.stops, *self.depots, *self.core.intersection(chargers)}

    def _check_station(self, name: str) -> None:
        node = self.layout.stations[name]
        if node in self.core:
            return
        if node in self.to_load:
            cause = f"one-way lanes lead from it to {self.hub}, but none lead there"
        elif self.graph.nearest([self.load], [node], ()):
            cause = f"one-way lanes lead into it, but none lead back to {self.hub}"
        else:
            cause = f"no lanes lead there from {self.hub}, nor back"
        raise InputError(
            f"station {shown(name)} on node {quoted(node)}: {cause}. "
            "Add a lane, make one two-way, or move the station.",
            ("layout", "stations", name),
        )

    def check_starts(self, start: Sequence[str]) -> None:
        first: dict[str, int] = {}
        for index, node in enumerate(start):
            key = ("fleet", "start", index)
            if first.setdefault(node, index) != index and not self.layout.nodes[node].depot:
                raise InputError(
                    f"AGV{first[node] + 1} and AGV{index + 1} both start on {quoted(node)}, which "
                    "holds one vehicle. Start one elsewhere, or make the node a depot.",
                    key,
                )
            if node not in self.to_load:
                raise InputError(
                    f"AGV{index + 1} starts on {quoted(node)}, from which no lanes lead to "
                    f"{self.hub}. Start it elsewhere, or add a lane.",
                    key,
                )

    def objection(self, node: str, bays: list[str], stations: Sequence[str]) -> str | None:
        """Why `node` cannot be taken for good, once `bays` are."""
        if node in self.essential:
            name = next((s for s in stations if self.layout.stations[s] == node), None)
            other = "is a depot" if node in self.depots else "holds a charger that others need"
            return f"holds the station {shown(name)}" if name else other
        if node not in self.core:
            return f"cannot be reached again from {self.hub}"
        if self.graph.serves(self.load, self.essential, [*bays, node]):
            return None
        for name in stations:
            if not self.graph.serves(self.load, {self.load, self.layout.stations[name]}, [node]):
                return f"lies on the only way between {self.hub} and station {shown(name)}"
        return f"leaves no way round it while vehicles rest on {', '.join(map(quoted, bays))}"

    def with_depots(self, vehicles: int, start: Sequence[str] | None) -> Parking:
        """Marked bays serve too: those on which vehicles start, or else those nearer to load."""
        marked = [n for n in start or self.layout.nodes if self.layout.nodes[n].parking]
        if start is None:
            depot = min(self.depots, key=self.to_load.__getitem__)
            nearer = [n for n in marked if n in self.core and self.to_load[n] < self.to_load[depot]]
            bays = self._harmless(sorted(nearer, key=self.to_load.__getitem__), vehicles)
            start = [*bays, *[depot] * (vehicles - len(bays))]
        else:
            bays = self._harmless(marked, vehicles)
        parking = self._settle(start, bays) or self._settle(start, [])
        assert parking is not None  # Every start leads to load, and load to a depot.
        return parking

    def with_bays(self, vehicles: int, start: Sequence[str] | None) -> Parking:
        if vehicles == 1:  # Alone, it is in nobody's way.
            marked = [n for n in self.core if self.layout.nodes[n].parking]
            nearest = min(marked or [self.load], key=lambda node: (self.to_load[node], node))
            home = start[0] if start and start[0] in self.core else nearest
            first = start[0] if start else home
            return Parking((first,), (home,), (), () if first == home else (0,))
        most = 0
        for candidates in self.rankings(start or ()):
            bays = self._harmless(candidates, vehicles)
            most = max(most, len(bays))
            if len(bays) == vehicles and (parking := self._settle(start or bays, bays)):
                return parking
        if most == vehicles:
            cause = "from these starts, the vehicles cannot all reach a bay. Leave out start."
            raise InputError(f"the layout has no depot, and {cause}", ("fleet", "start"))
        room = f"bays were found for only {most}" if most else "no node can be spared as a bay"
        raise InputError(
            f"{vehicles} vehicles cannot all rest out of each other's way: the layout has no depot "
            f"that they can reach and leave, and {room}. {MORE_ROOM}",
            ("fleet", "vehicles"),
        )

    def spare_places(self, parking: Parking, vehicles: int) -> list[str]:
        """Bays that the fleet leaves free, and then the nearest depot."""
        taken = [bay for bay in parking.bays if bay]
        free = [node for node in next(iter(self.rankings(()))) if node not in parking.starts]
        if self.depots:
            free = [node for node in free if self.layout.nodes[node].parking]
        most = len(taken) + vehicles - len(parking.starts)
        bays = [bay for bay in self._harmless([*taken, *free], most) if bay not in taken]
        return bays + sorted(self.depots, key=self.to_load.__getitem__)[:1] * vehicles

    def rankings(self, start: Sequence[str]) -> Iterable[list[str]]:
        """Nodes that could be bays: first by convenience, then so that as many as possible fit."""
        nodes, neighbours = self.layout.nodes, self.graph.neighbours
        busy = self.graph.nodes_between(self.stops)
        candidates = [name for name in nodes if name in self.core]

        def convenience(name: str) -> tuple[bool, bool, bool, float]:
            flanks = len(neighbours[name]) > 1 and not busy.isdisjoint(neighbours[name])
            return not nodes[name].parking, name in busy, flanks, self.to_load[name]

        convenient = sorted(candidates, key=convenience)
        if start:
            yield [*start, *convenient]
        yield convenient
        yield sorted(candidates, key=lambda name: (len(neighbours[name]), -self.to_load[name]))

    def _harmless(self, candidates: Iterable[str], most: int) -> list[str]:
        """The first nodes that can all be taken for good without cutting anything off."""
        bays: list[str] = []
        tries = max(FEWEST_TRIES, SEARCH_EFFORT // len(self.layout.nodes))
        for node in dict.fromkeys(candidates):
            if len(bays) == most or not tries:
                break
            if node in self.essential:
                continue
            if self.graph.serves(self.load, self.essential, [*bays, node]):
                bays.append(node)
            else:
                tries -= 1
        return bays

    def _settle(self, starts: Sequence[str], bays: Sequence[str]) -> Parking | None:
        """Send vehicles to rest, always the nearest first, since nobody stands in its way."""
        own = [node if node in bays else None for node in starts]
        astray = [v for v, node in enumerate(starts) if not own[v] and node not in self.depots]
        clearing = []
        while astray:
            goals = self.depots or [bay for bay in bays if bay not in own]
            parked = [bay for bay in own if bay]
            found = self.graph.nearest([starts[v] for v in astray], goals, parked)
            if found is None:
                return None
            clearing.append(astray.pop(found[0]))
            own[clearing[-1]] = None if self.depots else found[1]
        return Parking(tuple(starts), tuple(own), self.depots, tuple(clearing))
