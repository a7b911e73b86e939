"""A valid run passes, and each rule has a broken run that gives exactly the expected findings."""

import ast
import math
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sim import checker
from sim.checker import check
from sim.checker.spans import Claim, Stops, clashes
from tests.sim.gate_shop import GONE, document, result
from tests.sim.test_fleet_checks import EDITS as FLEET_EDITS

DRILL, WELD = "machine Drill", "machine Weld"
DISTURBED = {"recovery": "wait"}
NOISE = {**DISTURBED, "scenario.disturbances.noise": 0.2}
SHORTER = {"operations.0.end": 10, "operations.0.work": 4}
EVENT = {"lane": ["p", "q"], "start": 30, "end": 31}
NO_SETUP = {"scenario.machines.Weld": {}, "operations.2.setup": GONE}
MATRIX = {
    "scenario.layout": {
        "travel_times": {
            "dock": [0, 2, 5, 9],
            "p": [9, 0, 3, 9],
            "q": [9, 9, 0, 1],
            "ship": [9, 9, 9, 0],
        },
        "stations": document()["scenario"]["layout"]["stations"],
    }
}
BY_LENGTH = {"scenario.time_unit": "s", "scenario.fleet.speed": 3}
NO_DEPOT_AT_LOAD = {
    "scenario.layout.depots": ["ship"],
    "scenario.layout.lanes.4": {"from": "bay", "to": "dock", "time": 2},
    "vehicles.0.route": [
        {"node": "bay", "arrive": 0, "depart": 0},
        {"node": "dock", "arrive": 2, "depart": 3},
        *document()["vehicles"][0]["route"][1:],
    ],
    "transports.1.pickup": 2,
}


def blocked(start, end, lane="p q", **slowdown):
    return {"blockages.9": {"lane": lane.split(), "start": start, "end": end, **slowdown}}


def broken(start, end, machine="Drill"):
    return {"breakdowns": [{"machine": machine, "start": start, "end": end}]}


def metres(length):
    return {**BY_LENGTH, "scenario.layout.lanes.0": {"from": "dock", "to": "p", "length": length}}


def third_vehicle(*visits):
    route = [dict(zip(("node", "arrive", "depart"), visit, strict=True)) for visit in visits]
    return {
        "scenario.fleet.vehicles": 3,
        "scenario.fleet.start": ["dock", "dock", visits[0][0]],
        "vehicles.2": {"name": "AGV3", "route": route},
    }


def extra_job(start, end):
    """A job that needs no transport, on a machine at the dock, beside one from 2 to 6."""
    work = {"A": (2, 6), "B": (start, end)}
    edits = {"scenario.layout.stations.Saw": "dock", "scenario.layout.stations.unload": GONE}
    edits |= {"transports.4": GONE, "transports.2": GONE, "makespan": 20, "tardiness": 0}
    for number, (job, (begin, finish)) in enumerate(work.items(), 3):
        edits[f"scenario.jobs.{job}"] = {"operations": [{"machines": {"Saw": finish - begin}}]}
        row = {"job": job, "operation": "O1", "machine": "Saw", "start": begin, "end": finish}
        edits[f"operations.{number}"] = row
    return edits


def following(start, end):
    """Like `extra_job`, but as the second operation of the one from 2 to 6."""
    return {
        **extra_job(start, end),
        "scenario.jobs.B": GONE,
        "scenario.jobs.A.operations.1": {"machines": {"Saw": end - start}},
        "operations.4.job": "A",
        "operations.4.operation": "O2",
    }


VALID = {
    "as worked out": {},
    "a lane closes while a vehicle is inside": blocked(13, 40),
    "a lane opens at the tick of entry": blocked(4, 12),
    "a slow lane is entered before it is slow": blocked(13, 40, slowdown=5),
    "a slow lane is crossed slowly": {
        **blocked(0, 40, slowdown=1.5),
        "scenario.layout.lanes.1.time": 2,
    },
    "a scripted blockage is in the result": {
        **DISTURBED,
        **blocked(30, 31, "q p"),
        "scenario.disturbances.events": [EVENT],
    },
    "an undisturbed run meets no scripted blockage": {"scenario.disturbances.events": [EVENT]},
    "a breakdown pauses an operation": {
        **broken(7, 9),
        "scenario.jobs.Gate.operations.0.machines.Drill": 3,
    },
    "work is within the noise": {**NOISE, **SHORTER},
    "an operation of length 0 runs as another starts": extra_job(2, 2),
    "an operation of length 0 runs as another ends": extra_job(6, 6),
    "the clearance is just kept": {"scenario.fleet.clearance": 2},
    "six metres at 3 m/s take two ticks": metres(6),
    "a matrix has no traffic": {
        **MATRIX,
        "vehicles.0.route.0.depart": 2,
        "vehicles.1.route.1": GONE,
    },
    "a way round on a matrix saves no time": MATRIX,
    "the quicker of two lanes between two nodes is taken": {
        "scenario.layout.lanes.4": {"from": "dock", "to": "p", "time": 7}
    },
    "an operation starts as the one it follows ends": following(6, 7),
    "a sum is off in its last digit": {"operations.0.end": 11.000000000000002},
    "any bay will do where load is no depot": NO_DEPOT_AT_LOAD,
}

BROKEN = {
    "an operation is missing": ({**NO_SETUP, "operations.1": GONE}, ("operation", 0, "job Post")),
    "an operation runs twice": (
        {"operations.3": document()["operations"][0]},
        ("operation", 6, DRILL),
    ),
    "an operation is unknown": (
        {"operations.3": document()["operations"][0] | {"operation": "paint"}},
        ("operation", 6, DRILL),
    ),
    "the machine cannot do it": (
        {"scenario.jobs.Gate.operations.1.machines.Weld": GONE},
        ("machine", 16, WELD),
    ),
    "an operation is too short": ({"operations.0.end": 10}, ("duration", 6, DRILL)),
    "an operation is too long": (
        {"scenario.jobs.Gate.operations.0.machines.Drill": 4},
        ("duration", 6, DRILL),
    ),
    "two operations overlap": (extra_job(5, 8), ("machine-overlap", 5, "machine Saw")),
    "an operation of length 0 is inside another": (
        extra_job(4, 4),
        ("machine-overlap", 4, "machine Saw"),
    ),
    "an operation starts before its release": (
        {**extra_job(0, 1), "scenario.jobs.B.release": 1},
        ("release", 0, "machine Saw"),
    ),
    "a part is fetched before its release": (
        {"transports.1.pickup": 0},
        ("release", 0, "node dock"),
    ),
    "an operation starts before its part is there": (
        {"operations.0.start": 5, "operations.0.end": 10},
        ("precedence", 5, "node p"),
    ),
    "a part is fetched before it is done": (
        {"transports.3.pickup": 10},
        ("precedence", 10, "node p"),
    ),
    "an operation starts before the one it follows": (
        following(0, 1),
        ("precedence", 0, "machine Saw"),
    ),
    "a part is never carried": ({"transports.3": GONE}, ("transport", 11, "node p")),
    "a part is carried twice": (
        {"transports.5": document()["transports"][3]},
        ("transport", 11, "node p"),
    ),
    "a part is dropped at the wrong node": (
        {"transports.2.to": "q", "transports.2.dropoff": 10, "tardiness": 0},
        ("transport", 9, "node q"),
        ("handling", 9, "node q"),
    ),
    "a vehicle leaves while it loads": (
        {"vehicles.0.route.1.depart": 11},
        ("handling", 11, "node p"),
    ),
    "a vehicle unloads before it arrives": (
        {"transports.3.dropoff": 15},
        ("handling", 14, "node q"),
    ),
    "a vehicle carries two parts": (
        {
            "transports.1.vehicle": "AGV2",
            "transports.1.pickup": 0,
            "scenario.jobs.Gate.release": 0,
        },
        ("vehicle-load", 0, "vehicle AGV2"),
        ("handling", 5, "node p"),
    ),
    "the makespan leaves out the last drop": ({"makespan": 20}, ("makespan", 23, "shop")),
    "the tardiness is wrong": ({"tardiness": 0}, ("tardiness", 23, "shop")),
    "the tardiness is missing": ({"tardiness": GONE}, ("tardiness", 23, "shop")),
    "a vehicle has no route": ({"scenario.fleet.vehicles": 3}, ("route", 0, "vehicle AGV3")),
    "a vehicle is not of the fleet": (
        {"vehicles.2": {"name": "AGV9", "route": []}},
        ("route", 0, "vehicle AGV9"),
    ),
    "a vehicle starts elsewhere than told": (
        {"scenario.fleet.start": ["dock", "ship"]},
        ("route", 0, "node ship"),
    ),
    "a vehicle starts elsewhere than the depot at load": (
        {**third_vehicle(("ship", 0, None)), "scenario.fleet.start": GONE},
        ("route", 0, "node dock"),
    ),
    "a vehicle appears late": ({"vehicles.0.route.0.arrive": 1}, ("route", 0, "node dock")),
    "a vehicle vanishes": ({"vehicles.1.route.3.depart": 12}, ("route", 11, "node ship")),
    "a vehicle moves without departing": (
        third_vehicle(("ship", 0, None), ("dock", 9, None)),
        ("route", 0, "node ship"),
    ),
    "a vehicle jumps": ({"vehicles.1.route.1": GONE}, ("route", 1, "lane dock–q")),
    "a vehicle drives against a one-way lane": (
        third_vehicle(("dock", 0, 0), ("ship", 9, None)),
        ("route", 0, "lane dock–ship"),
    ),
    "a vehicle is too fast": ({"vehicles.0.route.1.depart": 13}, ("lane-time", 13, "lane p–q")),
    "a derived time is rounded down": (
        metres(6.1),
        ("lane-time", 1, "lane dock–p"),
        ("lane-time", 3, "lane dock–p"),
    ),
    "a matrix is read the wrong way round": (
        {**MATRIX, **third_vehicle(("p", 0, 0), ("dock", 2, None))},
        ("lane-time", 0, "lane p–dock"),
    ),
    "a loaded vehicle beats a matrix's entry by way of a third place": (
        {**MATRIX, "scenario.layout.travel_times.dock.2": 6},
        ("lane-time", 1, "lane dock–q"),
    ),
    "an empty vehicle does so, and loads at the tick of its arrival": (
        {
            **MATRIX,
            "scenario.layout.travel_times.ship": [9, 1, 1, 0],
            "scenario.layout.travel_times.p.0": 1,
            "scenario.fleet.start": ["ship", "dock"],
            "vehicles.0.route": [
                {"node": "ship", "arrive": 0, "depart": 0},
                {"node": "p", "arrive": 1, "depart": 1},
                *NO_DEPOT_AT_LOAD["vehicles.0.route"][1:],
            ],
            "transports.1.pickup": 2,
        },
        ("lane-time", 0, "lane ship–dock"),
    ),
    "an idle vehicle stands in the way": (
        third_vehicle(("q", 0, None)),
        ("node-conflict", 6, "node q"),
        ("node-conflict", 15, "node q"),
    ),
    "one arrives as another departs": (
        third_vehicle(("q", 0, 6), ("ship", 7, None)),
        ("node-conflict", 6, "node q"),
    ),
    "the clearance is not kept": ({"scenario.fleet.clearance": 3}, ("clearance", 5, "node p")),
    "one follows another into a lane": (
        {"vehicles.0.route.0.depart": 2},
        ("lane-conflict", 2, "lane dock–p"),
    ),
    "two swap places head on": (
        third_vehicle(("p", 0, 1), ("dock", 3, None)),
        ("lane-conflict", 1, "lane dock–p"),
    ),
    "a lane closes at the tick of entry": (blocked(12, 13), ("closed-lane", 12, "lane p–q")),
    "a closure lies under a shorter slowdown": (
        {"blockages.0": blocked(4, 20, "q p")["blockages.9"], **blocked(5, 8, slowdown=2)},
        ("closed-lane", 12, "lane p–q"),
    ),
    "a slow lane is crossed at speed": (
        blocked(12, 13, slowdown=1.1),
        ("slow-lane", 12, "lane p–q"),
    ),
    "a blockage is on no lane": (blocked(1, 2, "dock q"), ("blockage", 1, "lane dock–q")),
    "a blockage ends before it starts": (blocked(9, 8), ("blockage", 9, "lane p–q")),
    "a blockage speeds a lane up": (blocked(1, 9, slowdown=0.5), ("blockage", 1, "lane p–q")),
    "a scripted blockage is left out": (
        {**DISTURBED, "scenario.disturbances.events": [EVENT]},
        ("blockage", 30, "lane p–q"),
    ),
    "a setup is missing": ({"operations.2.setup": GONE}, ("setup", 16, WELD)),
    "a setup is too short": ({"operations.2.setup": [9, 11]}, ("setup", 9, WELD)),
    "a setup overlaps the operation before": ({"operations.2.setup": [8, 11]}, ("setup", 8, WELD)),
    "a setup overlaps its operation": ({"operations.2.setup": [14, 17]}, ("setup", 16, WELD)),
    "only the first job lacks the first setup": (
        {"scenario.machines.Weld.first_setup": {"Post": 1, "Gate": 7}},
        ("setup", 7, WELD),
    ),
    "a setup is planned across downtime": (
        {"operations.2.setup": [10, 15]},
        ("downtime", 10, WELD),
    ),
    "an operation runs in downtime": (
        {"scenario.machines.Drill.downtime": [[5, 7]]},
        ("downtime", 6, DRILL),
        ("duration", 6, DRILL),
    ),
    "an operation ignores a breakdown": (broken(7, 9), ("duration", 6, DRILL)),
    "an operation starts on a broken machine": (
        {**broken(5, 7), "scenario.jobs.Gate.operations.0.machines.Drill": 4},
        ("breakdown", 6, DRILL),
    ),
    "an unknown machine breaks down": (broken(1, 2, "Saw"), ("breakdown", 1, "machine Saw")),
    "work differs without noise": ({**DISTURBED, **SHORTER}, ("duration", 6, DRILL)),
    "work is beyond the noise": (
        {**NOISE, "operations.0.end": 9, "operations.0.work": 3},
        ("duration", 6, DRILL),
    ),
    "a time lies between ticks": ({"operations.0.end": 10.9}, ("time", 10.9, DRILL)),
    "a breakdown lies between ticks": (broken(1, 1.5), ("time", 1.5, DRILL)),
    "a time is negative": (blocked(-1, 1), ("time", 0, "lane p–q")),
}


def findings(run):
    return [(found.rule, found.time, found.place) for found in check(run)]


@pytest.mark.parametrize("edits", VALID.values(), ids=VALID)
def test_a_run_passes_when(edits):
    assert findings(result(edits)) == []


@pytest.mark.parametrize("case", BROKEN.values(), ids=BROKEN)
def test_time_and_place_are_named_when(case):
    edits, *expected = case
    assert findings(result(edits)) == expected


def test_every_violation_is_listed_earliest_first_in_plain_words():
    edits = {"makespan": 20, "vehicles.0.route.0.depart": 2, **blocked(12, 13)}
    assert [str(violation) for violation in check(result(edits))] == [
        "at 2, lane dock–p: AGV1 enters while AGV2 is in the lane [lane-conflict]",
        "at 12, lane p–q: AGV1 enters while it is closed until 13 [closed-lane]",
        "at 23, shop: the makespan is 23, not 20 as claimed [makespan]",
    ]


@pytest.mark.parametrize("time", [math.nan, math.inf, 1e300])
def test_a_result_made_in_python_with_no_real_time_gives_a_violation(time):
    assert findings(replace(result(), makespan=time))[0] == ("time", 0, "shop")


def test_the_checker_uses_nothing_of_planner_or_simulator():
    files = Path(checker.__file__).parent.glob("*.py")
    nodes = [node for file in files for node in ast.walk(ast.parse(file.read_bytes()))]
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert {name.split(".")[1] for name in modules if name[:4] == "sim."} == {"checker", "result"}
    used = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    assert not used & {"drive_ticks", "exact_ticks", "clearance_ticks", "parking"}


@pytest.mark.parametrize(("recovery", "may_turn"), [("reroute", False), ("dispatch", True)])
def test_a_dispatcher_may_turn_an_empty_vehicle_but_not_a_loaded_one(recovery, may_turn):
    loaded, empty = (
        check(result({**BROKEN[case][0], "recovery": recovery}))
        for case in (
            "a loaded vehicle beats a matrix's entry by way of a third place",
            "an empty vehicle does so, and loads at the tick of its arrival",
        )
    )
    assert ([each.rule for each in loaded], not empty) == (["lane-time"], may_turn)


def test_the_rules_page_lists_every_kind_of_violation():
    page = (Path(__file__).parents[2] / "docs" / "rules.md").read_text(encoding="utf-8")
    listed = {line.split("`")[1] for line in page.splitlines() if line.startswith("| `")}
    # The edits that break a wait are in test_routing_rules.py.
    others = {"wait", *(rule for _, rule, _ in FLEET_EDITS.values())}
    assert listed == {rule for _, *found in BROKEN.values() for rule, _, _ in found} | others


SPANS = st.lists(st.tuples(st.integers(0, 12), st.integers(0, 12)).map(sorted), max_size=6)


@given(SPANS, st.lists(st.sampled_from("abc"), min_size=6))
def test_clashes_are_those_that_comparing_every_pair_finds(spans, holders):
    claims = sorted(Claim(*span, holder) for span, holder in zip(spans, holders, strict=False))
    late = {b for a, b in combinations(claims, 2) if a.holder != b.holder and b.start < a.end}
    assert {second for _, second in clashes(claims)} == late


@given(SPANS, st.integers(0, 6), st.integers(6, 13))
def test_stops_cover_the_ticks_that_any_span_covers(spans, start, end):
    ticks = [tick for tick in range(start, end) if any(a <= tick < b for a, b in spans)]
    stops = Stops(map(tuple, spans))
    assert stops.overlap(start, end) == len(ticks)
    assert [tick for span in stops.within(start, end) for tick in range(*span)] == ticks
