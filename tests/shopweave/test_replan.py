"""Replanning keeps the past, takes the changes, and moves no more than pays."""

import json
from dataclasses import replace

import pytest

import shopweave
from benchmarks.random_replans import past, random_replans
from scenarios.reading.document import from_document
from scenarios.scenario import Battery
from shopweave import InputError
from shopweave.cli.program import run_program
from tests.sim.small_shops import floor, job, run, shop, spans

QUICK = {"generations": 1, "workers": 1}


def planned(**document):
    return shopweave.solve(from_document(document), **QUICK)


def order(time, *machines, **keys):
    return {"operations": [{"machines": dict.fromkeys(machines, time)}], **keys}


@pytest.mark.parametrize("seed", range(12))
def test_random_replans_keep_the_past_and_replay(seed, tmp_path):
    for old, new in random_replans(seed):
        now = new.replans[-1].time
        assert past(new, now) == past(old, now)
        shopweave.write_result(new, tmp_path / "result.json")
        saved = shopweave.read_result(tmp_path / "result.json")
        assert shopweave.check(saved) == []
        assert shopweave.simulate(saved).operations == new.operations


def test_the_old_plan_stays_if_nothing_is_better():
    old = planned(jobs={"A": order(10, "M", "N", quantity=4)})
    new = shopweave.replan(old, 5, **QUICK)
    assert new.operations == old.operations and new.replans[-1].kept


def test_a_rush_order_goes_first_and_what_moved_is_reported():
    old = planned(
        objective="tardiness", jobs={"A": order(10, "M", due=10), "B": order(10, "M", due=30)}
    )
    new = shopweave.replan(old, 5, {"jobs": {"R": order(3, "M", due=13)}}, **QUICK)
    assert spans(new) == [("A", 0, 10), ("R", 10, 13), ("B", 13, 23)]
    assert [(each.job, each.old, each.new) for each in new.replans[-1].moved_jobs] == [
        ("B", 20, 23)
    ]


def test_a_new_family_costs_the_changeover(tmp_path):
    old = planned(machines={"M": {"changeover": 4}}, jobs={"A": order(10, "M")})
    shopweave.write_result(old, tmp_path / "old.json")
    saved = shopweave.read_result(tmp_path / "old.json")
    assert shopweave.replan(saved, 5, {"jobs": {"R": order(3, "M")}}, **QUICK).makespan == 17


def test_a_cancelled_part_stays_aboard_until_it_is_put_down():
    old = run(shop(floor("in-m:4", "in m", M="m"), job("A", {"M": 5}), job("B", {"M": 5})))
    new = shopweave.replan(old, 2, {"cancel": "A"}, **QUICK)
    assert new.transports[0] == old.transports[0] and spans(new) == [("B", 12, 17)]


def test_a_stop_that_is_announced_is_planned_round():
    old = run(shop(None, job("A", {"M": 10}), job("B", {"M": 10, "N": 25})))
    new = shopweave.replan(old, 1, {"events": [{"machine": "M", "start": 15, "end": 90}]}, **QUICK)
    assert spans(new) == [("A", 0, 10), ("B", 1, 26)]


@pytest.mark.parametrize(
    ("at", "changes", "words"),
    [
        (-1, None, "at must be"),
        ("12:00", None, "has no start"),
        (1, {"cancel": ["Z"]}, 'no job "Z"'),
        (1, {"jobs": {"A": order(1, "M")}}, "already has a job"),
        (5, {"events": [{"machine": "M", "start": 1, "end": 2}]}, "over before the replan"),
        (1, {"events": [{"machine": "M"}]}, "job A can no longer be done"),
    ],
)
def test_bad_changes_are_refused(at, changes, words):
    with pytest.raises(InputError, match=words):
        shopweave.replan(run(shop(None, job("A", {"M": 10}))), at, changes, **QUICK)


@pytest.mark.parametrize("algorithm", ["iga-ls", "iga", "ga", "two-stage"])
def test_a_warm_start_ends_no_worse_whatever_the_order_of_the_jobs(algorithm):
    scenario = shopweave.load("baseline")
    saved = shopweave.solve(scenario, **QUICK)
    edited = replace(scenario, jobs=scenario.jobs[::-1])
    warm = shopweave.solve(edited, algorithm=algorithm, generations=0, workers=1, start_from=saved)
    assert warm.makespan <= saved.makespan


def test_the_command_takes_clock_times(tmp_path, capsys):
    old = planned(time_unit="min", start="2027-03-01 06:00", jobs={"A": order(60, "M", "N")})
    shopweave.write_result(old, tmp_path / "old.json")
    changes, out = tmp_path / "changes.yaml", tmp_path / "out"
    changes.write_text(f"events: [{{machine: {old.operations[0].machine}}}]")
    arguments = [
        "replan",
        tmp_path / "old.json",
        "--at",
        "06:30",
        "--changes",
        changes,
        "--out",
        out,
    ]
    with pytest.raises(SystemExit) as stop:
        run_program([*map(str, arguments), "--generations", "1", "--no-view"])
    saved = json.loads((out / "result.json").read_text())
    assert (stop.value.code, saved["makespan"], saved["format"]) == (0, 90, 2)
    assert (
        "Lost work" in capsys.readouterr().out and "Lost work" in (out / "report.html").read_text()
    )


def test_an_operation_leaves_a_stopped_machine_that_is_set_up_for_it():
    work = job("A", {"M": 10, "N": 10})
    work = replace(work, operations=(replace(work.operations[0], setup={"M": 4, "N": 4}),))
    stop = {"events": [{"machine": "M", "end": 90}]}
    new = shopweave.replan(run(shop(None, work)), 2, stop, **QUICK)
    assert spans(new) == [("A", 6, 16)] and shopweave.simulate(new).makespan == 16


def test_only_the_changes_that_pay_are_made():
    long = [job(f"L{number}", dict.fromkeys("KLMN", 100)) for number in range(12)]
    short = [job(f"S{number}", {"P": 3, "Q": 2, "R": 1}) for number in range(20)]
    new = shopweave.replan(run(shop(None, *long, *short)), 0, **QUICK)
    assert new.makespan == 300
    assert [each.job[0] for each in new.replans[-1].moved_operations] == ["L"] * 9


def test_a_plan_that_charges_beats_a_quicker_old_one_that_runs_flat():
    layout = replace(floor("in-m:6", "in m", M="m"), chargers=("in", "m"))
    old = run(shop(layout, job("A", {"M": 1}), battery=Battery(40, 1, charge=4, start=8)))
    slow = {"events": [{"lane": ["in", "m"], "start": 0, "end": 99, "slowdown": 2}]}
    new = shopweave.replan(old, 0, slow, recovery="wait", **QUICK)
    assert not new.replans[-1].kept and new.vehicles[0].flat is None
    assert new.makespan > 12 + 1
