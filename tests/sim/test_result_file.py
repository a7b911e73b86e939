"""result.json: its shape, round trips, and files that were cut off or edited by hand."""

import json
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from scenarios.disturbances import Blockage
from shopweave_base.atomic import write_atomically
from shopweave_base.errors import InputError
from sim.checker import check
from sim.result.file import read_result, write_result
from sim.result.model import Breakdown, Genes, Progress, Reroute, Search
from tests.sim.gate_shop import GONE, document, paths, result

FIXED_KEYS = ("format", "makespan", "planned_makespan", "operations", "transports", "vehicles")
ROW_PATHS = [path for path in paths(document()) if path[0] != "scenario"]
ODD = [GONE, None, True, -1, 0, 7, 0.5, 1e17, 1e400, "", "q", "AGV2", "weld", "Drill", [], {}, [1]]


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("run") / "result.json"


def refusal(file, text):
    file.write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as caught:
        read_result(file)
    assert caught.value.file == str(file)
    return caught.value


def test_the_file_holds_the_fixed_keys_with_one_row_a_line(file):
    write_result(result(), file)
    text = file.read_text(encoding="utf-8")
    for key in (*FIXED_KEYS, "blockages"):
        assert json.dumps(json.loads(text)[key]) == json.dumps(document()[key])
    assert '\n        {"node": "ship", "arrive": 22, "depart": null}\n' in text


def test_the_published_example_passes_and_is_written_back_as_it_is(public_data, file):
    folder = public_data.parent / "example"
    if not folder.is_dir():
        pytest.skip("the interface's example does not lie beside the public data")
    fixed = json.loads((folder / "two-cells.result.json").read_bytes())
    scenario = yaml.safe_load((folder / "two-cells.yaml").read_bytes())
    file.write_text(json.dumps({**fixed, "scenario": scenario}))
    assert check(read_result(file)) == []
    write_result(read_result(file), file)
    written = json.loads(file.read_bytes())
    assert json.dumps({key: written[key] for key in fixed}) == json.dumps(fixed)


def test_every_field_survives_a_round_trip(file):
    progress = (Progress(0, 0.25, 25), Progress(1, 0.5, np.int64(23)))
    full = replace(
        result({"operations.0.work": 5, "scenario.name": "Tür 门 </script>"}),
        blockages=(Blockage(("p", "q"), 1, 2), Blockage(("p", "q"), 4, 5, 2.5)),
        breakdowns=(Breakdown("Drill", 0, 1),),
        reroutes=(Reroute(1, "AGV1", ("dock", "p"), ("dock", "ship")),),
        seed=2**63,
        recovery="reroute",
        lower_bound=0,
        genes=Genes((1, 0), (0, 1), ()),
        search=Search("iga", 7, 2, None, 1, False, 1, 9, 9, 0.5, "generations", progress),
    )
    write_result(full, file)
    assert read_result(file) == full
    assert "slowdown" not in json.loads(file.read_bytes())["blockages"][0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_result_that_an_editor_saved_again_opens(file, encoding):
    text = json.dumps(document({"note": "ours"}), indent=4, sort_keys=True)
    file.write_text(text, encoding=encoding, newline="\r\n")
    assert read_result(file) == result()


def test_travel_times_survive_a_program_that_sorts_keys_and_writes_1_as_1_point_0(file):
    stations = document()["scenario"]["layout"]["stations"]
    rows = {"ship": [0, 9, 9, 9], "q": [1, 0, 9, 9], "p": [9, 3, 0, 9], "dock": [9, 5, 2, 0]}
    run = result({"scenario.layout": {"travel_times": rows, "stations": stations}})
    write_result(run, file)
    file.write_text(json.dumps(json.loads(file.read_bytes(), parse_int=float), sort_keys=True))
    assert read_result(file).scenario.drive_ticks == run.scenario.drive_ticks
    assert check(read_result(file)) == []


def test_a_file_cut_off_anywhere_is_refused_as_cut_off(file):
    write_result(result(), file)
    text = file.read_text(encoding="utf-8").rstrip()
    for length in range(1, len(text), 7):
        assert "cut off" in refusal(file, text[:length]).message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("jobs: {}", "not a result file"),
        ('{"format": 1,, }', "not valid JSON"),
        ('{"format": 3}', "Upgrade Shopweave"),
        ('{"format": true}', 'lacks "format": 1'),
        ('{"format": 1}', 'no "scenario"'),
        ('{"format": 1, "cases": []}', "summary of a stress test"),
        ('{"format": 1, "algorithms": {}}', "summary of a comparison"),
        ('{"a": ' + "[" * 500_000 + "]" * 500_000 + "}", "nested too deeply"),
        ('{"a": ' + "9" * 10_000 + "}", "endless number"),
    ],
    ids=lambda value: value[:24],
)
def test_other_files_are_refused_with_the_cause(file, text, cause):
    assert cause in refusal(file, text).message


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"end": 9', '"end": NaN', "operations[1].end must be a finite number, not NaN"),
        ('"arrive": 15', '"arrive": "15"', "vehicles[0].route[2].arrive must be a finite number"),
        ('"end": 9', '"end": true', "operations[1].end must be a finite number, not true"),
        ('"AGV1", "from": "p"', '"AGV1", "from": 5', "transports[3].from must be text, not 5"),
        ('"seed": 0', '"seed": 0.5', "seed must be a whole number, not 0.5"),
        ('"seed": 0', '"recovery": "x"', "recovery must be 'wait', 'reroute', "),
        ("[9, 12]", "[9, 12, 13]", "operations[2].setup must be a list of 2, not this list"),
        ('"blockages": []', '"blockages": [7]', "blockages[0] must be an object, not 7"),
        (', "dropoff": 16', "", "transports[3].dropoff is missing"),
        ('"Drill": 5', '"Drill": -5', "in its scenario: job Gate, operation drill"),
    ],
)
def test_a_wrong_value_is_named_with_its_line(file, old, new, cause):
    write_result(result(), file)
    text = file.read_text(encoding="utf-8")
    error = refusal(file, text.replace(old, new))
    assert error.message.startswith(cause)
    assert error.line == text[: text.index(old)].count("\n") + 1


@settings(max_examples=300)
@given(st.sampled_from(ROW_PATHS), st.sampled_from(ODD))
def test_any_edit_by_hand_is_refused_by_line_or_checked(file, path, value):
    file.write_text(json.dumps(document({path: value}), indent=1))
    try:
        run = read_result(file)
    except InputError as error:
        assert error.file == str(file)
        assert error.line or len(path) == 1
        return
    violations = check(run)
    assert all(violation.place and violation.message for violation in violations)
    renamed = isinstance(value, str) and run != result()
    assert violations or not renamed


def test_a_failed_write_keeps_the_old_file_and_leaves_no_draft(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    target = tmp_path / "new" / "table.csv"
    write_atomically(target, "old\r\n")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match=r"No space left.*table\.csv"):
        write_atomically(target, "new")
    assert {path: path.read_bytes() for path in target.parent.iterdir()} == {target: b"old\r\n"}


@pytest.mark.skipif(os.name == "nt", reason="links and modes differ on Windows")
def test_writing_keeps_a_link_and_the_permissions(tmp_path):
    real, link = Path(tmp_path, "real"), Path(tmp_path, "link")
    real.touch(0o600)
    link.symlink_to(real)
    write_atomically(link, b"new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (
        True,
        "new",
        0o600,
    )
