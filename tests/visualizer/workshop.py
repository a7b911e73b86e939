"""A run small enough to follow in one's head, with one of everything that playback shows.

        c → d
        |   |
   in – a – b – out        Every lane takes 2. Saw is at a, and Press at b.

Lane a–b is closed from 5 to 15. AGV1 goes round by c and d; AGV2 waits; AGV3 never moves.
"""

from layouts.layout import Lane, Layout, Node
from scenarios.disturbances import Blockage, Disturbances
from scenarios.scenario import Fleet, Job, Machine, Operation, Scenario
from sim.result.model import Breakdown, OperationRun, Reroute, Result, Transport, VehicleRun, Visit

LAYOUT = Layout(
    {
        "in": Node(0, 0, depot=True),
        "a": Node(1, 0),
        "b": Node(2, 0),
        "out": Node(3, 0, depot=True),
        "c": Node(1, 1),
        "d": Node(2, 1),
    },
    (
        *(Lane(*ends.split(), time=2) for ends in ("in a", "a b", "b out", "a c", "d b")),
        Lane("c", "d", time=2, one_way=True),
    ),
    {"load": "in", "unload": "out", "Saw": "a", "Press": "b"},
)
BLOCKAGES = (Blockage(("a", "b"), 5, 15), Blockage(("c", "d"), 16, 18, slowdown=2))


def route(name, *visits):
    return VehicleRun(name, tuple(Visit(*visit) for visit in visits))


def workshop(frame="Frame", lid="Lid", title="Workshop"):
    cut, bend = Operation("cut", {"Saw": 4}), Operation("bend", {"Press": 3}, ("cut",))
    scenario = Scenario(
        jobs=(
            Job(frame, (cut, bend), family="steel"),
            Job(lid, (Operation("trim", {"Saw": 1}),), due=16),
        ),
        machines=(Machine("Saw", downtime=((13, 16),)), Machine("Press", {(None, "steel"): 2})),
        layout=LAYOUT,
        fleet=Fleet(3),
        disturbances=Disturbances(events=BLOCKAGES),
        name=title,
        time_unit="min",
    )
    first = [("in", 0, 0), ("a", 2, 6), ("c", 8, 8), ("d", 10, 10), ("b", 12, 15)]
    return Result(
        scenario,
        makespan=19,
        planned_makespan=15,
        operations=(
            OperationRun(frame, "cut", "Saw", 2, 6),
            OperationRun(lid, "trim", "Saw", 10, 11),
            OperationRun(frame, "bend", "Press", 12, 15, setup=(10, 12)),
        ),
        transports=(
            Transport(frame, None, "cut", "AGV1", "in", "a", 0, 2),
            Transport(lid, None, "trim", "AGV2", "in", "a", 0, 9),
            Transport(frame, "cut", "bend", "AGV1", "a", "b", 6, 12),
            Transport(lid, "trim", None, "AGV2", "a", "out", 12, 19),
            Transport(frame, "bend", None, "AGV1", "b", "out", 15, 17),
        ),
        vehicles=(
            route("AGV1", *first, ("out", 17, None)),
            route("AGV2", ("in", 0, 3), ("a", 9, 15), ("b", 17, 17), ("out", 19, None)),
            route("AGV3", ("in", 0, None)),
        ),
        blockages=BLOCKAGES,
        breakdowns=(Breakdown("Press", 1, 3),),
        reroutes=(Reroute(5, "AGV1", ("a", "b"), ("a", "c", "d", "b")),),
        tardiness=3,
        recovery="reroute",
    )


def ferry():
    """A vehicle takes a part across in a minute and drives back, every half hour for two days."""
    nodes, stations = {"a": Node(0, 0, depot=True), "b": Node(1, 0)}, {"In": "a", "Out": "b"}
    starts = {f"P{number}": 30 * number for number in range(80)}
    jobs = tuple(Job(name, (), origin="In", destination="Out") for name in starts)
    layout = Layout(nodes, (Lane("a", "b", time=1),), stations)
    scenario = Scenario(jobs, (), layout, Fleet(1), time_unit="min")
    rows = tuple(Transport(j, None, None, "AGV1", "a", "b", t, t + 1) for j, t in starts.items())
    visits = [v for t in starts.values() for v in (("a", max(0, t - 28), t), ("b", t + 1, t + 1))]
    end = rows[-1].dropoff
    return Result(scenario, end, end, (), rows, (route("AGV1", *visits, ("a", end + 1, None)),))
