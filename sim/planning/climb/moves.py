"""The memory of a climb, and the changes that it tries. All of them lie after its anchor."""

from __future__ import annotations

from typing import NamedTuple

from shopweave_base.compiling import Ints, Records, by_reference, inline, inner, record
from shopweave_base.rng import Rng, below, coin, sign, uniform
from sim.planning.workspace import Checkpoint
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NONE
from sim.problem.shop import Shop, drop_place, pickup_place

# What a change is judged by: the DELAY of the tasks after it, the SCORE of the whole plan, or that
# score and, among equals, the SLACK that the plan leaves.
DELAY, SCORE, SLACK = range(3)

# A task's `finish` in the current plan, and the `latest` one that would not make the plan worse.
# It `is_settled` once the anchor has passed it. `mark` and `carried` are for shifting tasks.
TASK = record("finish latest is_settled mark carried")
# The plan is settled before the position `anchor`, and finishes hold before `horizon`. `work` and
# `tried` count the effort of one call.
STATE = record("anchor horizon mark work tried")


class ClimbParameters(NamedTuple):
    """Positions are places in the chromosome's order, and times are in a usual trip's."""

    stride: int = 4  # positions by which the anchor advances
    reach: int = 16  # positions by which a task may move
    tries: int = 12  # the most changes at one anchor
    reassign: float = 0.5  # the chance that a change is of a machine or a vehicle
    sweeps: int = 3  # Anchors get fewer tries where the effort would not last for so many.
    whole: int = 400  # tasks, up to which a change is judged by all that follow it
    window: int = 80  # the tasks that judge it on a larger shop
    least_urgency: float = 0.2  # the weight of a delay to a task with time to spare
    tolerance: float = 0.07  # the mean delay from which a change may still recover
    temperature: float = 0.015  # the mean delay that is accepted at first; it falls to 0


@by_reference
class Climb(NamedTuple):
    """The `trial` equals the `current` chromosome, but for the change being tried."""

    parameters: ClimbParameters
    criterion: int
    keep_sequences: bool  # change only the order in which transports claim their windows
    tries: float  # at each anchor, on average
    settled: int  # No task before this position is changed.
    window: int  # Changes are judged by up to so many tasks; with fewer than all, a sweep can lose.
    trip: float  # the usual time of a transport, which is the scale of all delays
    current: Chromosome
    trial: Chromosome
    best: Chromosome
    cost: Ints  # of the current plan, once its horizon is the end
    best_cost: Ints
    tasks: Records
    resource_marks: Ints
    state: Records
    checkpoint: Checkpoint
    rng: Rng


@inner
def copy_tasks(source: Chromosome, target: Chromosome, first: int) -> None:
    """Those from the position `first` on."""
    operations = len(source.machines)
    for position in range(first, len(source.order)):
        task = target.order[position] = source.order[position]
        if task < operations:
            target.machines[task] = source.machines[task]
        else:
            target.vehicles[task - operations] = source.vehicles[task - operations]


@inner
def propose(shop: Shop, fleet: Records, pinned: Ints, climb: Climb) -> int:
    """Change the trial. Return the last position that changed, or NONE if the plan cannot have."""
    state, parameters, rng = climb.state[0], climb.parameters, climb.rng
    offset = below(rng, parameters.stride + below(rng, parameters.reach))
    position: int = min(state.horizon - 1, state.anchor + offset)
    task, reassigned = climb.trial.order[position], False
    if _resource(shop, climb.trial, task) == NONE:
        return NONE
    if not climb.keep_sequences and uniform(rng) < parameters.reassign:
        if task < shop.operations or (climb.criterion != DELAY and coin(rng)):
            position = _operation_at(shop, climb, position)
            reassigned = _change_machine(shop, pinned, climb, climb.trial.order[position])
        else:
            reassigned = _change_vehicle(shop, fleet, climb, position)
    if reassigned and coin(rng):
        return position
    distance = (1 + below(rng, parameters.reach)) * sign(rng)
    goal = min(max(position + distance, state.anchor), state.horizon - 1)
    return max(position, goal) if _shift(shop, climb, position, goal) or reassigned else NONE


@inline
def _operation_at(shop: Shop, climb: Climb, position: int) -> int:
    """For a transport, the position of the operation that it feeds, which may come much later.

    That operation's machine can change only while the transport is not settled.
    """
    order = climb.trial.order
    for later in range(position, climb.state[0].horizon * (order[position] >= shop.operations)):
        if order[later] == shop.target[order[position] - shop.operations]:
            return later
    return position


@inline
def _change_machine(shop: Shop, pinned: Ints, climb: Climb, task: int) -> bool:
    if task >= shop.operations or pinned[task]:
        return False
    for index in range(shop.first_predecessor[task], shop.first_predecessor[task + 1]):
        before = shop.predecessors[index]
        if before >= shop.operations and climb.tasks[before].is_settled:
            return False
    first, own = shop.first_option[task], climb.trial.machines[task]
    machine = shop.options[first + below(climb.rng, shop.first_option[task + 1] - first)]
    climb.trial.machines[task] = machine
    return bool(machine != own)


@inline
def _change_vehicle(shop: Shop, fleet: Records, climb: Climb, position: int) -> bool:
    """Mostly to a vehicle that is in use nearby, so that spare ones cost the search little.

    The two vehicles may also trade all their later trips.
    """
    trial, parameters, rng = climb.trial, climb.parameters, climb.rng
    transport = trial.order[position] - shop.operations
    own, vehicle = trial.vehicles[transport], below(rng, len(fleet))
    if fleet[own].cargo == transport:
        return False
    for _ in range(parameters.stride):
        nearby = position + below(rng, 4 * parameters.reach) - 2 * parameters.reach
        task = trial.order[min(max(nearby, 0), len(trial.order) - 1)]
        if _is_trip(shop, trial, task) and trial.vehicles[task - shop.operations] != own:
            vehicle = trial.vehicles[task - shop.operations]
            break
    end = len(trial.order) if coin(rng) else position + 1
    for later in range(position, end):
        other = trial.order[later] - shop.operations
        is_open = other >= 0 and other != fleet[own].cargo and other != fleet[vehicle].cargo
        if is_open and (trial.vehicles[other] == own or trial.vehicles[other] == vehicle):
            trial.vehicles[other] = own + vehicle - trial.vehicles[other]
    return bool(vehicle != own)


@inline
def _shift(shop: Shop, climb: Climb, position: int, goal: int) -> bool:
    """Move a task with all that it may not overtake. Return whether that can change the plan."""
    state, trial, tasks, marks = climb.state[0], climb.trial, climb.tasks, climb.resource_marks
    order, step = trial.order, 1 if goal > position else -1
    first = shop.first_successor if step > 0 else shop.first_predecessor
    neighbours = shop.successors if step > 0 else shop.predecessors
    state.mark += 1
    tasks[order[position]].mark = state.mark
    carried, free, trips, matters = 0, position, False, False
    for index in range(position, goal + step, step):
        task = order[index]
        resource = _resource(shop, trial, task)
        is_trip = resource >= len(shop.machine_place)
        shares = resource != NONE and marks[resource] == state.mark
        if tasks[task].mark == state.mark or (shares and climb.keep_sequences):
            tasks[carried].carried = task
            carried += 1
            trips |= is_trip
            marks[resource] = state.mark
            for arc in range(first[task], first[task + 1]):
                tasks[neighbours[arc]].mark = state.mark
        else:
            order[free] = task
            free += step
            matters |= shares or (trips and is_trip)
    for index in range(carried):
        order[free + index * step] = tasks[index].carried
    return matters


@inline
def _resource(shop: Shop, chromosome: Chromosome, task: int) -> int:
    """The task's machine, or its vehicle counted after the machines; NONE if it needs neither."""
    if task < shop.operations:
        return int(chromosome.machines[task])
    if not _is_trip(shop, chromosome, task):
        return NONE
    return int(len(shop.machine_place) + chromosome.vehicles[task - shop.operations])


@inline
def _is_trip(shop: Shop, chromosome: Chromosome, task: int) -> bool:
    transport, machines = task - shop.operations, chromosome.machines
    if transport < 0:
        return False
    return pickup_place(shop, machines, transport) != drop_place(shop, machines, transport)
