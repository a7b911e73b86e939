"""The router finds the drop time that a tick-by-tick search of all states finds."""

from dataclasses import replace
from itertools import count, pairwise
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.random_shops import LANE_FLOORS, random_chromosome, random_shop
from sim.planning.plan import KIND, SUBJECT, TIME
from sim.planning.routing.reservations import ARRIVE, ENTER, UNLOAD
from sim.problem.roadmap import NONE
from sim.running.processes.state import split
from sim.running.simulator import Simulator

FOR_EVER = 10**9


class Others:
    """Where the other vehicles are, tick by tick."""

    def __init__(self, simulator, routes, vehicle):
        scenario, self.stays, self.drives = simulator.scenario, [], []
        self.gap, self.nodes = scenario.clearance_ticks, scenario.layout.nodes
        for other, steps in enumerate(routes):
            if other == vehicle:
                continue
            visits = [(scenario.parking.starts[other], 0)]
            visits += [
                (simulator.names.nodes[s[SUBJECT]], s[TIME]) for s in steps if s[KIND] == ARRIVE
            ]
            departs = [s[TIME] for s in steps if s[KIND] == ENTER] + [FOR_EVER]
            self.stays += [(*visit, depart) for visit, depart in zip(visits, departs, strict=True)]
            for ((a, _), (b, arrive)), depart in zip(pairwise(visits), departs, strict=False):
                self.drives.append(({a, b}, depart, arrive))
        self.quiet = max([0, *(stay[1] for stay in self.stays)]) + self.gap

    def node_free(self, node, first, last):
        return self.nodes[node].depot or all(
            last + self.gap <= arrive or depart + self.gap <= first
            for place, arrive, depart in self.stays
            if place == node
        )

    def lane_free(self, ends, enter, leave):
        return all(leave <= a or b <= enter for lane, a, b in self.drives if lane == ends)


def earliest_drop(scenario, others, vehicle, start, pickup, drop, ready):
    """Try every move at every tick. A state is (node, loaded, time of the drop or None)."""
    rests = {*scenario.parking.depots, scenario.parking.bays[vehicle]}
    handling, (node, begin) = scenario.fleet.handling_time, start
    horizon = max(begin, ready, others.quiet) + 3 * sum(scenario.drive_ticks.values()) + 9
    reached, best = {begin: {(node, False, None)}}, FOR_EVER
    for time in count(begin):
        states, seen = list(reached.pop(time, ())), set()
        while states:
            node, loaded, dropped = state = states.pop()
            if state in seen or (time if dropped is None else dropped) >= best:
                continue
            seen.add(state)
            if dropped is not None and node in rests and others.node_free(node, time, FOR_EVER):
                best = dropped
            moves = [(1, state)]
            if dropped is None and node == pickup and not loaded and time >= ready:
                moves.append((handling, (node, True, None)))
            if loaded and node == drop:
                moves.append((handling, (node, False, time + handling)))
            moves = [(t, s) for t, s in moves if others.node_free(node, time, time + t)]
            for (a, b), t in scenario.drive_ticks.items():
                if a == node and others.lane_free({a, b}, time, time + t):
                    moves += [(t, (b, loaded, dropped))] * others.node_free(b, time + t, time + t)
            for t, following in moves:
                states.append(following) if t == 0 else reached.setdefault(time + t, set()).add(
                    following
                )
        if time > horizon or not reached:
            return best
    return None


@settings(max_examples=30)
@given(st.integers(0, 2**32), st.sampled_from(LANE_FLOORS))
def test_every_trip_drops_as_early_as_brute_force_can(seed, floor):
    rng = Random(seed)
    scenario = random_shop(rng, floor)
    simulator = Simulator(replace(scenario, jobs=scenario.jobs[:3]))
    scenario, shop, names = simulator.scenario, simulator.shop, simulator.names
    plan = simulator.planner.plan(random_chromosome(rng, shop))
    order, machines, vehicles = plan.chromosome
    for position, task in enumerate(order):
        if task < shop.operations or plan.start[task] == NONE:
            continue
        transport = task - shop.operations
        vehicle, source, target = (
            vehicles[transport],
            shop.source[transport],
            shop.target[transport],
        )
        so_far = simulator.planner.plan(plan.chromosome._replace(order=order[:position]))
        routes = split(so_far.first_step, so_far.steps.tolist())
        start = node, _ = scenario.parking.starts[vehicle], 0
        for step in routes[vehicle]:
            node = names.nodes[step[SUBJECT]] if step[KIND] == ARRIVE else node
            start = (node, step[TIME] + shop.handling) if step[KIND] == UNLOAD else start
        pickup = (
            shop.origin[task - shop.operations]
            if source == NONE
            else shop.machine_place[machines[source]]
        )
        drop = (
            shop.destination[task - shop.operations]
            if target == NONE
            else shop.machine_place[machines[target]]
        )
        ready = shop.release[task] if source == NONE else plan.finish[source]
        others = Others(simulator, routes, vehicle)
        trip = (start, names.places[pickup], names.places[drop], ready)
        assert plan.finish[task] == earliest_drop(scenario, others, vehicle, *trip)
