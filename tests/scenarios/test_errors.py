"""Bad input is refused with its file, its line, the cause and a way out."""

import pytest

from scenarios.loading import load
from shopweave_base import limits
from shopweave_base.errors import InputError
from tests.scenarios.texts import JOBS, SHOP, shop

# What to replace, by what, the line, and the words that the message must hold.
SLIPS = [
    ("release", "relaese", 15, 'job Door: unknown key "relaese". Did you mean "release"?'),
    ("", "fleet: 3", 19, '"fleet" is given twice, here and on line 11'),
    ("", "Fleet: 3", 19, "given twice, in different spellings"),
    ("name: bend", "name: cut", 18, 'operation name "cut" is used twice'),
    ("name: bend", "after: cot", 18, 'no operation "cot". Did you mean "cut"?'),
    ("name: cut", "name: cut, after: bend", 17, "in a circle: cut → bend → cut"),
    ("name: bend", "after: ", 18, "Write after: [] for a first operation"),
    ("{Saw: 4}", "{}", 17, "no machine can do it"),
    (", machines: {Saw: 4}", "", 17, 'operation cut: "machines" is missing'),
    ("Saw: 4", "Saw: -4", 17, "the time on Saw must be 0 or more, not -4"),
    ("Saw: 4", "Saw: .nan", 17, "not a finite number"),
    ("Saw: 4", "Saw: 1e999", 17, "not a finite number"),
    ("Saw: 4", "Saw: 4 min", 17, "time_unit must be s, min or h"),
    ("1.5", "1,500", 15, "could mean 1.500 or 1500"),
    ("", "time_step: 1", 15, "release is 1.5, which is not a whole number of ticks of 1"),
    ("release: 1.5", "quantity: 0", 15, "quantity must be 1 or more"),
    ("release: 1.5", "quantity: 2\n    due: -1", 16, "due must be 0 or more"),
    ("to: b", "to: bb", 9, 'no node "bb". Did you mean "b"?'),
    ("to: b", "to: a", 9, "a lane joins two different nodes"),
    (", time: 2", "", 9, "give it a time, or a length"),
    ("time: 2", "time: 0", 9, "time must be more than 0"),
    ("time: 2", "time:2", 9, "Put a space after the colon"),
    ("time: 2", "length: 2", 2, "Set fleet.speed"),
    ("time: 2", "length: 2, max_speed: 1", 2, "Add it, as in time_unit: s"),
    ("x: 1, y: 0", "x: 1", 5, "give both x and y"),
    ("depot: true", "depot: maybe", 4, "expected true or false"),
    ("load: in, ", "", 10, 'no station "load"'),
    ("Press: b", "Press: c", 10, 'station Press: the layout has no node "c"'),
    ("time: 2", "time: 2, one_way: true", 10, 'Press on node "b": one-way lanes lead into it'),
    ("vehicles: 2", "vehicles: 2.5", 12, "not a whole number"),
    ("vehicles: 2", "start: [a, a]", 12, 'AGV1 and AGV2 both start on "a"'),
    ("vehicles: 2", "vehicles: 2\n  start: [a]", 13, "Give one node for each"),
    ("  nodes:", '  file: ""\n  nodes:', 3, 'there is no layout file ""'),
    ("", "objective: tardiness", 19, "no job has a due date"),
    ("", "format: 2", 19, "Upgrade Shopweave"),
    ("", "machines: {Saw: {downtime: [[5, 3]]}}", 19, "must be more than 5, not 3"),
    ("", "disturbances: {blockages: {rate: 10}}", 19, "a share such as 0.1 or 10%"),
    ("", "disturbances: {blockages: {rate: 1, pattern: recurring}}", 19, "less than 1"),
    ("", "disturbances: {blockages: {pattern: daily}}", 19, "expected once or recurring"),
    ("", "disturbances: {events: [{lane: [in, b], start: 1, end: 2}]}", 19, "no lane joins"),
    ("", "disturbances: {breakdowns: {mtbf: 9, duration: 1, machines: Sav}}", 19, 'mean "Saw"'),
    ("", "genetics: {crossover_range: [0.6, 0.3]}", 19, "must be 0.6 or more"),
    ("  vehicles", "\tvehicles", 12, "Indent with spaces, not tabs"),
    ("{Saw: 4}}", "{Saw: 4}", 17, "each bracket is closed"),
    ("Türen", '"Türen', 1, "Close the quote"),
    ("Türen", "!!python/name:os.getcwd", 1, "is a YAML tag"),
    ("Türen", "*star", 1, "If it is text, quote it"),
    ("Türen", "T\x1b", 1, "control character \\x1b"),
    ("", "---\nname: other", 20, "a second document"),
]

BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))
FAMILIES = ", ".join(f"f{n}: 1" for n in range(500))
PAST_A_LIMIT = {
    "32 levels": "jobs: " + "[" * 100_000,
    "deeper than the limit": "jobs: " + "[" * 40 + "]" * 40,
    "3,000,000 values": BOMB,
    "too many operations: 2,000,000,000": shop("release: 1.5", "quantity: 1e9"),
    "too many nodes": JOBS + "layout: {ring_grid: {columns: 1e6, rows: 1e6}}",
    "vehicles must be at most 1000": shop("vehicles: 2", "vehicles: 1001"),
    "too many machines: 2,001": JOBS + f"machines: {list(range(2000))}",
    "too many machines × families²": JOBS
    + f"machines: {{M1: {{first_setup: {{{FAMILIES}}}}}, {', '.join(map(str, range(99)))}}}",
    "2.0e+15 ticks, and the limit of the horizon": shop("Saw: 4", "Saw: 1e14"),
    "e+324 ticks": shop("time: 2", "length: 1e15, max_speed: 1e-308") + "time_unit: s",
    "must be at most 1e+15": shop("Saw: 4", "Saw: 1e300"),
    "time_step must be 1e-09 or more": shop("", "time_step: 1e-12"),
    "slowdown must be at most 1000": shop("", "disturbances: {blockages: {slowdown: 1e4}}"),
    "population must be at most 100000": shop("", "genetics: {population: 1e6}"),
    "name each other in a circle": JOBS + "layout: shop.yaml",
}


def test_a_misspelt_station_is_named_with_file_line_job_and_the_likely_one(refusal):
    assert refusal(shop("{Press: 3}", "{Pres: 3}")) == (
        'shop.yaml:18: job Door, operation bend: the layout has no station "Pres". '
        'Did you mean "Press"?'
    )


@pytest.mark.parametrize(("old", "new", "line", "words"), SLIPS, ids=[row[3] for row in SLIPS])
def test_a_slip_is_refused_on_its_line(refusal, old, new, line, words):
    message = refusal(shop(old, new))
    assert message.startswith(f"shop.yaml:{line}: ")
    assert words in message


@pytest.mark.parametrize("words", PAST_A_LIMIT)
def test_input_past_a_limit_is_refused(refusal, words):
    assert words in refusal(PAST_A_LIMIT[words])


@pytest.mark.parametrize(
    ("limit", "text", "words"),
    [
        ("NODES", SHOP, "nodes"),
        ("LANES", SHOP, "lanes"),
        ("PRECEDENCES", shop("release: 1.5", "quantity: 2"), "precedences"),
        ("DURATION_CELLS", SHOP, "operations × machines"),
        ("DISTANCE_CELLS", SHOP, "(stations + vehicles) × nodes"),
        ("MATRIX_NODES", JOBS + "layout: {travel_times: {a: [0, 1], b: [1, 0]}}", "rows"),
        ("SETUP_PAIRS", JOBS + "machines: {M1: {changeover: 1}}", "setups"),
    ],
    ids=lambda value: value[:14],
)
def test_the_limits_that_only_vast_files_reach_hold_too(refusal, monkeypatch, limit, text, words):
    monkeypatch.setattr(limits, limit, 0)
    assert f"too many {words}" in refusal(text)


def test_a_file_past_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "big.yaml").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 50 MB"):
        load(tmp_path / "big.yaml")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("# nothing yet", "the file is empty. `shopweave init`"),
        ("Dear all", "neither a scenario nor a benchmark"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
        ('{"format": 1, "planned_makespan": 3}', "this is a result"),
        ("<model/>", "a floor without jobs"),
        ("lanes: []", "a floor without jobs"),
    ],
    ids=range(6),
)
def test_another_kind_of_file_is_told_where_it_belongs(refusal, content, words):
    assert words in refusal(content)


def test_a_wrong_path_lists_the_bundled_scenarios(tmp_path):
    with pytest.raises(InputError, match="bundled scenario: assembly, baseline, disturbed"):
        load(tmp_path / "none.yaml")
    with pytest.raises(InputError, match="this is a folder"):
        load(tmp_path)


def test_a_slip_in_a_layout_file_names_that_file(refusal, tmp_path):
    (tmp_path / "hall.yaml").write_text("nodes: [a, b]\nlanes:\n  - {from: a, to: c, time: 1}")
    assert refusal(JOBS + "layout: hall.yaml").startswith("hall.yaml:3: lane from a to c")
