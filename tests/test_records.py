"""The schedules that are kept as records are valid for the public instances."""

import json

import pytest

import shopweave
from benchmarks.instances import read_set
from benchmarks.record_files import RECORDS, read_record

PATHS = sorted(RECORDS.glob("*/*.json"))
every_record = pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)


@every_record
def test_a_record_holds_no_copy_of_its_instance(path):
    assert "scenario" not in json.loads(path.read_bytes())


@every_record
def test_a_record_is_valid_and_beats_the_best_known_value(path, public_data):
    (instance,) = read_set(public_data, path.parent.name, [path.stem])
    record = read_record(instance)
    assert shopweave.check(record) == []
    assert instance.floor <= record.makespan < instance.best_known
