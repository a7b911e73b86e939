"""The disjunctive graph of a chromosome, in which a vehicle's setup is its empty trip."""

from __future__ import annotations

from typing import NamedTuple

from numpy import int64

from optimizer.parameters import MoveParameters
from shopweave_base.compiling import Indices, Ints, Record, Records, by_reference, inline, record
from sim.problem.hours import Hours
from sim.problem.roadmap import NONE
from sim.problem.shop import Flags

# A task on its resource. `changes[a.exit + b.entry]` is the setup from task a to task b.
TASK = record("resource duration setup finish", indices="entry exit")
NODE = record(
    # Its place in the order, and the longest paths from its start and from its finish.
    "position mark tail rest "
    # A transport's `pickup` and `drop` are operations, or else -1 minus a place.
    "release wait job entry family pickup drop "
    # For tardiness: what its start waits for, the weight of the late jobs that wait for it in turn,
    # and the latest start that makes no job later.
    "via flow latest",
    # Its neighbours on its resource. Then where in `lists` its predecessors, its successors and its
    # machines begin, and where they end.
    indices="previous next predecessors successors options end",
)
MODE = record("duration setup pausable")
# A job's open tasks are `lists[first:end]`. Jobs of one `routing` can trade places task by task.
JOB = record("due weight routing first end")
# As a move meets a resource: its `last` task so far, and the one `following` the move's span. The
# column `touched` lists the resources that the move has met.
RESOURCE = record("place type mark", indices="last following touched")
# Finishes hold before the position `heads`, and tails from `tails` on; those count back from
# `deadline`. The move being tried spans the positions from `first` to `last`, and adds `work`,
# `driving` and an `excess` of the vehicles' ends. `pick` is how far the sweep has come. `visits`
# counts the tasks planned, and stood at `reviewed` when the whole schedule was last worked out.
STATE = record(
    "heads tails deadline first last work driving excess mark touched pick visits reviewed "
    "objective makespan best_objective best_makespan"
)


@by_reference
class Graph(NamedTuple):
    """The open tasks in a topological order. Resources are the machines, then the vehicles.

    There is a node for each of the shop's tasks, one for each job's completion from `sinks` on,
    and one for each resource from `rings` on, which begins and ends its sequence. A task that is
    not in `order` keeps its finish.
    """

    operations: int
    sinks: int
    rings: int
    machines: int
    families: int
    has_transports: bool
    has_lags: bool  # whether any wait or delay is not 0
    has_changeovers: bool
    has_own_setups: bool
    is_mixed: bool
    minimise_tardiness: bool
    saves_energy: bool  # whether short trips count for more than the makespan
    trip_weight: int
    balance: int
    work_weight: float
    order: Indices
    new_order: Indices
    carried: Ints
    nodes: Records
    kept: Records  # [node], each task as it is
    draft: Records  # [node], the same under the move being tried
    resources: Records
    jobs: Records
    state: Records
    lists: Indices
    changes: Ints
    modes: Records  # [operation, machine]
    carrying: Ints  # [type, from place, to place]
    may_carry: Flags
    can_make: Flags
    delays: Ints  # [resource of a node, resource of its successor]
    hours: Hours
    parameters: MoveParameters


@inline
def arcs(node: Record, forwards: int) -> range:
    """Where in `lists` a node's successors stand, or its predecessors."""
    if forwards:
        return range(int64(node.successors), node.options)
    return range(int64(node.predecessors), node.successors)


@inline
def link_before(nodes: Records, task: int, following: int) -> None:
    node = nodes[task]
    node.previous = nodes[following].previous
    node.next = following
    nodes[node.previous].next = nodes[following].previous = task


@inline
def put_on_machine(graph: Graph, operation: int, machine: int) -> None:
    task, node = graph.draft[operation], graph.nodes[operation]
    task.resource = machine
    task.duration = graph.modes[operation, machine].duration
    task.entry = node.entry
    task.exit = (machine * graph.families + node.family) * graph.families


@inline
def put_on_vehicle(graph: Graph, transport: int, vehicle: int) -> None:
    """A transport between two machines on one node gets no resource, and takes no time."""
    task, node = graph.draft[transport], graph.nodes[transport]
    pickup = _place(graph.resources, graph.draft, node.pickup)
    drop = _place(graph.resources, graph.draft, node.drop)
    task.resource = NONE if pickup == drop else vehicle
    kind, places = graph.resources[vehicle].type if graph.is_mixed else 0, graph.carrying.shape[1]
    task.duration = graph.carrying[kind, pickup, drop]
    task.entry = pickup + 1
    task.exit = graph.machines * graph.families**2 + (kind * places + drop) * (places + 1)


@inline
def fit_vehicles(graph: Graph) -> bool:
    """Give a move's transports their own vehicles' times. Return whether all can make them."""
    state = graph.state[0]
    for position in range(state.first, state.last + 1):
        transport = graph.new_order[position]
        task, node = graph.draft[transport], graph.nodes[transport]
        if transport >= graph.operations and task.resource != NONE:
            vehicle, drop = (
                task.resource - graph.machines,
                _place(graph.resources, graph.draft, node.drop),
            )
            if not (
                graph.may_carry[node.job, vehicle] and graph.can_make[vehicle, task.entry - 1, drop]
            ):
                return False
            state.driving -= task.duration
            put_on_vehicle(graph, transport, task.resource)
            state.driving += task.duration
    return True


@inline
def _place(resources: Records, draft: Records, end: int) -> int:
    return -1 - end if end < 0 else int(resources[draft[end].resource].place)
