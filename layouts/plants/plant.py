"""What a fleet manager's file holds, gathered piece by piece and then made into a layout."""

from __future__ import annotations

import math
import warnings
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from layouts.layout import Lane, LaneKey, Layout, Node, Zone, check_node_exists, lane_key
from shopweave_base import limits
from shopweave_base.errors import InputError, InputWarning, quoted, shown
from shopweave_base.limits import require_at_most
from shopweave_base.values import check_number, plain_number, read_number

MOST_NAMED = 3
_SMALLER = "Export only the part of the plant that vehicles use."


def measure(value: object, what: str, least: float = -limits.NUMBER) -> float | None:
    """A number that may be text, or None for the ways in which exporters say "not given"."""
    if value is None or str(value).strip().casefold() in ("", "none", "null"):
        return None
    try:
        number = read_number(value if isinstance(value, str) else repr(value))
    except InputError as error:
        raise InputError(f"{what}: {error.message}") from None
    check_number(number, what, (), least=least)
    return number


def is_true(value: object) -> bool:
    return str(value).strip().casefold() in ("true", "1")


def tidy(metres: float) -> float:
    """Without the noise of binary arithmetic, which rounding up would turn into a whole tick."""
    return plain_number(round(metres, 6))


class Plant:
    """Nodes, one-way drives between them, stations, and what of the file is not honoured."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.nodes: dict[str, Node] = {}
        self.drives: dict[Lane, None] = {}
        self.two_way: set[LaneKey] = set()
        self.zones: dict[str, Zone] = {}
        self.stations: dict[str, list[str]] = {}
        self.notes: dict[str, dict[str, None]] = {}

    def add_node(self, name: str, node: Node) -> None:
        # A node on the border of two areas may be listed in both.
        if self.nodes.setdefault(name, node) != node:
            raise InputError("another node has this name. Rename one.")
        require_at_most(len(self.nodes), limits.NODES, "nodes", _SMALLER)

    def require(self, nodes: Iterable[str]) -> None:
        for name in nodes:
            check_node_exists(name, self.nodes, "", ())

    def add_drive(
        self,
        source: str,
        target: str,
        metres: float,
        speed: float | None,
        types: tuple[str, ...] | None = None,
    ) -> None:
        if source != target:  # Turning on the spot leads nowhere.
            lane = Lane(
                source, target, length=tidy(metres), max_speed=speed, one_way=True, types=types
            )
            self.drives[lane] = None

    def add_way_back(self, source: str, target: str, metres: float, speed: float | None) -> None:
        """On the same path, so that it is no twin of the way there."""
        self.two_way.add(lane_key(source, target))
        self.add_drive(target, source, metres, speed)

    def add_station(self, name: str, nodes: list[str]) -> None:
        self.require(nodes)
        if not nodes:
            self.note("stations that are attached to no node are left out", name)
        elif self.stations.setdefault(name, nodes) != nodes:
            raise InputError("another station has this name. Rename one.")

    def note(self, what: str, culprit: str) -> None:
        """Remember something that is not honoured, for one warning that covers its whole kind."""
        self.notes.setdefault(what, {})[culprit] = None

    def spread(self, levels: Iterable[list[str]]) -> None:
        """Draw levels that would cover each other side by side. Lengths are already taken."""
        left = bottom = math.inf
        right = top = -math.inf
        for names in filter(None, levels):
            xs = [self.nodes[name].x or 0 for name in names]
            ys = [self.nodes[name].y or 0 for name in names]
            covers = min(xs) <= right and max(xs) >= left and min(ys) <= top and max(ys) >= bottom
            shift = right - min(xs) + max(2, (max(xs) - min(xs)) / 4) if covers else 0
            for name, x in zip(names, xs, strict=True):
                self.nodes[name] = replace(self.nodes[name], x=tidy(x + shift))
            left, right = min(left, min(xs) + shift), max(right, max(xs) + shift)
            bottom, top = min(bottom, *ys), max(top, *ys)

    def layout(self, name: str) -> Layout:
        if not self.nodes:
            raise InputError("the plant has no nodes. Export it again, with its driving course.")
        lanes = self._lanes()
        paired = frozenset(lane_key(*lane.ways[0]) for lane in lanes if not lane.one_way)
        layout = Layout(
            self.nodes, lanes, name=name, zones=self.zones, paired=paired - self.two_way
        )
        layout = replace(layout, stations=self._stops(layout))
        for what, culprits in self.notes.items():
            named = ", ".join(map(quoted, list(culprits)[:MOST_NAMED]))
            more = f" and {len(culprits) - MOST_NAMED:,} more" * (len(culprits) > MOST_NAMED)
            warnings.warn(f"{self.path}: {what}: {named}{more}.", InputWarning, stacklevel=2)
        return layout

    def _lanes(self) -> tuple[Lane, ...]:
        """Two opposite drives that are alike make one two-way lane."""
        lanes: dict[Lane, Lane] = {}
        for drive in self.drives:
            opposite = replace(drive, source=drive.target, target=drive.source)
            if opposite in lanes:
                lanes[opposite] = replace(opposite, one_way=False)
            else:
                lanes[drive] = drive
        return tuple(lanes.values())

    def _stops(self, layout: Layout) -> dict[str, str]:
        """Of a station's nodes, the first in the largest area that vehicles can drive round."""
        stops = {name: nodes[0] for name, nodes in self.stations.items()}
        several = {name: nodes for name, nodes in self.stations.items() if len(set(nodes)) > 1}
        if several:
            from layouts.floor_graph import FloorGraph

            areas = FloorGraph.of(layout).areas.tolist()
            members = Counter(areas)
            size = {node: members[area] for node, area in zip(layout.nodes, areas, strict=True)}
            for name, nodes in several.items():
                stops[name] = max(nodes, key=size.__getitem__)
                what = "stations with several nodes are served at one, unless you name another"
                self.note(what, f"{shown(name)} at {stops[name]}")
        return stops
