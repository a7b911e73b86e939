from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from scenarios.disturbances import Blockage
from sim.result.model import OperationRun
from tests.visualizer.workshop import workshop
from visualizer.names import job_codes, reading_order
from visualizer.replay.replay import Replay
from visualizer.replay.spans import Spans
from visualizer.replay.work import MachineLog


def test_spans_include_their_start_but_not_their_end():
    spans = Spans([(5, 6, "short"), (0, 100, "long"), (6, 6, "empty"), (6, 9, "next")])
    assert [spans.at(time) for time in (-1, 5, 6, 100)] == [
        [],
        ["long", "short"],
        ["long", "next"],
        [],
    ]


def test_parts_wait_before_a_machine_and_behind_it():
    saw = Replay(workshop()).machines["Saw"]
    states = [saw.at(time) for time in (3, 9.5, 11.5, 12)]
    assert [(s.activity, s.progress, s.waiting, s.finished) for s in states] == [
        ("working", 0.25, [], []),
        ("idle", 0, ["Lid"], []),
        ("idle", 0, [], ["Lid"]),
        ("idle", 0, [], []),
    ]


def test_progress_stands_still_while_a_machine_is_stopped():
    stops = [(2, 6, "broken"), (4, 8, "downtime")]
    log = MachineLog([OperationRun("J", "cut", "Saw", 0, 10)], stops, [], [])
    states = [log.at(time) for time in (1, 5, 7, 9)]
    assert [(state.activity, state.progress) for state in states] == [
        ("working", 0.25),
        ("broken", 0.5),
        ("downtime", 0.5),
        ("working", 0.75),
    ]


def test_a_vehicle_never_jumps():
    for track in Replay(workshop()).tracks.values():
        points = [track.pose(step / 10).point for step in range(200)]
        assert max(abs(b - a) for a, b in pairwise(points)) < 0.0501


def test_a_vehicle_faces_the_way_it_drives():
    track = Replay(workshop()).tracks["AGV1"]
    quarter = 1.5708
    headings = [track.pose(time).heading for time in (1, 6.25, 7, 11)]
    assert headings == pytest.approx([0, -quarter / 2, -quarter, quarter], abs=1e-3)


def test_job_codes_are_short_and_unique():
    names = ["J12", "Gearbox#2", "Gear pump", "Bracket", "Brace", "<>", "齿轮箱"]
    assert list(job_codes(names).values()) == ["J12", "Ge2", "Gp", "B.4", "B.5", ".6", "齿轮箱"]


def test_numbered_machines_are_listed_by_number_and_others_as_they_come():
    assert reading_order(["M10", "M4", "M2"]) == ["M2", "M4", "M10"]
    assert reading_order(["Saw", "M4", "M2"]) == ["Saw", "M4", "M2"]


def test_only_a_vehicle_or_a_closed_lane_in_the_way_counts_as_a_hold_up():
    replay = Replay(workshop())
    statuses = [replay.status(*moment) for moment in (("AGV1", 4), ("AGV2", 5.5), ("AGV2", 13))]
    assert [(status.sentence, status.held_up) for status in statuses] == [
        ("Waits at Saw for Frame to be ready", False),
        ("Waits at Saw for AGV1 to pass", True),
        ("Waits at Saw for lane a – b to open", True),
    ]


def test_blockages_that_follow_each_other_count_once_and_a_brief_one_is_not_lost():
    spans = ((0, 3), (3, 5), (6.2, 6.3))
    replay = Replay(replace(workshop(), blockages=tuple(Blockage(("a", "b"), *s) for s in spans)))
    closed, slow = replay.blocked_counts(np.array([0, 2, 4, 6, 8, 10.0]))
    assert (closed.tolist(), slow.tolist()) == ([1, 1, 0.5, 0.05, 0], [0] * 5)


@pytest.mark.parametrize(
    ("names", "codes"),
    [
        (["WO-24101", "WO4101"], ["24101", "4101"]),
        (["WO-24101", "PO-24101"], ["WO24101", "PO24101"]),
        (["Gear 12", "Ge-12", "Shaft 1"], ["Gear 12", "Ge-12", "Sh1"]),
        (["4500012345", "4500022345", "2345"], ["…12345", "…22345", "2345"]),
    ],
)
def test_a_code_never_reads_as_another_order(names, codes):
    assert list(job_codes(names).values()) == codes
