"""The schedules that are kept as records are valid, and are of the public instances."""

from pathlib import Path

import pytest

import shopweave
from benchmarks.instances import read_set

RECORDS = sorted((Path(__file__).parents[1] / "benchmarks" / "records").glob("*/*.json"))
every_record = pytest.mark.parametrize("path", RECORDS, ids=lambda path: path.stem)


@every_record
def test_a_record_passes_the_checker(path):
    assert shopweave.check(shopweave.read_result(path)) == []


@every_record
def test_a_record_beats_the_best_known_value_of_its_instance(path, public_data):
    (instance,) = read_set(public_data, path.parent.name, [path.stem])
    record = shopweave.read_result(path)
    assert record.scenario == shopweave.load(instance.path)
    assert instance.floor <= record.makespan < instance.best_known
