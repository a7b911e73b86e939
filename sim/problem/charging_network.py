"""The ways between a vehicle's chargers, and how far ahead one that drains at rest must look."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from shopweave_base.compiling import Ints, Record, Records
from sim.problem.roadmap import NEVER, NONE

# A trip can hold the floor for as long as so many top-ups: three tries at charging for it, the
# charges before and after it on a quiet floor, and two for its own drives.
TOP_UPS_A_TRIP = 7


class ChargerWays(NamedTuple):
    """One vehicle's, off the bays that others may hold for good. NEVER where there is none."""

    to_charger: Ints  # [charger, from node]
    from_charger: Ints  # [charger, to place]
    homeward: Ints  # [from node], to a charger by way of a resting place


WaysOf = Callable[[int, Ints, Ints], ChargerWays]  # from a vehicle, its chargers and `place_node`


class Network(NamedTuple):
    """As in a roadmap. It has no rows if no vehicle has a battery."""

    homeward: Ints
    to_charger: Ints
    hops: Ints


def charging_network(
    specs: Records, chargers: Ints, place_node: Ints, nodes: int, ways_of: WaysOf
) -> Network:
    rows, count = len(specs) * bool(specs["capacity"].any()), chargers.shape[1]
    homeward, to_charger = np.zeros((rows, nodes), np.int64), np.full((rows, count, nodes), NEVER)
    hops = np.full((rows, len(place_node) + 1, count), NEVER)
    for vehicle in np.flatnonzero(specs["capacity"]).tolist():
        ways = ways_of(vehicle, chargers[vehicle], place_node)
        homeward[vehicle], to_charger[vehicle] = ways.homeward, ways.to_charger
        hops[vehicle] = _count_hops(specs[vehicle], ways, chargers[vehicle], place_node)
    return Network(homeward, to_charger, hops)


def _count_hops(spec: Record, ways: ChargerWays, places: Ints, place_node: Ints) -> Ints:
    """By [goal, charger], how many charges lie between it and the charger that is nearest the goal.

    The goals are the places, and then rest. `places` are the chargers', or NONE.
    """
    hops = np.full((len(place_node) + 1, len(places)), NEVER)
    usable = np.flatnonzero(places != NONE)
    if len(usable):
        nodes, reach = place_node[places[usable]], spec["capacity"] - spec["reserve"]
        between = ways.to_charger[np.ix_(usable, nodes)].T
        links = between <= (reach // spec["drive"] if spec["drive"] else NEVER - 1)
        counts = np.minimum(dijkstra(links, unweighted=True), NEVER)
        to_goals = np.vstack([ways.from_charger[usable].T, ways.homeward[nodes]])
        nearest = to_goals == to_goals.min(axis=1, keepdims=True)
        hops[:, usable] = np.where(nearest[:, None, :], counts, NEVER).min(axis=2)
    return hops


def lookaheads(
    specs: Records, chargers: Ints, place_node: Ints, homeward: Ints, longest_trip: int
) -> Ints:
    """Time for one trip and to top up all others in turn, but at most half a battery's at rest."""
    usable, ways = specs["capacity"] - specs["reserve"], homeward[:, place_node]
    longest = max(longest_trip, ways[ways < NEVER].max(initial=0))
    filling = -(-usable // np.maximum(1, specs["charge"]))
    top_up = int((2 * longest + filling + specs["handling"]).max())
    rounds = np.where(chargers == NONE, longest, np.take_along_axis(ways, chargers, axis=1))
    spare = np.maximum(0, usable - specs["drive"] * rounds.min(axis=1, initial=longest))
    wanted = min(NEVER, (len(specs) + TOP_UPS_A_TRIP) * top_up)
    lookahead: Ints = np.minimum(wanted, spare // np.maximum(1, 2 * specs["idle"]))
    return lookahead * (specs["idle"] > 0)
