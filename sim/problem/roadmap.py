"""A scenario's floor as the arrays that kernels read."""

from __future__ import annotations

from typing import NamedTuple

from layouts.layout import LaneKey, Layout, lane_key
from scenarios.scenario import Scenario
from shopweave_base.compiling import Ints, Records, by_reference, inline, record, shared

NONE = -1
NEVER = 1 << 58  # Later than any time, and small enough that a few can be added.

EXIT = record("time", indices="target lane")
# How many vehicles a lane or zone holds, and the opposite lane that a blockage closes with it.
LIMIT = record("capacity twin")
# A vehicle. Its `capacity` is 0 without a battery, and rates are per tick. Charges are planned to
# leave a `margin` for delays, or by the threshold rule `full_below`, which is their yardstick.
# One that drains at rest sets out for a charger `lookahead` ticks before it would have to.
SPEC = record(
    "handling capacity start reserve drive loaded idle charge margin full_below lookahead",
    indices="type",
)
BATTERY_FIELDS = ("capacity", "start", "reserve", "drive", "loaded", "idle", "charge")


class Names(NamedTuple):
    """What the indices of nodes, lanes, places and chargers stand for."""

    nodes: tuple[str, ...]
    lanes: tuple[LaneKey, ...]
    places: tuple[str, ...]
    twins: tuple[LaneKey, ...] = ()  # ways that are lanes of their own, against one of `lanes`
    chargers: tuple[str, ...] = ()

    def lane_resources(self) -> dict[LaneKey, int]:
        """By (from, to)."""
        both = {(b, a): i for i, (a, b) in enumerate(self.lanes, len(self.nodes))}
        return both | {way: i for i, way in enumerate(self.lanes + self.twins, len(self.nodes))}


@by_reference
class Roadmap(NamedTuple):
    """The lanes, and exact distances to the few nodes that vehicles head for.

    The *resources* are the nodes, the lanes, their twins, the zones and the chargers, in turn.
    """

    has_traffic: bool
    has_batteries: bool
    # None without batteries, zones or shared lanes. As that is a type of its own, such a shop gets
    # kernels from which the compiler has removed these rules.
    fleet_rules: bool | None
    nodes: int
    resources: int
    clearance: int
    usual_trip: int  # the mean drive between two places
    first_exit: Ints  # [type, node]
    exits: Records  # the ways out of each node; `lane` is a resource
    is_depot: Ints
    place_node: Ints
    distance: Ints  # [type, to place, from node]
    rest_distance: Ints  # [vehicle, from node], to its nearest resting place
    limits: Records  # [resource]
    zones: Ints  # [resource, i], the zones that it lies in, filled up with NONE
    specs: Records  # [vehicle]
    chargers: Ints  # [vehicle, charger], its place, or NONE if the vehicle cannot use it
    homeward: Ints  # [vehicle, from node], to a charger by way of a resting place
    to_charger: Ints  # [vehicle, charger, from node]; both keep off the bays of others
    hops: Ints  # [vehicle, place or NONE for rest, charger], to the charger nearest to it


@shared
def charger_resource(roadmap: Roadmap, charger: int) -> int:
    return int(roadmap.resources - roadmap.chargers.shape[1] + charger)


@inline
def has_fleet_rules(roadmap: Roadmap) -> bool:
    return roadmap.fleet_rules is not None


def name_roadmap(scenario: Scenario) -> Names:
    """Number the nodes, lanes and places. The first used station is place 0."""
    layout = scenario.layout
    if layout is None:
        return Names(("",), (), ("",))
    lanes, twins = (layout.lanes, layout.twins) if isinstance(layout, Layout) else ((), ())
    stations = [layout.stations[name] for name in scenario.used_stations]
    chargers = tuple(dict.fromkeys(layout.chargers)) if scenario.has_batteries else ()
    return Names(
        tuple(layout.nodes),
        tuple(dict.fromkeys(lane_key(lane.source, lane.target) for lane in lanes)),
        tuple(dict.fromkeys([*stations, *scenario.parking.starts, *chargers])),
        tuple(sorted(way for way in twins if way != lane_key(*way))),
        chargers,
    )
