"""The benchmark formats, on files of our own and on the public ones."""

import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from layouts.layout import Layout, TravelMatrix, lane_key
from scenarios.benchmark_formats import read_benchmark
from scenarios.loading import load
from scenarios.writing import convert
from shopweave_base.errors import InputError, InputWarning

CHAINS = "2 2 1 3 2 4 1 2 0\n1 1 1 2\n"
CLASSIC = f"2 3 1.5\n{CHAINS}"
MATRIX = f"2 2\n{CHAINS}0 1.5 9\n2 0 3\n4 5 0\n"
GRID = "2 1 3\n2 (2 (1 3) (2 4)) (1 (2 0)))\n1 (1 (1 2))\n2x3\n1 2 4 6\n(2 3) (5 2)\n"
PRECEDENCE = "# two trees\n4 2 2\n0 3\n2 3\n1 0 5\n2 0 1 1 2\n1 1 6\n1 0 7\n"
JOB_SHOP = "2 3\n2 5 0 4 1 9\n1 7 2 0 0 6\n"
TITLED = f" ++++\n instance small\n ++++\n 2x3 shop (Table 1: first)\n{JOB_SHOP}"
TABLES = "Times\n5 4 9\n7 0 6\nMachines\n3 1 2\n2 3 1\n"
TAILLARD = f"Nb of jobs, Nb of Machines, Time seed, Machine seed\n2 3 11 12 20 18\n{TABLES}"
FORMATS = {"classic": CLASSIC, "matrix": MATRIX, "grid": GRID, "precedence": PRECEDENCE}
FORMATS |= {"job shop": JOB_SHOP, "titled": TITLED, "Taillard": TAILLARD}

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


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text", [f"# small\n{JOB_SHOP}", f"{TITLED} ++++\n EOF", TAILLARD, f"2 3\n{TABLES}"]
)
def test_a_job_shop_reads_the_same_in_each_layout(loaded, text):
    assert [[step.machines for step in job.operations] for job in loaded(text).jobs] == [
        [{"M3": 5}, {"M1": 4}, {"M2": 9}],
        [{"M2": 7}, {"M3": 0}, {"M1": 6}],
    ]


@pytest.mark.parametrize(
    ("text", "first", "second"),
    [
        ("Two shops.\n" + TITLED + TITLED.replace("small", "slow"), "small", "slow"),
        (TAILLARD + TAILLARD, "1", "2"),
    ],
    ids=["OR-Library", "Taillard"],
)
def test_one_of_several_instances_must_be_named(refusal, tmp_path, text, first, second):
    asked = refusal("8".join(text.rsplit("9", 1)))
    assert asked.endswith(f"Name one, as shop.yaml#{first}. Choose from {first}, {second}.")
    shops = [load(tmp_path / f"shop.yaml#{name}") for name in (first, second)]
    assert [shop.jobs[0].operations[2].machines for shop in shops] == [{"M2": 9}, {"M2": 8}]
    with pytest.raises(InputError, match='no instance "7"'):
        convert(tmp_path / "shop.yaml#7")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("2 2\n1 1 0 3\n1 1 0 4", "read as a flexible shop"),
        ("2 3\n0 5 1 4 0 9\n2 7 1 3", "not every job visits each machine once"),
        ("2 4\n0 5 1 4 2 9 3 1\n0 7 1 3 2 2 3 8", "permutation flow shop"),
        ("2 3\n5 4 9\n7 1 6\n3 1 2\n2 3 1", "An open shop looks the same"),
        (f"A no-wait shop\n{JOB_SHOP}", 'says "no-wait"'),
    ],
    ids=range(5),
)
def test_a_file_with_two_readings_says_which_was_taken(loaded, text, words):
    with pytest.warns(InputWarning, match=words):
        loaded(text)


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
        (JOB_SHOP.replace(" 0 6", " 4 6"), "3: a machine must be a whole number from 0 to 3"),
        (JOB_SHOP + "20 30", "4: the file goes on after its end"),
        (TITLED + "Due dates\n20 30", "9: these numbers belong to no instance"),
        (TAILLARD.replace("Times", "processing times :"), "3: this is Taillard's layout of a flow"),
        ("2 4\n3 1 2 2\n4 2 3 1", "1: this looks like the times of a flow shop"),
    ],
    ids=range(14),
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
