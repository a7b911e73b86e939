"""Comparisons of real searches, and the files that they leave."""

import csv
import json
from dataclasses import replace

import pytest

import optimizer.search
from layouts.layout import Lane, Layout, Node
from scenarios.disturbances import Blockage, Disturbances
from scenarios.scenario import Fleet, Genetics, Job, Machine, Operation, Scenario
from shopweave.checking import CheckError
from shopweave.reports.compare import write_comparison
from shopweave.studies.compare import experiment
from shopweave.studies.compare.experiment import run_comparison as compare
from shopweave_base.errors import InputError
from tests.shopweave.comparisons import comparison

FLOOR = Layout(
    {"in": Node(depot=True), "a": Node(), "b": Node()},
    (Lane("in", "a", 2), Lane("a", "b", 1)),
    {"load": "in", "A": "a", "B": "b"},
)
MACHINES = (Machine("A"), Machine("B"))
ONE_JOB = Scenario(
    (Job("J", (Operation("cut", {"A": 4}),), due=5),),
    MACHINES,
    FLOOR,
    genetics=Genetics(population=4, generations=2),
)
BUSY = replace(
    ONE_JOB,
    fleet=Fleet(2),
    jobs=tuple(
        Job(f"J{n}", (Operation("x", {"A": n, "B": 3}), Operation("y", {"A": 5, "B": n}, ("x",))))
        for n in range(1, 6)
    ),
)
PLAIN = {"algorithms": ("iga", "ga"), "runs": 3, "workers": 1}


def makespans(study):
    return {name: runs.makespans for name, runs in study.algorithms.items()}


def change_search(monkeypatch, change):
    real = optimizer.search.search
    monkeypatch.setattr(experiment, "search", lambda *a, **k: change(real(*a, **k)))


def test_all_four_algorithms_run_and_every_pair_is_tested():
    study = compare(ONE_JOB, runs=2, workers=1)
    assert makespans(study) == dict.fromkeys(["iga-ls", "iga", "two-stage", "ga"], (6, 6))
    assert [test.p for test in study.tests] == [1] * 6
    assert (study.lower_bound, study.interrupted) == (6, False)


def test_each_run_is_the_search_of_its_seed_on_any_number_of_workers():
    study = compare(BUSY, **PLAIN | {"seed": 7, "workers": 2})
    for name, runs in study.algorithms.items():
        alone = [
            optimizer.search.search(BUSY, algorithm=name, seed=s, workers=1) for s in (7, 8, 9)
        ]
        assert [trial.genes for trial in runs.trials] == [result.genes for result in alone]


def test_a_closed_lane_shows_as_the_loss_of_the_objective():
    closed = replace(ONE_JOB, disturbances=Disturbances(events=(Blockage(("in", "a"), 0, 3),)))
    runs = compare(closed, **PLAIN).algorithms["iga"]
    assert (runs.values, runs.disturbed_values, runs.loss_percent) == ((6,) * 3, (9,) * 3, 50)
    runs = compare(replace(closed, objective="tardiness"), **PLAIN).algorithms["iga"]
    assert (runs.makespans[0], runs.summary.mean, runs.disturbed.mean) == (6, 1, 4)


def test_equal_time_gives_every_run_the_limit_and_curves_over_seconds():
    study = compare(ONE_JOB, **PLAIN, time=30)
    limits = {
        trial.search.time_limit for runs in study.algorithms.values() for trial in runs.trials
    }
    assert (limits, study.axis) == ({30}, "seconds")


def test_an_interrupt_keeps_the_finished_runs_and_the_study_continues(tmp_path, monkeypatch):
    whole, searches = compare(BUSY, **PLAIN), []

    def interrupt_the_fourth(result):
        searches.append((result.search.algorithm, result.seed))
        cut_short = replace(result, search=replace(result.search, stopped_by="interrupt"))
        return cut_short if len(searches) == 4 else result

    change_search(monkeypatch, interrupt_the_fourth)
    part = compare(BUSY, **PLAIN, out=tmp_path)
    assert part.interrupted
    assert makespans(part) == {"iga": makespans(whole)["iga"][:2], "ga": makespans(whole)["ga"][:1]}
    rest = compare(BUSY, **PLAIN, out=tmp_path)
    assert (makespans(rest), rest.interrupted) == (makespans(whole), False)
    assert searches[4:] == [("ga", 1), ("iga", 2), ("ga", 2)]


def test_runs_with_other_settings_are_not_mixed_in(tmp_path):
    compare(ONE_JOB, **PLAIN, out=tmp_path)
    with pytest.raises(InputError, match="other settings"):
        compare(ONE_JOB, **PLAIN, generations=1, out=tmp_path)


def test_a_schedule_that_breaks_a_rule_is_never_counted(monkeypatch):
    change_search(monkeypatch, lambda result: replace(result, makespan=5))
    with pytest.raises(CheckError):
        compare(ONE_JOB, **PLAIN)


@pytest.mark.usefixtures("no_reports")
def test_the_files_hold_the_fixed_keys_and_valid_json_without_variance(tmp_path):
    write_comparison(comparison({"iga": [8, 8], "ga": [10, 10]}, delay=2), tmp_path)
    saved = json.loads((tmp_path / "compare.json").read_bytes(), parse_constant=pytest.fail)
    assert (saved["format"], saved["algorithms"]["ga"]["makespans"]) == (1, [10, 10])
    assert saved["algorithms"]["iga"]["disturbed"]["loss_percent"] == 25
    (test,) = saved["tests"]
    assert [test[key] for key in ("a", "b", "t", "p", "cohens_d")] == ["iga", "ga", None, 0, None]

    def column(file, name):
        lines = (tmp_path / file).read_text(encoding="utf-8-sig").splitlines()
        return [float(row[name]) for row in csv.DictReader(lines)]

    assert column("runs.csv", "disturbed") == [10, 10, 12, 12]
    assert column("summary.csv", "mean") == [8, 10, 10, 12]
    assert column("tests.csv", "difference") == [-2]
    assert column("convergence.csv", "mean") == [14, 12, 10, 8, 16, 14, 12, 10]
