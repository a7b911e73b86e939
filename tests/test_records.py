"""The schedules that are kept as records are valid for the public instances."""

import csv
import json

import pytest

import shopweave
from benchmarks.instances import read_set
from benchmarks.record_files import RECORDS, SCHEDULES, read_record
from benchmarks.warehouse_plans import faults, makespan, plan_of

every_record = pytest.mark.parametrize("path", SCHEDULES, ids=lambda path: path.stem)


@every_record
def test_a_record_holds_no_copy_of_its_instance(path):
    assert "scenario" not in json.loads(path.read_bytes())


@every_record
def test_a_record_is_valid_and_beats_the_best_known_value(path, public_data):
    (instance,) = read_set(public_data, path.parent.name, [path.stem])
    record = read_record(instance)
    assert shopweave.check(record) == []
    assert instance.floor <= record.makespan < instance.best_known


@pytest.mark.parametrize("path", sorted(RECORDS.glob("mapd_kiva/*.json")), ids=lambda p: p.stem)
def test_a_warehouse_record_is_valid_and_beats_the_best_known_value(path, public_data):
    folder = public_data / "benchmarks" / "mapd_kiva" / "small"
    cases = csv.DictReader((folder / "best_known.csv").read_text().splitlines())
    (case,) = (each for each in cases if each["instance"] == path.stem)
    plan = json.loads(path.read_bytes())
    assert list(faults(plan, folder / case["map"], folder / case["tasks"])) == []
    assert makespan(plan) < int(case["best_known"])


@pytest.fixture
def warehouse(tmp_path):
    (tmp_path / "w.map").write_text("2,4\n2\n2\n99\nre.e\nr..@\n")
    (tmp_path / "w.task").write_text("2\n2\n0 0 1 0 0\n1 1 0 0 0\n")
    return tmp_path / "w.map", tmp_path / "w.task"


def test_a_solved_warehouse_passes_the_separate_check(warehouse):
    shop = shopweave.load(warehouse[1], layout=warehouse[0])
    plan = plan_of(shopweave.solve(shop, generations=1, workers=1))
    assert (makespan(plan), list(faults(plan, *warehouse))) == (5, [])


@pytest.mark.parametrize(
    ("moves", "tasks", "fault"),
    [
        (["EEEWW", "EN"], [[0, 1, 3], [0, 3, 5]], "step 5: two agents collide"),
        (["EEEWW", "EN..E"], [[0, 1, 3], [0, 3, 5]], "step 5: two agents collide"),
        (["EEEWW", "EEE"], [[0, 1, 3], [0, 3, 5]], "step 3: an agent leaves the floor"),
        (["EE.EWW", ""], [[0, 1, 3], [0, 4, 6]], "task 0 is not carried as given"),
        (["EEEWWEE", ""], [[0, 1, 7], [0, 3, 5]], "step 3: agent 0 carries two tasks"),
    ],
)
def test_the_separate_check_finds_each_fault(warehouse, moves, tasks, fault):
    assert next(faults({"moves": moves, "tasks": tasks}, *warehouse)) == fault
