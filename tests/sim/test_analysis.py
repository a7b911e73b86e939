"""Where the time went, on runs worked out by hand."""

from dataclasses import astuple
from itertools import pairwise

import pytest

from scenarios.disturbances import Blockage
from scenarios.reading.document import from_document
from sim import analysis
from sim.checker import check
from sim.result.model import Breakdown, OperationRun, Result, Transport, VehicleRun, Visit
from tests.sim.gate_shop import document, result
from tests.sim.test_checker import VALID, blocked
from visualizer.replay.replay import Replay

# The gate waits at p for two ticks, until the lane to q opens.
HELD_UP = {
    **blocked(10, 14),
    "vehicles.0.route.1.depart": 14,
    "vehicles.0.route.2": {"node": "q", "arrive": 17, "depart": 23},
    "vehicles.0.route.3.arrive": 24,
    "transports.3.dropoff": 18,
    "operations.2.start": 18,
    "operations.2.end": 22,
    "transports.4.pickup": 22,
    "transports.4.dropoff": 25,
    "makespan": 25,
}


def path(run):
    assert check(run) == []
    return [(link.start, link.end, link.kind) for link in analysis.critical_path(run)]


def test_a_machines_times_add_up_to_the_makespan():
    assert [astuple(use) for use in analysis.machine_use(result())] == [
        ("Drill", 5, 0, 0, 0, 18, 5 / 23),
        ("Weld", 6, 3, 2, 0, 12, 6 / 23),
    ]


def test_a_vehicles_times_add_up_to_the_makespan():
    assert [astuple(use)[:-1] for use in analysis.vehicle_use(result())] == [
        ("AGV1", 6, 0, 6, 11, 0, 12 / 23),
        ("AGV2", 6, 0, 4, 2, 11, 10 / 23),
    ]


def test_a_job_is_complete_when_it_is_dropped_at_unload():
    ends = [astuple(end) for end in analysis.job_ends(result())]
    assert ends == [("Gate", 1, 23, None, None), ("Post", 0, 12, 10, 2)]


def test_each_wait_has_its_cause():
    day = analysis.stretches(result(HELD_UP))["AGV1"]
    waits = [stretch for stretch in day if stretch.kind in analysis.WAITS]
    assert [astuple(wait) for wait in waits] == [
        (0, 1, "part", "dock", "Gate", None, None),
        (2, 3, "vehicle", "dock", "Gate", ("dock", "p"), "AGV2"),
        (6, 11, "part", "p", "Gate", None, None),
        (12, 14, "closed", "p", "Gate", ("p", "q"), None),
        (18, 22, "part", "q", "Gate", None, None),
    ]


@pytest.mark.parametrize(("release", "held"), [(13, {}), (11, {"p": 1}), (0, {"p": 3})])
def test_an_empty_vehicles_wait_is_traffic_only_as_far_as_its_part_waited_too(release, held):
    """AGV1 needs the lane to q, in which AGV2 takes its time until 9."""
    routes = [
        [("dock", 0, 4), ("p", 6, 9), ("q", 12, 13), ("ship", 14, None)],
        [("dock", 0, 0), ("p", 2, 2), ("q", 9, 9), ("ship", 10, None)],
    ]
    pickup = max(12, release)
    job = {"release": release, "operations": [{"machines": {"M": 1}}]}
    layout = document()["scenario"]["layout"] | {"stations": {"load": "q", "M": "ship"}}
    fleet = {"start": ["dock", "dock"]}
    run = Result(
        from_document({"layout": layout, "fleet": fleet, "jobs": {"J": job}}),
        makespan=15,
        planned_makespan=15,
        operations=(OperationRun("J", "O1", "M", 14, 15),),
        transports=(Transport("J", None, "O1", "AGV1", "q", "ship", pickup, 14),),
        vehicles=tuple(
            VehicleRun(f"AGV{number}", tuple(Visit(*visit) for visit in route))
            for number, route in enumerate(routes, 1)
        ),
    )
    assert check(run) == []
    assert {n: time for n, time in analysis.node_waiting(run).items() if n == "p"} == held


def test_traffic_counts_crossings_and_hold_ups():
    run = result(HELD_UP)
    assert analysis.lane_traffic(run) == {("dock", "p"): 2, ("p", "q"): 2, ("q", "ship"): 2}
    assert analysis.node_waiting(run) == {"p": 2, "dock": 1}


def test_the_critical_path_follows_the_gate_through_traffic_and_a_blockage():
    assert path(result(HELD_UP)) == [
        (0, 1, "release"),
        (1, 2, "carry"),
        (2, 3, "traffic"),
        (3, 6, "carry"),
        (6, 11, "operation"),
        (11, 12, "carry"),
        (12, 14, "blockage"),
        (14, 18, "carry"),
        (18, 22, "operation"),
        (22, 25, "carry"),
    ]


def test_the_critical_path_follows_a_machine_through_its_setup_and_stops():
    jobs = {name: {"operations": [{"machines": {"M": 0.4}}]} for name in "AB"}
    machine = {"changeover": 0.2, "downtime": [0.9, 1]}
    scenario = from_document({"jobs": jobs, "machines": {"M": machine}})
    rows = (
        OperationRun("A", "O1", "M", 0, 0.5),
        OperationRun("B", "O1", "M", 1, 1.4, setup=(0.5, 0.7)),
    )
    run = Result(scenario, 1.4, 1.4, rows, (), (), breakdowns=(Breakdown("M", 0.1, 0.2),))
    assert path(run) == [
        (0, 0.1, "operation"),
        (0.1, 0.2, "breakdown"),
        (0.2, 0.5, "operation"),
        (0.5, 0.7, "setup"),
        (0.7, 1, "downtime"),
        (1, 1.4, "operation"),
    ]
    assert astuple(analysis.machine_use(run)[0]) == ("M", 0.8, 0.2, 0.1, 0.1, 0.2, 8 / 14)


def test_a_breakdown_in_the_evening_does_not_get_the_blame_for_the_night():
    jobs = {"A": {"operations": [{"machines": {"M": 4}}]}}
    machine = {"downtime": [3, 20], "pausable": True}
    scenario = from_document({"jobs": jobs, "machines": {"M": machine}})
    stops = (Breakdown("M", 2, 5), Breakdown("M", 19, 21))
    run = Result(scenario, 23, 21, (OperationRun("A", "O1", "M", 0, 23),), (), (), breakdowns=stops)
    assert path(run) == [
        (0, 2, "operation"),
        (2, 3, "breakdown"),
        (3, 20, "downtime"),
        (20, 21, "breakdown"),
        (21, 23, "operation"),
    ]


@pytest.mark.parametrize("case", [case for case in VALID if "last digit" not in case])
def test_the_critical_path_and_each_vehicles_day_have_no_gap(case):
    run = result(VALID[case])
    for spans in (analysis.critical_path(run), *analysis.stretches(run).values()):
        assert (spans[0].start, spans[-1].end >= run.makespan) == (0, True)
        assert all(first.end == second.start for first, second in pairwise(spans))


def one_fetch(start, leaves, *closures, release=0):
    """AGV1 stands on `start` until it `leaves`, and takes a part from `in` to the machine."""
    lanes = [{"from": a, "to": "in", "time": 1} for a in ("bay", "yard", "aisle", "m")]
    nodes = {"bay": {"parking": True}, "yard": {"depot": True}, "aisle": {}, "in": {}, "m": {}}
    layout = {"nodes": nodes, "lanes": lanes, "stations": {"load": "in", "M": "m"}}
    job = {"release": release, "operations": [{"machines": {"M": 1}}]}
    scenario = from_document({"layout": layout, "fleet": {"start": [start]}, "jobs": {"J": job}})
    route = (
        Visit(start, 0, leaves),
        Visit("in", leaves + 1, leaves + 1),
        Visit("m", leaves + 2, None),
    )
    return Result(
        scenario,
        makespan=leaves + 3,
        planned_makespan=leaves + 3,
        operations=(OperationRun("J", "O1", "M", leaves + 2, leaves + 3),),
        transports=(Transport("J", None, "O1", "AGV1", "in", "m", leaves + 1, leaves + 2),),
        vehicles=(VehicleRun("AGV1", route),),
        blockages=tuple(Blockage((start, "in"), *span) for span in closures),
    )


@pytest.mark.parametrize("home", ["bay", "yard"])
def test_a_night_in_a_bay_or_depot_is_no_hold_up_whatever_closes_meanwhile(home):
    run = one_fetch(home, 480, (100, 108), (475, 480))
    day = [(each.kind, each.end) for each in analysis.stretches(run)["AGV1"][:2]]
    assert day == [("parked", 475), ("shut in", 480)]
    assert (analysis.node_waiting(run), analysis.vehicle_use(run)[0].waiting) == ({}, 0)
    assert (475, 480, "blockage") in path(run)
    replay = Replay(run)
    assert not any(replay.status("AGV1", time).held_up for time in (50, 104, 477))
    assert {bar.kind for bar in replay.rows[1].bars} == {"empty", "job"}


@pytest.mark.parametrize(("release", "held"), [(481, {}), (478, {"aisle": 3})])
def test_a_closed_lane_holds_an_empty_vehicle_up_only_while_its_part_waits(release, held):
    run = one_fetch("aisle", 480, (100, 108), (475, 480), release=release)
    assert analysis.node_waiting(run) == held
