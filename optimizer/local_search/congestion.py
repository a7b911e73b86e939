"""What a routed plan shows of a shop: how much its fleet and its traffic hold the work up."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import Ints
from sim.planning.plan import Plan
from sim.planning.planner import Planner
from sim.problem.roadmap import NONE
from sim.problem.shop import transport_places


class Congestion(NamedTuple):
    """Times are a transport's mean, in ticks."""

    load: float = 0.0  # the share of the fleet's time that it would work, were there no traffic
    loss: float = 0.0  # the share by which traffic lengthens the makespan
    approach: float = 0.0  # the empty trip
    trip: float = 0.0  # the loaded drive, with its delay
    delay: float = 0.0  # what other vehicles cost it
    stretch: float = 1.0  # by this factor they lengthen the driving
    steps: int = 0  # of all vehicles
    charging: float = 0.0  # the ticks on a charger that a tick of driving costs


def can_be_delayed(planner: Planner) -> bool:
    """A wait for a charge is to the annealing what traffic is: only the planner knows it."""
    return planner.roadmap.has_traffic or planner.roadmap.has_batteries


def working_fleet(planner: Planner) -> int:
    """The number of vehicles, or 0 where there is nothing to carry."""
    return len(planner.opening.vehicles) if len(planner.shop.source) else 0


def measure(planner: Planner, plan: Plan) -> Congestion:
    shop, situation = planner.shop, planner.opening
    order, machines, vehicles = plan.chromosome
    tasks = order[(order >= shop.operations) & (plan.start[order] != NONE)]
    if len(tasks) == 0:
        return Congestion()
    tasks = tasks[vehicles[tasks - shop.operations].argsort(kind="stable")]
    trips = tasks - shop.operations
    source, carrier = shop.source[trips], vehicles[trips]
    pickup, drop = (places[trips] for places in transport_places(shop, machines))
    first, state = np.diff(carrier, prepend=NONE) != 0, situation.vehicles[carrier]
    distance, node = planner.roadmap.distance, planner.roadmap.place_node
    kind, handling = (planner.roadmap.specs[field][carrier] for field in ("type", "handling"))
    setting_out = distance[kind, pickup, state["node"]]
    approach = np.where(first, setting_out, distance[kind, pickup, node[np.roll(drop, 1)]])
    free = np.where(first, state["ready"], np.roll(plan.finish[tasks], 1))
    ready = np.where(source == NONE, shop.release[tasks], (plan.finish + shop.wait)[source])
    loaded = distance[kind, drop, node[pickup]]
    unhindered = np.maximum(ready, free + approach) + loaded + 2 * handling
    lost = max(0, int((plan.finish[tasks] - unhindered).sum()))
    driving, makespan = int((approach + loaded).sum()), int(plan.finish.max())
    span = max(1, planner.estimate(plan.chromosome).makespan - situation.now)
    return Congestion(
        load=(driving + 2 * int(handling.sum())) / (span * len(situation.vehicles)),
        loss=max(0, (makespan - situation.now) / span - 1),
        approach=float(approach.mean()),
        trip=float(loaded.mean()) + lost / len(tasks),
        delay=lost / len(tasks),
        stretch=1 + lost / max(1, driving),
        steps=len(plan.steps),
        charging=_charging(planner, carrier, approach, loaded) / max(1, driving),
    )


def _charging(planner: Planner, carrier: Ints, empty: Ints, loaded: Ints) -> float:
    """The ticks that the vehicles must charge for these trips, beyond what they start with."""
    specs, levels = planner.roadmap.specs, planner.opening.vehicles["level"]
    drawn = empty * specs["drive"][carrier].astype(float) + loaded * specs["loaded"][carrier]
    lacking = np.bincount(carrier, drawn, len(specs)) - (levels - specs["reserve"])
    return float((lacking.clip(0) / specs["charge"].clip(1)).sum())
