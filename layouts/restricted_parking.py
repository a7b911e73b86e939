"""Starts and resting places on a floor that has zones, or lanes for certain types of vehicle."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from layouts.floor_graph import FloorGraph
from layouts.layout import Layout, Zone
from layouts.parking import FEWEST_TRIES, MORE_ROOM, SEARCH_EFFORT, Parking, Site
from shopweave_base.errors import InputError, quoted, shown


class RestrictedParking:
    """Vehicle by vehicle, a bay that cuts no type off and leaves room to pass each zone.

    `types` and `start` have an entry for each vehicle. Bays keep off `chargers`.
    """

    def __init__(
        self,
        layout: Layout,
        stations: Sequence[str],
        types: Sequence[str],
        start: Sequence[str] | None,
        chargers: Collection[str],
    ) -> None:
        self._layout, self._types, self._start = layout, types, start
        self._zones: Mapping[str, Zone] = layout.zones_limiting(len(types))
        whole = Site(layout, FloorGraph.of(layout), stations)
        if start is not None:
            whole.check_starts(start)
            self._check_zones(start)
        zoned = {node for zone in self._zones.values() for node in zone.nodes}
        self._sites = {name: self._site(name, stations, chargers) for name in dict.fromkeys(types)}
        for site in self._sites.values():
            site.depots = tuple(node for node in site.depots if node not in zoned)
        self._bays: dict[int, str] = {}

    def choose(self) -> Parking:
        vehicles = range(len(self._types))
        sites = [self._sites[name] for name in self._types]
        for vehicle, node in enumerate(self._start or ()):
            if self._layout.nodes[node].parking or not sites[vehicle].depots:
                self._take(vehicle, node)
        for vehicle in vehicles:
            if vehicle not in self._bays:
                self._find_bay(vehicle, sites[vehicle])
        homes = [
            self._bays.get(vehicle) or min(site.depots, key=site.to_load.__getitem__)
            for vehicle, site in enumerate(sites)
        ]
        starts = tuple(self._start or homes)
        depots = tuple(dict.fromkeys(node for site in sites for node in site.depots))
        clearing = tuple(self._clearing(list(starts), homes))
        return Parking(starts, tuple(map(self._bays.get, vehicles)), depots, clearing, tuple(homes))

    def _check_zones(self, start: Sequence[str]) -> None:
        for name, zone in self._zones.items():
            if (inside := sum(node in zone.nodes for node in start)) > zone.capacity:
                cause = (
                    f"{inside} vehicles start in zone {shown(name)}, which holds {zone.capacity}."
                )
                way_out = "Start them elsewhere, or raise its capacity."
                raise InputError(f"{cause} {way_out}", ("layout", "zones", name))

    def _site(self, name: str, stations: Sequence[str], chargers: Collection[str]) -> Site:
        """The part of the floor with the most stations, of those that its starts lead to."""
        lanes = tuple(lane for lane in self._layout.lanes if lane.admits(name))
        floor = replace(self._layout, lanes=lanes)
        graph, left, parts = FloorGraph.of(floor), list(stations), []
        while left:
            part = graph.area_of(floor.stations[left[0]])
            parts.append([station for station in left if floor.stations[station] in part])
            left = [station for station in left if floor.stations[station] not in part]
        starts = {
            n for n, kind in zip(self._start or (), self._types, strict=False) if kind == name
        }
        for served in sorted(parts, key=lambda part: -len({floor.stations[s] for s in part})):
            site = Site(floor, graph, served, chargers)
            if starts <= site.to_load.keys():
                return site
        raise InputError(
            f"the lanes that type {shown(name)} may drive lead to no station from all of its "
            f"starts, {', '.join(map(quoted, sorted(starts)))}. Start it elsewhere, or add the "
            "type to a lane.",
            ("fleet", "types", name),
        )

    def _find_bay(self, vehicle: int, site: Site) -> None:
        """Beside a depot, only a marked bay that is nearer to load is worth having."""
        candidates = [node for ranking in site.rankings(()) for node in ranking]
        if site.depots:
            nearest = min(site.to_load[depot] for depot in site.depots)
            marked = (n for n in candidates if self._layout.nodes[n].parking and not self._start)
            candidates = [node for node in marked if site.to_load[node] < nearest]
        tries = max(FEWEST_TRIES, SEARCH_EFFORT // len(self._layout.nodes) // len(self._types))
        if any(self._take(vehicle, node) for node in list(dict.fromkeys(candidates))[:tries]):
            return
        if not site.depots and len(self._types) == 1:  # Alone, it is in nobody's way.
            self._bays[vehicle] = site.load
        elif not site.depots:
            kind = self._types[vehicle] and f", of type {shown(self._types[vehicle])},"
            zones = ", ".join(map(shown, self._zones))
            limit = (
                zones and f" Vehicles may not fill a zone for good, nor use its depots: {zones}."
            )
            raise InputError(
                f"AGV{vehicle + 1}{kind} has nowhere to rest: it can reach and leave no depot, "
                f"and no node can be spared as its bay.{limit} {MORE_ROOM}",
                ("layout", "zones") if zones else ("fleet", "types", self._types[vehicle]),
            )

    def _take(self, vehicle: int, node: str) -> bool:
        """Make `node` the vehicle's bay, if that does no harm."""
        bays = {**self._bays, vehicle: node}
        taken = list(bays.values())
        if node in self._bays.values() or self._full_zones(taken):
            return False
        for name, site in self._sites.items():
            own = [bay for each, bay in bays.items() if self._types[each] == name]
            if node in site.essential:
                return False
            if not site.graph.serves(site.load, site.essential, taken, own):
                return False
        self._bays = bays
        return True

    def _full_zones(self, standing: Sequence[str]) -> list[str]:
        """The nodes of the zones that these vehicles fill."""
        counts = Counter(standing)
        return [
            node
            for zone in self._zones.values()
            if sum(counts[each] for each in zone.nodes) >= zone.capacity
            for node in zone.nodes
        ]

    def _clearing(self, places: list[str], homes: Sequence[str]) -> Iterator[int]:
        """An order in which those that do not start in a resting place can drive to one."""
        sites = [self._sites[name] for name in self._types]
        astray = [v for v, n in enumerate(places) if n != homes[v] and n not in sites[v].depots]

        def has_way(vehicle: int) -> bool:
            here, others = places[vehicle], places[:vehicle] + places[vehicle + 1 :]
            taken = [node for node in others if not self._layout.nodes[node].depot]
            taken += self._full_zones(others)
            taken += [bay for bay in self._bays.values() if bay not in (homes[vehicle], here)]
            return bool(sites[vehicle].graph.nearest([here], [homes[vehicle]], taken))

        while astray:
            if (vehicle := next(filter(has_way, astray), None)) is None:
                names = ", ".join(f"AGV{vehicle + 1}" for vehicle in astray)
                cause = f"from these starts, {names} cannot get past the others to a resting place."
                raise InputError(f"{cause} Start them in depots or bays.", ("fleet", "start"))
            astray.remove(vehicle)
            places[vehicle] = homes[vehicle]
            yield vehicle
