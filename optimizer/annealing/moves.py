"""The moves of the local search. Each keeps precedence, and widens the span that it changes."""

from __future__ import annotations

from optimizer.annealing.graph import Graph, put_on_machine, put_on_vehicle
from shopweave_base.compiling import inline, inner
from shopweave_base.rng import Rng, below, uniform
from sim.problem.roadmap import NONE
from sim.problem.shop import Shop

# The chances of each kind of move, and of each turn within one.
OVERTAKE = 0.4
OVERTAKE_TOGETHER = 0.1
OVERTAKE_FURTHER = 0.5
QUICKER_OF_TWO = 0.3
EXCHANGE_MACHINES = 0.15
EXCHANGE_VEHICLES = 0.5
EXCHANGE_FURTHER = 0.7
EXCHANGE_TO_THE_END = 0.1
BRING_NEIGHBOURS = 0.4
BRING_FROM_ELSEWHERE = 0.5
NEW_VEHICLE = 0.1
SCATTER = 0.7
SCATTER_ALONE = 0.7
# How far "nearby" is in the order: so many tasks a resource, up to a limit.
REACH = 2
FARTHEST = 40


@inline
def propose(shop: Shop, graph: Graph, rng: Rng, task: int) -> bool:
    """Draft a move about a task that has a resource. Return whether there is one."""
    state, node = graph.state[0], graph.nodes[task]
    state.first = state.last = node.position
    state.work = 0
    resource = _other_resource(shop, graph, rng, task)
    if resource == node.resource or uniform(rng) < OVERTAKE:
        return _overtake(shop, graph, rng, task)
    is_operation = task < shop.operations
    if uniform(rng) < (EXCHANGE_MACHINES if is_operation else EXCHANGE_VEHICLES):
        if is_operation:
            _exchange_machines(shop, graph, rng, task, resource)
        else:
            _exchange_vehicles(graph, rng, task, resource)
        return True
    _reassign(shop, graph, rng, task, resource)
    if is_operation and len(shop.source) > 0 and uniform(rng) < BRING_NEIGHBOURS:
        _bring_neighbours(shop, graph, rng, task)
    if uniform(rng) < SCATTER:
        _scatter(shop, graph, rng, task)
    return True


@inline
def _overtake(shop: Shop, graph: Graph, rng: Rng, task: int) -> bool:
    """Move a task, or a short run of them, past some of its neighbours on its resource."""
    nodes, state, tasks = graph.nodes, graph.state[0], len(graph.order)
    forwards = uniform(rng) < 0.5
    state.mark += 1
    other = nodes[task].next if forwards else nodes[task].previous
    while other < tasks and uniform(rng) < OVERTAKE_TOGETHER:
        nodes[other].mark = state.mark
        other = nodes[other].next if forwards else nodes[other].previous
    if other >= tasks:
        return False
    while uniform(rng) < OVERTAKE_FURTHER:
        further = nodes[other].next if forwards else nodes[other].previous
        if further >= tasks:
            break
        other = further
    _shift(shop, graph, task, nodes[other].position)
    return True


@inline
def _other_resource(shop: Shop, graph: Graph, rng: Rng, task: int) -> int:
    """Another machine or vehicle, if there is one. Quick machines are drawn more often."""
    own = best = graph.nodes[task].resource
    if task >= shop.operations:
        machines, vehicles = len(shop.machine_place), len(shop.start_place)
        return int(machines + (own - machines + 1 + below(rng, vehicles - 1)) % vehicles)
    first = shop.first_option[task]
    others = shop.first_option[task + 1] - first - 1
    for _ in range((1 + (uniform(rng) < QUICKER_OF_TWO)) * (others > 0)):
        machine = shop.options[first + below(rng, others)]
        if machine == own:
            machine = shop.options[first + others]
        if best == own or shop.duration[task, machine] < shop.duration[task, best]:
            best = machine
    return int(best)


@inline
def _exchange_machines(shop: Shop, graph: Graph, rng: Rng, task: int, machine: int) -> None:
    """Move an operation to a machine, from which one or more that are nearby make way."""
    own, position = graph.nodes[task].resource, graph.nodes[task].position
    step = 1 if uniform(rng) < 0.5 else -1
    for _ in range(2 * _reach(graph)):
        position += step
        if not 0 <= position < len(graph.order):
            break
        other = graph.order[position]
        if graph.nodes[other].resource == machine:
            trades = shop.duration[other, own] != NONE and uniform(rng) < 0.5
            refuge = own if trades else _other_resource(shop, graph, rng, other)
            _reassign(shop, graph, rng, other, refuge)
            if uniform(rng) < 0.5:
                break
    _reassign(shop, graph, rng, task, machine)


@inline
def _exchange_vehicles(graph: Graph, rng: Rng, task: int, vehicle: int) -> None:
    """Let two vehicles trade all their transports, from here on for a stretch."""
    own, position = graph.nodes[task].resource, graph.nodes[task].position
    step = 1 if uniform(rng) < 0.5 else -1
    further = 1.0 if uniform(rng) < EXCHANGE_TO_THE_END else EXCHANGE_FURTHER
    while 0 <= position < len(graph.order):
        node = graph.nodes[graph.order[position]]
        if node.resource in (own, vehicle):
            node.new_resource = own + vehicle - node.resource
            _widen(graph, position)
            if graph.order[position] != task and uniform(rng) > further:
                break
        position += step


@inline
def _bring_neighbours(shop: Shop, graph: Graph, rng: Rng, task: int) -> None:
    """The operations before and after follow to the new machine, which saves their transports."""
    own, machine = graph.nodes[task].resource, graph.nodes[task].new_resource
    for forwards in range(2):
        first = shop.first_successor if forwards else shop.first_predecessor
        neighbours = shop.successors if forwards else shop.predecessors
        operation = task
        while first[operation] < first[operation + 1]:
            transport = neighbours[first[operation]] - shop.operations
            operation = shop.target[transport] if forwards else shop.source[transport]
            if operation == NONE or shop.duration[operation, machine] == NONE:
                break
            if graph.nodes[operation].resource != own and uniform(rng) > BRING_FROM_ELSEWHERE:
                break
            _reassign(shop, graph, rng, operation, machine)


@inner
def _reassign(shop: Shop, graph: Graph, rng: Rng, task: int, resource: int) -> None:
    """Give a task another resource. An operation's transports may appear or vanish with that."""
    state, node = graph.state[0], graph.nodes[task]
    _widen(graph, node.position)
    if task >= shop.operations:
        node.new_resource = resource
        return
    state.work -= node.new_duration
    put_on_machine(shop, graph, task, resource)
    state.work += node.new_duration
    for forwards in range(2 * (len(shop.source) > 0)):
        first = shop.first_successor if forwards else shop.first_predecessor
        for index in range(first[task], first[task + 1]):
            transport = shop.successors[index] if forwards else shop.predecessors[index]
            trip = graph.nodes[transport]
            vehicle = trip.new_resource
            anew = vehicle == NONE or uniform(rng) < NEW_VEHICLE
            if anew:
                vehicle = len(shop.machine_place) + below(rng, len(shop.start_place))
            state.work -= trip.new_duration
            put_on_vehicle(shop, graph, transport, vehicle)
            state.work += trip.new_duration
            _widen(graph, trip.position)
            if anew and trip.new_resource != NONE:
                _scatter(shop, graph, rng, transport)


@inner
def _scatter(shop: Shop, graph: Graph, rng: Rng, task: int) -> None:
    """Move a task to a random place nearby, mostly one between its neighbours in the job."""
    position, reach = graph.nodes[task].position, _reach(graph)
    low, high = max(0, position - reach), min(len(graph.order) - 1, position + reach)
    if uniform(rng) < SCATTER_ALONE:
        for index in range(shop.first_predecessor[task], shop.first_predecessor[task + 1]):
            low = max(low, graph.nodes[shop.predecessors[index]].position + 1)
        for index in range(shop.first_successor[task], shop.first_successor[task + 1]):
            high = min(high, graph.nodes[shop.successors[index]].position - 1)
    graph.state[0].mark += 1
    _shift(shop, graph, task, low + below(rng, high - low + 1))


@inner
def _shift(shop: Shop, graph: Graph, task: int, goal: int) -> None:
    """Move a task to `goal`, with the marked ones and all that they may not overtake."""
    nodes, order, mark = graph.nodes, graph.new_order, graph.state[0].mark
    start = free = nodes[task].position
    step, count = 1 if goal > start else -1, 0
    first = shop.first_successor if goal > start else shop.first_predecessor
    neighbours = shop.successors if goal > start else shop.predecessors
    nodes[task].mark = mark
    for position in range(start, goal + step, step):
        other = order[position]
        if nodes[other].mark == mark:
            graph.carried[count] = other
            count += 1
            for index in range(first[other], first[other + 1]):
                nodes[neighbours[index]].mark = mark
        else:
            order[free] = other
            nodes[other].position = free
            free += step
    for index in range(count):
        order[free] = graph.carried[index]
        nodes[order[free]].position = free
        free += step
    _widen(graph, start)
    _widen(graph, goal)


@inline
def _reach(graph: Graph) -> int:
    return min(REACH * len(graph.ends), FARTHEST)


@inline
def _widen(graph: Graph, position: int) -> None:
    state = graph.state[0]
    state.first = min(state.first, position)
    state.last = max(state.last, position)
