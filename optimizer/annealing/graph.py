"""The disjunctive graph of a chromosome, in which a vehicle's setup is its empty trip."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from shopweave_base.compiling import Ints, Record, Records, inline, inner, kernel, record
from sim.problem.chromosome import Chromosome
from sim.problem.roadmap import NONE
from sim.problem.shop import Shop
from sim.problem.timing import operation_times

# A task as it is: `tail` is the longest path from its start, `previous` and `next` are its
# neighbours on its resource, and `changes[a.exit + b.entry]` is the setup from task a to task b.
# The fields that begin with `new_` hold the move being tried, and equal the others without one.
NODE = record(
    "resource duration entry exit finish tail previous next "
    "new_resource new_duration new_entry new_exit new_finish position mark"
)
# A resource as a move meets it: its last task so far, and its first one after the move's span.
ENDS = record("last following mark")
# Finishes hold before the position `heads`, and tails from `tails` on. The move being tried spans
# the positions from `first` to `last`, and adds `work`. `pick` is how far the sweep has come.
STATE = record(
    "heads tails first last work mark touched pick objective makespan best_objective best_makespan"
)


class Graph(NamedTuple):
    """Tasks in a topological order. Resources are the machines, then the vehicles.

    After the tasks, `nodes` has a row for each resource, which begins and ends its sequence.
    """

    order: Ints
    new_order: Ints
    nodes: Records
    ends: Records
    state: Records
    changes: Ints
    touched: Ints
    carried: Ints
    has_downtime: bool
    plans_to_the_end: bool


def plans_to_the_end(shop: Shop) -> bool:
    """Whether every move spans the rest of the order, as tails miss downtime and tardiness."""
    return shop.hours.has_stops or shop.minimise_tardiness


def new_graph(shop: Shop) -> Graph:
    tasks, machines, vehicles = len(shop.job), len(shop.machine_place), len(shop.start_place)
    nodes = np.zeros(tasks + machines + vehicles, NODE)
    families, places = shop.setup.shape[1], len(shop.travel)
    starts = [np.arange(machines) * families**2, shop.setup.size + shop.start_place * (places + 1)]
    nodes["exit"][tasks:] = nodes["new_exit"][tasks:] = np.concatenate(starts)
    return Graph(
        order=np.zeros(tasks, np.int64),
        new_order=np.zeros(tasks, np.int64),
        nodes=nodes,
        ends=np.zeros(machines + vehicles, ENDS),
        state=np.zeros(1, STATE),
        # The entry 0 stands for the end of a sequence, which needs no setup.
        changes=np.concatenate([shop.setup.ravel(), np.pad(shop.travel, ((0, 0), (1, 0))).ravel()]),
        touched=np.zeros(machines + vehicles, np.int64),
        carried=np.zeros(tasks, np.int64),
        has_downtime=shop.hours.has_stops,
        plans_to_the_end=plans_to_the_end(shop),
    )


@kernel
def load(shop: Shop, graph: Graph, chromosome: Chromosome) -> None:
    """Build the graph of a chromosome that names its vehicles, with every task's finish."""
    tasks, state = len(graph.order), graph.state[0]
    for row in range(tasks, len(graph.nodes)):
        graph.nodes[row].previous = graph.nodes[row].next = row
    for task in range(shop.operations):
        put_on_machine(shop, graph, task, chromosome.machines[task])
    for task in range(shop.operations, tasks):
        vehicle = len(shop.machine_place) + chromosome.vehicles[task - shop.operations]
        put_on_vehicle(shop, graph, task, vehicle)
    for position in range(tasks):
        task = graph.order[position] = graph.new_order[position] = chromosome.order[position]
        node = graph.nodes[task]
        node.position = position
        keep(node)
        if node.resource != NONE:
            link_before(graph, task, tasks + node.resource)
    state.heads = state.pick = 0
    state.tails = tasks
    extend_heads(shop, graph, tasks)


@inline
def link_before(graph: Graph, task: int, following: int) -> None:
    node = graph.nodes[task]
    node.previous = graph.nodes[following].previous
    node.next = following
    graph.nodes[node.previous].next = graph.nodes[following].previous = task


@inline
def put_on_machine(shop: Shop, graph: Graph, operation: int, machine: int) -> None:
    node, families = graph.nodes[operation], shop.setup.shape[1]
    node.new_resource = machine
    node.new_duration = shop.duration[operation, machine]
    node.new_entry = shop.family[operation]
    node.new_exit = (machine * families + shop.family[operation]) * families


@inline
def put_on_vehicle(shop: Shop, graph: Graph, task: int, resource: int) -> None:
    """A transport between two machines on one node gets no resource, and takes no time."""
    node, source = graph.nodes[task], shop.source[task - shop.operations]
    target = shop.target[task - shop.operations]
    pickup, drop = shop.origin[task - shop.operations], shop.destination[task - shop.operations]
    if source != NONE:
        pickup = shop.machine_place[graph.nodes[source].new_resource]
    if target != NONE:
        drop = shop.machine_place[graph.nodes[target].new_resource]
    node.new_resource = NONE if pickup == drop else resource
    node.new_duration = 0 if pickup == drop else shop.travel[pickup, drop] + 2 * shop.handling
    node.new_entry = pickup + 1
    node.new_exit = shop.setup.size + drop * (len(shop.travel) + 1)


@inline
def keep(node: Record) -> None:
    node.resource = node.new_resource
    node.duration = node.new_duration
    node.entry = node.new_entry
    node.exit = node.new_exit
    node.finish = node.new_finish


@inline
def discard(node: Record) -> None:
    node.new_resource = node.resource
    node.new_duration = node.duration
    node.new_entry = node.entry
    node.new_exit = node.exit
    node.new_finish = node.finish


@inline
def ready_time(shop: Shop, graph: Graph, task: int) -> int:
    ready = shop.release[task]
    for index in range(shop.first_predecessor[task], shop.first_predecessor[task + 1]):
        ready = max(ready, graph.nodes[shop.predecessors[index]].new_finish)
    return int(ready)


@inline
def finish_time(
    shop: Shop, graph: Graph, resource: int, free: int, setup: int, ready: int, duration: int
) -> int:
    if graph.has_downtime and resource < len(shop.machine_place):
        return operation_times(shop.hours, resource, free, setup, ready, duration, 0)[2]
    return max(ready, free + setup) + duration


@inner
def extend_heads(shop: Shop, graph: Graph, end: int) -> None:
    """Make the finishes hold before the position `end`."""
    state = graph.state[0]
    for position in range(state.heads, end):
        task = graph.order[position]
        node, finish = graph.nodes[task], ready_time(shop, graph, task)
        if node.resource != NONE:
            previous = graph.nodes[node.previous]
            setup = graph.changes[previous.exit + node.entry]
            finish = finish_time(
                shop, graph, node.resource, previous.finish, setup, finish, node.duration
            )
        node.finish = node.new_finish = finish
    state.heads = max(state.heads, end)


@inner
def extend_tails(shop: Shop, graph: Graph, start: int) -> None:
    """Make the tails hold from the position `start`. They leave downtime out."""
    state = graph.state[0]
    for position in range(state.tails - 1, start - 1, -1):
        task = graph.order[position]
        node, rest = graph.nodes[task], 0
        if node.resource != NONE:
            following = graph.nodes[node.next]
            rest = graph.changes[node.exit + following.entry] + following.tail
        for index in range(shop.first_successor[task], shop.first_successor[task + 1]):
            rest = max(rest, graph.nodes[shop.successors[index]].tail)
        node.tail = rest + node.duration
    state.tails = min(state.tails, start)


@inline
def sort_by_time(graph: Graph, lateness: int) -> None:
    """Order the tasks by start: the earliest at a `lateness` of 0, and the latest at 8.

    Tasks that can trade places then stand close together, so moves span little.
    """
    nodes, order, keys = graph.nodes, graph.order, graph.carried
    for task in range(len(order)):
        node = nodes[task]
        keys[task] = (8 - lateness) * (node.finish - node.duration) - lateness * node.tail
    gap = len(order)
    while gap > 1:  # Shell's sort, which needs no memory. Ties keep their order.
        gap = gap // 6 | 1
        for end in range(gap, len(order)):
            task, position = order[end], end
            rank = (keys[task], nodes[task].position)
            while position >= gap:
                other = order[position - gap]
                if (keys[other], nodes[other].position) < rank:
                    break
                order[position] = other
                position -= gap
            order[position] = task
    for position in range(len(order)):
        graph.new_order[position] = order[position]
        nodes[order[position]].position = position
