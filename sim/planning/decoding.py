"""The walk along a chromosome that gives every task its time."""

from __future__ import annotations

from shopweave_base.compiling import Ints, as_index, inline, inner, kernel
from sim.planning.charging.policy import (
    batteries_at,
    book_on_battery,
    charge_on_the_way_out,
    last_until,
    top_up_all,
)
from sim.planning.routing.labels import APPROACH, CARRY, UNLIMITED
from sim.planning.routing.trips import (
    Floor,
    Transport,
    book_transport,
    park,
    place_vehicles,
    rest_until,
    resting_node,
)
from sim.planning.situation import Situation
from sim.planning.workspace import Timetable, Traffic
from sim.problem.chromosome import NEAREST, Chromosome
from sim.problem.roadmap import NEVER, NONE, Roadmap, charger_resource, has_fleet_rules
from sim.problem.score import FLAT, with_energy
from sim.problem.shop import Shop, can_carry, drop_place, pickup_place
from sim.problem.timing import operation_times, ready_time, setup_time

# The objective and the makespan, then two tie-breakers that recovery uses to keep slack: the sum
# of the tasks' ends, and the sum of the times at which the vehicles come to rest.
Cost = tuple[int, int, int, int]
FAILED = (NEVER, NEVER, NEVER, NEVER)


@kernel
def decode(
    shop: Shop,
    roadmap: Roadmap,
    situation: Situation,
    chromosome: Chromosome,
    timetable: Timetable,
    traffic: Traffic,
    with_routes: bool,
) -> Cost:
    """Plan the tasks in the chromosome's order; without routes, as if there were no traffic.

    From the opening situation this fails only if the tables overflow. In the middle of a run,
    a vehicle can also be boxed in, or the order can contradict work that has begun.

    Of a plan that runs flat, the better attempt is left in the tables. The order in which vehicles
    clear their starts is chosen by it, and so even valid plans depend on that.
    """
    tally, first = traffic.tally[0], FAILED
    for attempt in range(3):  # as it comes, cautiously, and as it came if that was no worse
        tally.cautious = attempt == 1
        found = _walk(shop, roadmap, situation, chromosome, timetable, traffic, with_routes)
        if not (has_fleet_rules(roadmap) and found[0] >= FLAT) or tally.overflow:
            break
        if attempt == 0 and (found == FAILED or not _caution_can_help(roadmap, situation)):
            break
        if attempt == 1 and found < first:
            break
        first = found
    tally.cautious = False
    return found


@inline
def _caution_can_help(roadmap: Roadmap, situation: Situation) -> bool:
    """It is for batteries that drain at rest, and comes too late for one that has run flat."""
    drains = too_late = False
    for vehicle in range(len(situation.vehicles)):
        drains |= roadmap.specs[vehicle].idle > 0
        too_late |= situation.vehicles[vehicle].lacking > 0
    return drains and not too_late


@inline
def _walk(
    shop: Shop,
    roadmap: Roadmap,
    situation: Situation,
    chromosome: Chromosome,
    timetable: Timetable,
    traffic: Traffic,
    with_routes: bool,
) -> Cost:
    if not begin_plan(roadmap, situation, timetable, traffic, with_routes):
        return FAILED
    for task in chromosome.order:
        if not plan_task(
            shop, roadmap, situation, chromosome, timetable, traffic, with_routes, task
        ):
            return FAILED
    return end_plan(shop, roadmap, situation, timetable, traffic, with_routes)


@inner
def begin_plan(
    roadmap: Roadmap,
    situation: Situation,
    timetable: Timetable,
    traffic: Traffic,
    with_routes: bool,
) -> bool:
    """Start from the situation, and give every vehicle a retreat. Return whether all have one."""
    _copy_situation(situation, timetable, traffic)
    tally, lanes = traffic.tally[0], situation.lanes
    tally.blocked_until, tally.spare = 0, situation.spare
    for lane in range(roadmap.has_batteries * charger_resource(roadmap, 0)):
        tally.blocked_until = max(
            tally.blocked_until, lanes.closed_until[lane], lanes.slow_until[lane]
        )
    floor = _floor(roadmap, situation, traffic, with_routes)
    if floor.with_steps:
        place_vehicles(roadmap, situation, traffic)
    if not floor.routed:
        return True
    for vehicle in situation.clearing:
        charge_on_the_way_out(roadmap.fleet_rules, floor, vehicle)
        if not park(floor, vehicle):
            return False
    for vehicle in situation.clearing:  # The others may have stood in its way to a charger.
        last_until(roadmap.fleet_rules, floor, vehicle, situation.now)
    return True


@inline
def _copy_situation(situation: Situation, timetable: Timetable, traffic: Traffic) -> None:
    trips = 0
    for task in range(len(situation.finish)):
        timetable.start[task] = timetable.finish[task] = situation.finish[task]
        trips += task >= len(situation.pinned) and situation.finish[task] == NONE
    traffic.tally[0].trips_left = trips
    for machine in range(len(situation.machines)):
        timetable.machines[machine] = situation.machines[machine]
    for vehicle in range(len(situation.vehicles)):
        state, cursor = situation.vehicles[vehicle], traffic.fleet[vehicle]
        cursor.node = state.node
        cursor.lane = state.lane
        cursor.time = state.ready
        cursor.cargo = state.cargo
        cursor.resumes = state.resumes
        cursor.level, cursor.drawn, cursor.lacking = state.level, state.drawn, state.lacking
        cursor.way_home = 0


@inline
def _floor(roadmap: Roadmap, situation: Situation, traffic: Traffic, with_routes: bool) -> Floor:
    routed = with_routes and roadmap.has_traffic
    with_steps = with_routes or roadmap.has_batteries  # Even an estimate reserves the chargers.
    return Floor(roadmap, situation.lanes, traffic, routed, with_steps, 0)


@inline
def plan_task(
    shop: Shop,
    roadmap: Roadmap,
    situation: Situation,
    chromosome: Chromosome,
    timetable: Timetable,
    traffic: Traffic,
    with_routes: bool,
    task: int,
) -> bool:
    """Plan the next task of the order. Return whether that was possible."""
    ready = max(situation.now, ready_time(shop, timetable.finish, task))
    if task < shop.operations:
        return _plan_operation(shop, timetable, task, chromosome.machines[task], ready)
    traffic.tally[0].trips_left -= 1
    floor, number = _floor(roadmap, situation, traffic, with_routes), task - shop.operations
    pickup = pickup_place(shop, chromosome.machines, number)
    drop = drop_place(shop, chromosome.machines, number)
    vehicle = chromosome.vehicles[number]
    if vehicle == NEAREST or not can_carry(shop, vehicle, number, pickup, drop):
        vehicle = _nearest_vehicle(shop, floor, number, pickup, drop, ready)
    cursor = traffic.fleet[as_index(vehicle)]
    if pickup == drop and cursor.cargo != number:
        timetable.start[task] = NONE
        timetable.finish[task] = ready_time(shop, timetable.finish, task)
        return True
    if cursor.cargo not in (NONE, number) or not can_carry(shop, vehicle, number, pickup, drop):
        return False
    leg = APPROACH if cursor.cargo == NONE else CARRY
    if leg == APPROACH:
        ready = max(ready, cursor.resumes)
    transport = Transport(vehicle, leg, number, pickup, drop, ready)
    booked = _plan_transport(floor, transport, situation.fetch[number])
    timetable.carrier[number] = vehicle
    timetable.start[task], timetable.finish[task] = cursor.loading, cursor.delivered
    return booked


@inline
def _plan_operation(
    shop: Shop, timetable: Timetable, operation: int, machine: int, ready: int
) -> bool:
    state = timetable.machines[machine]
    if state.prepared != NONE and state.prepared != operation:
        return False
    setup = setup_time(shop, machine, state.family, operation) if state.prepared == NONE else 0
    work, pausable = shop.duration[operation, machine], shop.pausable[operation, machine]
    times = operation_times(shop.hours, machine, state.free, setup, ready, work, pausable)
    timetable.setup_start[operation], timetable.start[operation], state.free = times
    timetable.finish[operation] = state.free
    state.family = shop.family[operation]
    state.prepared = NONE
    return True


@inline
def _nearest_vehicle(
    shop: Shop, floor: Floor, number: int, pickup: int, drop: int, ready: int
) -> int:
    """The vehicle that can deliver first; of those in time, the one with the shortest approach."""
    roadmap, nearest, best = floor.roadmap, 0, (NEVER, NEVER)
    for vehicle in range(len(floor.traffic.fleet)):
        cursor, spec = floor.traffic.fleet[vehicle], roadmap.specs[vehicle]
        approach = roadmap.distance[spec.type, pickup, cursor.node]
        end = max(ready, max(cursor.time, cursor.resumes) + approach) + 2 * spec.handling
        end += roadmap.distance[spec.type, drop, roadmap.place_node[pickup]]
        if (end, approach) < best and can_carry(shop, vehicle, number, pickup, drop):
            nearest, best = vehicle, (end, approach)
    return nearest


@inline
def _plan_transport(floor: Floor, transport: Transport, fetch: int) -> bool:
    """The vehicle first rests until it resumes work, or must leave to `fetch` the part."""
    roadmap, vehicle = floor.roadmap, transport.vehicle
    cursor, spec = floor.traffic.fleet[as_index(vehicle)], roadmap.specs[as_index(vehicle)]
    if transport.leg == APPROACH:
        if cursor.resumes >= NEVER:
            return False
        top_up_all(roadmap.fleet_rules, floor, transport.ready)
        leave = 0
        if cursor.time < cursor.resumes:
            leave = cursor.resumes
        elif floor.routed and fetch > 0 and spec.capacity == 0:
            node = resting_node(floor.traffic, cursor)
            leave = fetch - roadmap.distance[spec.type, transport.pickup, node]
        if leave > cursor.time and not rest_until(floor, vehicle, leave):
            return False
    cursor.cargo = NONE
    if has_fleet_rules(roadmap) and spec.capacity > 0:
        return book_on_battery(roadmap.fleet_rules, floor, transport, fetch)
    return book_transport(floor, transport, UNLIMITED)


@inner
def end_plan(
    shop: Shop,
    roadmap: Roadmap,
    situation: Situation,
    timetable: Timetable,
    traffic: Traffic,
    with_routes: bool,
) -> Cost:
    """Send the vehicles to rest, charge them so that they last to the end, and count the cost."""
    floor, parked = _floor(roadmap, situation, traffic, with_routes), 0
    for vehicle in range(len(traffic.fleet) if floor.routed else 0):
        if not park(floor, vehicle):
            return FAILED
        parked += traffic.fleet[vehicle].parked
    objective, makespan, total, parked = cost(shop, timetable.finish, timetable.job_finish, parked)
    drawn = lacking = 0
    if has_fleet_rules(roadmap) and roadmap.has_batteries:
        until = max(makespan, situation.until)
        top_up_all(roadmap.fleet_rules, floor, until)
        for vehicle in range(len(traffic.fleet)):
            last_until(roadmap.fleet_rules, floor, vehicle, until)
        drawn, lacking = batteries_at(floor, makespan)
    traffic.tally[0].drawn = drawn
    return with_energy(shop, objective, drawn, lacking), makespan, total, parked


@inner
def cost(shop: Shop, finish: Ints, job_finish: Ints, parked: int) -> Cost:
    makespan = tardiness = total = 0
    for job in range(len(job_finish)):
        job_finish[job] = 0
    for task in range(len(finish)):
        job_finish[shop.job[task]] = max(job_finish[shop.job[task]], finish[task] + shop.wait[task])
        total += finish[task]
    for job in range(len(job_finish)):
        makespan = max(makespan, job_finish[job])
        tardiness += shop.weight[job] * max(0, job_finish[job] - shop.due[job])
    return tardiness if shop.minimise_tardiness else makespan, makespan, total, parked
