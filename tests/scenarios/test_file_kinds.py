"""A file's kind is told by what it holds, whatever its suffix."""

import pytest
import yaml

from scenarios.loading import load
from scenarios.writing import convert
from shopweave_base.errors import InputError

TABLE = "Week 3\nJob;Operation;Machine;Time\n1;10;4;7\n"


@pytest.mark.parametrize("name", ["jobs.txt", "jobs", "jobs.csv"])
@pytest.mark.parametrize("sign", ";\t,")
def test_a_table_is_converted_and_pointed_to_the_jobs_key(tmp_path, name, sign):
    (path := tmp_path / name).write_text(TABLE.replace(";", sign))
    assert yaml.safe_load(convert(path))["jobs"]["1"]["operations"][0]["machines"] == {"4": 7}
    with pytest.raises(InputError, match=f"a table.*jobs: {name}"):
        load(path)


def test_a_benchmark_is_one_under_a_tables_suffix(tmp_path):
    (path := tmp_path / "shop.tsv").write_text("1\t2\n1\t5\t0\t4\n")
    assert [step.machines for step in load(path).jobs[0].operations] == [{"M2": 5}, {"M1": 4}]


def test_a_scenario_is_one_whatever_its_comments_and_drawing_hold(loaded):
    scenario = loaded(
        "# job, machine, time\nlayout:\n  map: |\n    1 2\n    3 4 5 6\n"
        "  stations: {load: 1, Saw: 6}\njobs: {J: {operations: [{machines: {Saw: 1}}]}}"
    )
    assert len(scenario.layout.nodes) == 6
