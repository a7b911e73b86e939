"""The changes that a climb tries, all after its anchor."""

from __future__ import annotations

from optimizer.rerouting.climb import STRIDE, Climb
from shopweave_base.compiling import inline
from shopweave_base.rng import Rng, below, uniform
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NONE
from sim.problem.shop import Shop, drop_place, pickup_place

URGENT_WITHIN = 1.2  # trips' time
# The chances of each kind of change.
SKIP_UNHURRIED = 0.5
CHANGE_OPERATION = 0.85
ALSO_SHIFT = 0.4
VEHICLE_IN_USE = 0.8
TRADE_LATER_TRIPS = 0.7


@inline
def urgency(lateness: float, trip: float) -> float:
    """0 for a task with time to spare, 1 for one that is just in time, and up to 4."""
    return min(max(0.0, 1 + lateness / (URGENT_WITHIN * trip)), 2.0) ** 2


@inline
def propose(shop: Shop, climb: Climb, rng: Rng) -> int:
    """Change the trial. Return the last position that moved, or NONE if nothing can come of it."""
    state = climb.state[0]
    offset = below(rng, STRIDE + below(rng, climb.reach))
    position: int = min(state.horizon - 1, state.anchor + offset)
    task = climb.trial.order[position]
    own = climb.tasks[task]
    if uniform(rng) < SKIP_UNHURRIED * (1 - urgency(1.0 * (own.finish - own.latest), climb.trip)):
        return NONE
    reassigned = False
    if task < shop.operations:
        if uniform(rng) > CHANGE_OPERATION:
            return NONE
        reassigned = uniform(rng) < climb.reassign and _change_machine(shop, climb, rng, position)
    elif not _is_trip(shop, climb.trial, task):
        return NONE
    elif uniform(rng) < climb.reassign:
        reassigned = _change_vehicle(shop, climb, rng, position)
    if reassigned and uniform(rng) > ALSO_SHIFT:
        return position
    distance = (1 + below(rng, climb.reach)) * (1 if uniform(rng) < 0.5 else -1)
    goal = min(max(position + distance, state.anchor), state.horizon - 1)
    return max(position, goal) if _shift(shop, climb, position, goal) or reassigned else NONE


@inline
def _change_machine(shop: Shop, climb: Climb, rng: Rng, position: int) -> bool:
    """Only while no trip to the operation is settled, which is also true of begun work."""
    trial = climb.trial
    operation = trial.order[position]
    for index in range(shop.first_predecessor[operation], shop.first_predecessor[operation + 1]):
        is_open = False
        for other in range(climb.state[0].anchor, position):
            is_open |= trial.order[other] == shop.predecessors[index]
        if not is_open:
            return False
    first, own = shop.first_option[operation], trial.machines[operation]
    trial.machines[operation] = shop.options[
        first + below(rng, shop.first_option[operation + 1] - first)
    ]
    return bool(trial.machines[operation] != own)


@inline
def _change_vehicle(shop: Shop, climb: Climb, rng: Rng, position: int) -> bool:
    """Mostly to a vehicle that is in use nearby, so that spare ones cost the search little.

    The two vehicles may also trade all their later trips.
    """
    trial = climb.trial
    transport = trial.order[position] - shop.operations
    own, vehicle = trial.vehicles[transport], below(rng, len(climb.checkpoint.fleet))
    if uniform(rng) < VEHICLE_IN_USE:
        for _ in range(8):
            nearby = position + below(rng, 4 * climb.reach) - 2 * climb.reach
            task = trial.order[min(max(nearby, 0), len(trial.order) - 1)]
            if _is_trip(shop, trial, task) and trial.vehicles[task - shop.operations] != own:
                vehicle = trial.vehicles[task - shop.operations]
                break
    trial.vehicles[transport] = vehicle
    for later in range(position + 1, len(trial.order) if uniform(rng) < TRADE_LATER_TRIPS else 0):
        other = trial.order[later] - shop.operations
        if other >= 0 and (trial.vehicles[other] == own or trial.vehicles[other] == vehicle):
            trial.vehicles[other] = own + vehicle - trial.vehicles[other]
    return bool(vehicle != own)


@inline
def _shift(shop: Shop, climb: Climb, position: int, goal: int) -> bool:
    """Move a task with all that it may not overtake. Return whether that can change the plan."""
    state, trial, tasks = climb.state[0], climb.trial, climb.tasks
    order, task, step = trial.order, trial.order[position], 1 if goal > position else -1
    first = shop.first_successor if step > 0 else shop.first_predecessor
    neighbours = shop.successors if step > 0 else shop.predecessors
    state.mark += 1
    tasks[task].mark = state.mark
    carried, free, trips, matters = 0, position, False, False
    for index in range(position, goal + step, step):
        other = order[index]
        if tasks[other].mark == state.mark:
            tasks[carried].carried = other
            carried += 1
            trips |= _is_trip(shop, trial, other)
            for arc in range(first[other], first[other + 1]):
                tasks[neighbours[arc]].mark = state.mark
        else:
            order[free] = other
            free += step
            matters |= trips and _is_trip(shop, trial, other)
            if max(task, other) < shop.operations:
                matters |= trial.machines[task] == trial.machines[other]
    for index in range(carried):
        order[free + index * step] = tasks[index].carried
    return matters


@inline
def _is_trip(shop: Shop, chromosome: Chromosome, task: int) -> bool:
    transport, machines = task - shop.operations, chromosome.machines
    if transport < 0:
        return False
    return pickup_place(shop, machines, transport) != drop_place(shop, machines, transport)
