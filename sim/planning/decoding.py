"""The walk along a chromosome that gives every task its time."""

from __future__ import annotations

from shopweave_base.compiling import Ints, inline, inner, kernel
from sim.planning.labels import APPROACH, CARRY
from sim.planning.reservations import LOAD, UNLOAD
from sim.planning.situation import Lanes, Situation
from sim.planning.trips import book_direct, book_route, park, place_vehicles, rest_until
from sim.planning.workspace import Timetable, Traffic
from sim.problem.chromosome import NEAREST, Chromosome
from sim.problem.roadmap import NEVER, NONE, Roadmap
from sim.problem.shop import Shop, drop_place, pickup_place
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
    """
    if not begin_plan(roadmap, situation, timetable, traffic, with_routes):
        return FAILED
    for task in chromosome.order:
        if not plan_task(
            shop, roadmap, situation, chromosome, timetable, traffic, with_routes, task
        ):
            return FAILED
    parked = 0
    for vehicle in range(len(traffic.fleet) if with_routes and roadmap.has_traffic else 0):
        if not park(roadmap, situation.lanes, traffic, vehicle):
            return FAILED
        parked += traffic.fleet[vehicle].parked
    return cost(shop, timetable.finish, timetable.job_finish, parked)


@inner
def begin_plan(
    roadmap: Roadmap,
    situation: Situation,
    timetable: Timetable,
    traffic: Traffic,
    with_routes: bool,
) -> bool:
    _begin(situation, timetable, traffic)
    if with_routes:
        place_vehicles(roadmap, situation, traffic)
    for vehicle in situation.clearing:
        if (
            with_routes
            and roadmap.has_traffic
            and not park(roadmap, situation.lanes, traffic, vehicle)
        ):
            return False
    return True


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
    if _describe_trip(shop, roadmap, chromosome, traffic, task - shop.operations, ready):
        return _plan_trip(shop, roadmap, situation.lanes, timetable, traffic, with_routes)
    timetable.start[task] = NONE
    timetable.finish[task] = ready_time(shop, timetable.finish, task)
    return True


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


@inline
def _begin(situation: Situation, timetable: Timetable, traffic: Traffic) -> None:
    for task in range(len(situation.finish)):
        timetable.start[task] = timetable.finish[task] = situation.finish[task]
    for machine in range(len(situation.machines)):
        timetable.machines[machine] = situation.machines[machine]
    for vehicle in range(len(situation.vehicles)):
        state, cursor = situation.vehicles[vehicle], traffic.fleet[vehicle]
        cursor.node = state.node
        cursor.lane = state.lane
        cursor.time = state.ready
        cursor.cargo = state.cargo
        cursor.resumes = state.resumes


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
def _describe_trip(
    shop: Shop,
    roadmap: Roadmap,
    chromosome: Chromosome,
    traffic: Traffic,
    transport: int,
    ready: int,
) -> bool:
    """Fill in `traffic.trip`. Return whether the part has to move at all."""
    trip = traffic.trip[0]
    trip.transport = transport
    trip.pickup = pickup_place(shop, chromosome.machines, transport)
    trip.drop = drop_place(shop, chromosome.machines, transport)
    trip.ready = ready
    trip.handling = shop.handling
    trip.vehicle = chromosome.vehicles[transport]
    if trip.vehicle == NEAREST:
        trip.vehicle = _nearest_vehicle(roadmap, traffic, trip.pickup, ready)
    return bool(trip.pickup != trip.drop or traffic.fleet[trip.vehicle].cargo == transport)


@inline
def _nearest_vehicle(roadmap: Roadmap, traffic: Traffic, place: int, ready: int) -> int:
    """The vehicle that can load first; of those in time, the one with the shortest approach."""
    nearest, best = 0, (NEVER, NEVER)
    for vehicle in range(len(traffic.fleet)):
        cursor = traffic.fleet[vehicle]
        approach = roadmap.distance[place, cursor.node]
        rank = (max(ready, max(cursor.time, cursor.resumes) + approach), approach)
        if rank < best:
            nearest, best = vehicle, rank
    return nearest


@inline
def _plan_trip(
    shop: Shop,
    roadmap: Roadmap,
    lanes: Lanes,
    timetable: Timetable,
    traffic: Traffic,
    with_routes: bool,
) -> bool:
    trip = traffic.trip[0]
    cursor = traffic.fleet[trip.vehicle]
    if cursor.cargo != NONE and cursor.cargo != trip.transport:
        return False
    trip.leg = APPROACH if cursor.cargo == NONE else CARRY
    cursor.cargo = NONE
    if cursor.time < cursor.resumes and trip.leg == APPROACH:
        if cursor.resumes >= NEVER:
            return False
        trip.ready = max(trip.ready, cursor.resumes)
        if not (with_routes and roadmap.has_traffic):
            cursor.time = cursor.resumes
        elif not rest_until(roadmap, lanes, traffic, cursor.resumes):
            return False
    if not (with_routes and roadmap.has_traffic):
        _drive_unhindered(roadmap, traffic, with_routes)
    elif not book_route(roadmap, lanes, traffic):
        return False
    timetable.carrier[trip.transport] = trip.vehicle
    timetable.start[shop.operations + trip.transport] = trip.ready
    timetable.finish[shop.operations + trip.transport] = cursor.time
    return True


@inline
def _drive_unhindered(roadmap: Roadmap, traffic: Traffic, with_routes: bool) -> None:
    trip = traffic.trip[0]
    cursor = traffic.fleet[trip.vehicle]
    if trip.leg == APPROACH:
        trip.ready = max(trip.ready, cursor.time + roadmap.distance[trip.pickup, cursor.node])
        if with_routes:
            book_direct(roadmap, traffic, trip.pickup, LOAD, trip.ready)
        cursor.node = roadmap.place_node[trip.pickup]
        cursor.time = trip.ready + trip.handling
    arrival = cursor.time + roadmap.distance[trip.drop, cursor.node]
    if with_routes:
        book_direct(roadmap, traffic, trip.drop, UNLOAD, arrival)
    cursor.node = roadmap.place_node[trip.drop]
    cursor.time = arrival + trip.handling
