"""The four benchmark formats, on files of our own and on the public ones."""

import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from layouts.layout import Layout, TravelMatrix, lane_key
from scenarios.benchmark_formats import read_benchmark
from scenarios.loading import load
from scenarios.writing import convert
from shopweave_base.errors import InputError

CHAINS = "2 2 1 3 2 4 1 2 0\n1 1 1 2\n"
CLASSIC = f"2 3 1.5\n{CHAINS}"
MATRIX = f"2 2\n{CHAINS}0 1.5 9\n2 0 3\n4 5 0\n"
GRID = "2 1 3\n2 (2 (1 3) (2 4)) (1 (2 0)))\n1 (1 (1 2))\n2x3\n1 2 4 6\n(2 3) (5 2)\n"
PRECEDENCE = "# two trees\n4 2 2\n0 3\n2 3\n1 0 5\n2 0 1 1 2\n1 1 6\n1 0 7\n"
FORMATS = {"classic": CLASSIC, "matrix": MATRIX, "grid": GRID, "precedence": PRECEDENCE}

WORK = [
    ("J1", "O1", {"M1": 3, "M2": 4}, ()),
    ("J1", "O2", {"M2": 0}, ("O1",)),
    ("J2", "O1", {"M1": 2}, ()),
]


def work(scenario):
    return [(j.name, s.name, s.machines, s.after) for j in scenario.jobs for s in j.operations]


@pytest.mark.parametrize("text", [CLASSIC, "2 3 2\n2 2 0 3 1 4 1 1 0\n1 1 0 2"])
def test_a_classic_file_has_no_transport_and_may_count_machines_from_0(loaded, text):
    scenario = loaded(text)
    assert (work(scenario), len(scenario.machines), scenario.layout) == (WORK, 3, None)


def test_a_matrix_is_used_as_it_is_by_two_vehicles_with_no_return_trip(loaded):
    scenario = loaded(MATRIX)
    assert (work(scenario), scenario.parking.starts) == (WORK, ("load", "load"))
    assert scenario.layout.times == ((0, 1.5, 9), (2, 0, 3), (4, 5, 0))
    assert scenario.used_stations == ("load", "M1", "M2")


def test_a_grid_takes_its_machines_from_the_node_line_and_loses_the_removed_lanes(loaded):
    scenario = loaded(GRID)
    assert (work(scenario), len(scenario.vehicles), scenario.parking.depots) == (
        WORK,
        3,
        ("1", "6"),
    )
    assert scenario.layout.stations == {"load": "1", "M1": "2", "M2": "4", "unload": "6"}
    lanes = {"".join(lane_key(*way)): time for way, time in scenario.drive_ticks.items()}
    assert lanes == dict.fromkeys(["12", "14", "36", "45", "56"], 1)


def test_a_trailing_d_adds_diagonals(loaded):
    added = loaded(GRID.replace("2x3", "2x3d")).drive_ticks.keys() - loaded(GRID).drive_ticks.keys()
    assert {"".join(sorted(way)) for way in added} == {"15", "24", "26", "35"}


def test_a_precedence_file_gives_a_job_for_each_connected_part(loaded):
    assert work(loaded(PRECEDENCE)) == [
        ("J1", "O1", {"M1": 5}, ()),
        ("J1", "O2", {"M2": 6}, ()),
        ("J1", "O3", {"M1": 7}, ("O1", "O2")),
        ("J2", "O1", {"M1": 1, "M2": 2}, ()),
    ]


@pytest.mark.parametrize("text", FORMATS.values(), ids=FORMATS)
def test_a_file_reads_the_same_from_windows_and_after_convert(loaded, tmp_path, text):
    clean = loaded(text)
    untidy = "\r\n" + text.replace(" ", " \t").replace("\n", " \r\n\r\n").replace(".", ",")
    assert loaded(untidy.encode("utf-16")) == clean
    assert loaded(convert(tmp_path / "shop.yaml")) == clean


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("3 3\n" + CHAINS, "3: the file ends before job 3"),
        ("2 1\n" + CHAINS, "2: a machine must be a whole number from 0 to 1, not 2"),
        (CLASSIC.replace("1 1 1 2", "1 1 1"), "3: the line ends before a time"),
        (CLASSIC.replace("1 1 1 2", "1 1 1 2 7"), '3: the line goes on with "7"'),
        (MATRIX.replace("1.5", "nan"), '4: "nan" is not a finite number'),
        (MATRIX + "1 1 1", "7: the file goes on after its end"),
        (GRID.replace("(5 2)", "(1 6)"), "6: the grid has no lane from 1 to 6"),
        (GRID.replace("2x3", "9999x9999"), "4: too many nodes"),
        (PRECEDENCE.replace("2 3\n", "3 0\n"), " job J1: operations wait for each other"),
    ],
    ids=range(9),
)
def test_a_broken_file_is_refused_on_its_line(refusal, text, start):
    assert refusal(text).startswith(f"shop.yaml:{start}")


@given(
    st.sampled_from(list(FORMATS.values())),
    st.integers(0, 80),
    st.integers(0, 4),
    st.sampled_from(["", "0", " 7 ", "\n", "-1", "0.5", "x", "1e99", "999999999", "²"]),
)
def test_any_damage_gives_a_scenario_or_a_clear_error(text, position, length, insert):
    position %= len(text)
    try:
        scenario = read_benchmark(text[:position] + insert + text[position + length :], "x")
    except InputError as error:
        assert error.message.endswith((".", "?"))
    else:
        assert scenario is None or all(job.operations for job in scenario.jobs)


@pytest.mark.parametrize(
    ("name", "floor"),
    [
        ("lyu2019", Layout),
        ("deroussi2010", TravelMatrix),
        ("homayouni2021", TravelMatrix),
        ("brandimarte1993", type(None)),
        ("birgin2014", type(None)),
    ],
)
def test_every_public_file_loads_as_its_kind(public_data, name, floor):
    folder = public_data / "benchmarks" / name
    with (folder / "best_known.csv").open() as table:
        listed = {row["instance"] for row in csv.DictReader(table)}
    files = [path for path in folder.iterdir() if path.suffix in (".txt", ".dat", ".data")]
    kinds = {scenario.name: type(scenario.layout) for scenario in map(load, files)}
    assert kinds == dict.fromkeys(listed, floor)
