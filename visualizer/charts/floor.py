"""The floor from above, with its lanes coloured by a figure such as traffic or delay."""

from __future__ import annotations

import cmath
import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from numpy.typing import NDArray

from layouts.layout import LaneKey
from scenarios.scenario import Scenario
from visualizer.charts.lettering import SMALL, shorten, width
from visualizer.charts.sheet import RULE, WIDTH, Sheet, Tip, box, house_style
from visualizer.floor_map import FloorMap
from visualizer.palette import CHARGING, INK, MUTED, PAPER, SLOW, ZONE, Key, blend
from visualizer.times import TimeFormat

BLUES = ("#BBD4EA", "#86B2D8", "#538DC0", "#2A66A0", "#123F6D")
REDS = ("#F8D9A0", "#F3AE66", "#E67C45", "#C8432F", "#861B22")
CHANGED = "#E67C45"
UNUSED = "#DDE2E7"
RESTING = Key("Depot or bay", "#A9C4B5", "o")
CHARGER = Key("Charger", CHARGING, "P")
ZONED = Key("Zone", blend(ZONE, PAPER, 0.7))
MARGIN = 70 + 36j
TALLEST = 520
LONGEST_LANE = 130
MOST_SIGNS = 120
Points = NDArray[np.complex128]
GAPS = (9, 18, 30, 46)
# Above first, then below, the sides and the corners.
WAYS = tuple(cmath.rect(1, math.tau * eighth / 8) for eighth in (2, 6, 0, 4, 1, 3, 7, 5))


class Heat(NamedTuple):
    """A figure for some lanes. `none` is what the legend says of the others."""

    name: str
    lanes: Mapping[LaneKey, float]
    none: str
    colours: Sequence[str]


@house_style()
def floor_chart(
    scenario: Scenario,
    heat: Heat,
    *,
    waiting: Mapping[str, float] | None = None,
    flagged: tuple[Key, Collection[LaneKey]] | None = None,
    named: Iterable[str] = (),
) -> str:
    """Circles show `waiting`, a mark is put on `flagged` lanes, and `named` nodes get a label."""
    floor = FloorMap(scenario.layout, filter(None, scenario.parking.bays))
    shades, keys = _shades(heat)
    if len(shades) < len(floor.lanes) and not floor.is_matrix:
        keys.append(Key(heat.none, UNUSED))
    keys += [Key("Station", INK, "s")]
    keys += [RESTING] * bool(floor.depots | floor.bays)
    keys += [CHARGER] * bool(floor.chargers) + [ZONED] * bool(floor.zones)
    keys += [Key("Time waited", SLOW, "o")] * bool(waiting)
    keys += [flagged[0]] if flagged and flagged[1] else []
    plan = _FloorChart(floor, f"{heat.name} by lane", keys)
    plan.zones()
    plan.lanes(heat, shades)
    plan.resting_places()
    if waiting:
        plan.waiting(waiting, TimeFormat.of(scenario, max(waiting.values())))
    if flagged and flagged[1]:
        key, lanes = flagged
        middles = [(plan.point[a] + plan.point[b]) / 2 for a, b in lanes]
        tips = [f"{a} – {b}\n{key.label}" for a, b in lanes]
        plan.dots(middles, key, min(70, max(24, plan.spacing**2 / 8)), tips)
    plan.stations(scenario.used_stations, named)
    plan.chargers()
    return plan.sheet.svg()


@house_style()
def change_chart(
    scenario: Scenario, label: str, lanes: Collection[LaneKey], nodes: Collection[str]
) -> str:
    """The floor with some lanes and nodes picked out and named."""
    floor = FloorMap(scenario.layout, filter(None, scenario.parking.bays))
    keys = [Key(label, CHANGED)] * bool(lanes or nodes) + [Key("Station", INK, "s")]
    plan = _FloorChart(floor, label, keys + [RESTING] * bool(floor.depots | floor.bays))
    plan.lanes(Heat(label, dict.fromkeys(lanes, 1), "", [CHANGED] * 3), dict.fromkeys(lanes, 2))
    plan.resting_places()
    plan.dots([plan.point[node] for node in nodes], Key(label, CHANGED, "o"), 300, nodes)
    plan.stations(scenario.used_stations, [*nodes, *(node for lane in lanes for node in lane)])
    return plan.sheet.svg()


def _shades(heat: Heat) -> tuple[dict[LaneKey, int], list[Key]]:
    """Each lane's place among the colours, which split the range evenly, and their legend."""
    values = {lane: value for lane, value in heat.lanes.items() if value > 0}
    top, count = max(values.values(), default=0), len(heat.colours)
    shades = {lane: min(count - 1, int(count * v / top - 1e-9)) for lane, v in values.items()}
    keys = []
    for shade in sorted(set(shades.values())):
        own = [value for lane, value in values.items() if shades[lane] == shade]
        ends = dict.fromkeys(map(_brief, (min(own), max(own))))
        keys.append(Key(" to ".join(ends), heat.colours[shade]))
    return shades, [Key(f"{heat.name}:", PAPER, ""), *keys] if keys else []


def _brief(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"


class _FloorChart:
    """A floor scaled to a sheet."""

    def __init__(self, floor: FloorMap, title: str, keys: Sequence[Key]) -> None:
        scale = min(
            (WIDTH - 2 * MARGIN.real) / (floor.size.real or 1e-9),
            (TALLEST - 2 * MARGIN.imag) / (floor.size.imag or 1e-9),
            (2 if floor.is_matrix else 1) * LONGEST_LANE / floor.spacing,
        )
        self.floor, self.spacing = floor, floor.spacing * scale
        self.size = complex(WIDTH, floor.size.imag * scale + 2 * MARGIN.imag)
        self.point = {
            name: ((point - floor.centre) * scale).conjugate() + self.size / 2
            for name, point in floor.point.items()
        }
        self.sheet = Sheet(title, self.size.imag, keys)
        self.axes = self.sheet.axes(0, 0, 0)
        self.axes.set(xlim=(0, WIDTH), ylim=(0, self.size.imag))
        self.axes.set_axis_off()
        self.radii: dict[str, float] = {}
        self.stroke = 2.0 if floor.is_matrix else min(4.0, max(1.0, self.spacing / 7))
        self.tails, self.heads = (
            np.array([self.point[lane[end]] for lane in floor.lanes], complex) for end in (0, 1)
        )

    def lanes(self, heat: Heat, shades: Mapping[LaneKey, int]) -> None:
        if not self.floor.is_matrix:
            self._strokes(self.tails, self.heads, color=UNUSED, lw=self.stroke)
        order = sorted(shades, key=lambda lane: heat.lanes[lane])
        tips = (Tip(f"{a} – {b}\n{heat.name}: {_brief(heat.lanes[a, b])}") for a, b in order)
        thick = max(1.8, self.stroke)
        lines = LineCollection(
            [_xy(np.array([self.point[a], self.point[b]])) for a, b in order],
            colors=[heat.colours[shades[lane]] for lane in order],
            linewidths=[thick * (1 + shades[lane] / 4) for lane in order],
            capstyle="round",
            urls=self.sheet.explain(tips),
        )
        self.axes.add_collection(lines, autolim=False)
        arrows = self.floor.one_way & (abs(self.heads - self.tails) > 24)
        tails, heads = self.tails[arrows], self.heads[arrows]
        way = (heads - tails) / abs(heads - tails)
        tip = tails + 0.68 * (heads - tails)
        corners = np.stack(
            [tip + way * corner * self.stroke / 4 for corner in (7, -5 + 6j, -5 - 6j)], axis=1
        )
        shapes = PolyCollection(list(_xy(corners)), fc=MUTED, ec=PAPER, lw=1, zorder=2)
        self.axes.add_collection(shapes, autolim=False)
        if self.spacing > 40:
            self.dots(list(self.point.values()), Key("", RULE, "o"), 36, list(self.point))

    def zones(self) -> None:
        """Under everything else. A lone node is a stroke of hardly any length."""
        if ends := [*self.floor.zone_lanes, *((node, node) for node in self.floor.zone_nodes)]:
            tails, heads = np.array([(self.point[a], self.point[b] + 0.01) for a, b in ends]).T
            self._strokes(tails, heads, color=ZONED.colour, lw=5 * self.stroke, zorder=-1)

    def chargers(self) -> None:
        """Beside the node, which may hold a station too."""
        if nodes := sorted(self.floor.chargers):
            tips = [f"{node}\nCharger" for node in nodes]
            self.dots([self.point[node] + 9 + 9j for node in nodes], CHARGER, 110, tips)

    def resting_places(self) -> None:
        nodes = sorted(self.floor.depots | self.floor.bays)
        tips = [f"{node}\n{'Depot' if node in self.floor.depots else 'Bay'}" for node in nodes]
        area = min(620, max(16, self.spacing**2 / 8))
        self.radii |= dict.fromkeys(nodes, area**0.5 / 2)
        self.dots([self.point[node] for node in nodes], RESTING, area, tips)

    def waiting(self, times: Mapping[str, float], written: TimeFormat) -> None:
        largest = min(1500, max(260, self.spacing**2 / 3)) / max(times.values())
        xs, ys = _xy(np.array([self.point[node] for node in times])).T
        areas = [time * largest for time in times.values()]
        circles = self.axes.scatter(xs, ys, areas, fc=f"{SLOW}55", ec=SLOW, lw=0.8, zorder=3)
        self.radii |= {node: area**0.5 / 2 for node, area in zip(times, areas, strict=True)}
        tips = (Tip(f"{node}\nWaiting: {written.length(time)}") for node, time in times.items())
        circles.set_urls(self.sheet.explain(tips))

    def stations(self, used: Iterable[str], named: Iterable[str]) -> None:
        """Only those in use, as a plant's file may have hundreds."""
        stations: dict[str, str] = {}
        for name in used:
            node = self.floor.stations[name]
            stations[node] = f"{stations[node]}, {name}" if node in stations else name
        tips = [f"{names}\nat node {node}" for node, names in stations.items()]
        area = 70 if self.spacing > 30 else 36
        self.dots([self.point[node] for node in stations], Key("", INK, "s"), area, tips)
        labels = dict(stations)
        for node in named:
            labels[node] = (
                node if stations.get(node, node) == node else f"{stations[node]} ({node})"
            )
        texts = {node: shorten(labels[node], 170, SMALL) for node in list(labels)[:MOST_SIGNS]}
        signs = [
            _Sign(self.point[node], self.radii.get(node, 0), complex(width(text, SMALL) + 6, 16))
            for node, text in texts.items()
        ]
        along = np.linspace(0, 1, max(2, int(self.spacing / 3)))[:, None]
        clutter = (self.tails + along * (self.heads - self.tails)).ravel()
        sites = _site_signs(signs, clutter if self.spacing > 20 else clutter[:0], self.size)
        plates, leaders = [], []
        for (node, text), (point, _, extent), site in zip(texts.items(), signs, sites, strict=True):
            if site is not None:
                half = extent.real / 2
                plates.append(box(site.real - half, site.real + half, site.imag, extent.imag - 1))
                leaders.append((point, site))
                colour = INK if node in stations else MUTED
                self.sheet.write(site.real, site.imag, text, SMALL, ha="center", color=colour)
        if leaders:
            self._strokes(*np.array(leaders).T, color=MUTED, lw=0.6, zorder=2.5)
        shapes = PolyCollection(plates, fc=PAPER, ec=UNUSED, lw=0.6, zorder=5)
        self.axes.add_collection(shapes, autolim=False)

    def dots(self, points: Sequence[complex], key: Key, area: float, tips: Iterable[str]) -> None:
        xs, ys = _xy(np.array(points, complex)).T
        dots = self.axes.scatter(xs, ys, area, key.colour, marker=key.mark, zorder=3)
        dots.set(edgecolor=PAPER, linewidth=0.8, urls=self.sheet.explain(map(Tip, tips)))

    def _strokes(self, tails: Points, heads: Points, **style: Any) -> None:
        """As one broken line, which is far quicker than thousands of lines."""
        line = np.stack([tails, heads, np.full(len(tails), complex(np.nan, np.nan))], 1).ravel()
        self.axes.plot(line.real, line.imag, **{"zorder": 0, "solid_capstyle": "round", **style})


def _xy(points: Points) -> Any:
    return np.stack([points.real, points.imag], axis=-1)


class _Sign(NamedTuple):
    """A label of some `extent`, for a mark of some `radius` at a `point`."""

    point: complex
    radius: float
    extent: complex


def _site_signs(signs: Sequence[_Sign], clutter: Points, size: complex) -> Iterator[complex | None]:
    """The middle of each sign, or None where the sheet has no room.

    No sign covers a point, and each covers as little `clutter` as it can.
    """
    middles = np.array([sign.point for sign in signs], complex)
    extents = np.array([max(12, 1.5 * sign.radius) * (1 + 1j) for sign in signs])
    for point, radius, extent in signs:
        near = clutter[abs(clutter - point) < extent.real + GAPS[-1]]
        options = []
        for gap in GAPS:
            for way in WAYS:
                side = complex(round(way.real) * extent.real, round(way.imag) * extent.imag) / 2
                middle = point + (gap + max(0, radius - 5)) * way + side
                inside = _within(np.array([middle - size / 2]), size - extent).all()
                if inside and not _within(middles - middle, extents + extent).any():
                    options.append((_within(near - middle, extent).sum() + gap / 2, middle))
        best = min(options, key=lambda option: option[0])[1] if options else None
        if best is not None:
            middles, extents = np.append(middles, best), np.append(extents, extent)
        yield best


def _within(offsets: Points, extents: Points | complex) -> NDArray[np.bool_]:
    return (2 * abs(offsets.real) < extents.real) & (2 * abs(offsets.imag) < extents.imag)
