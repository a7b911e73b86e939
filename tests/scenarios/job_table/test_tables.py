"""Tables of jobs in the two commonest shapes, as people save them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scenarios.loading import load
from shopweave_base.errors import InputError, InputWarning
from tests.mangling import mangled

HEAD = "job,operation,machine,time\n"
LONG = HEAD + "Tür,cut,Saw,4.5\nTür,cut,Laser,3\nTür,trim,Saw,2\n010,cut,Laser,1.125\n"
MATRIX = "Part,Operation,Saw,Laser\nTür,cut,4.5,3\nTür,trim,2,-\n010,cut,inf,1.125\n"
JOBS = {
    "Tür": {
        "operations": [
            {"name": "cut", "machines": {"Saw": 4.5, "Laser": 3}},
            {"name": "trim", "machines": {"Saw": 2}},
        ]
    },
    "010": {"operations": [{"name": "cut", "machines": {"Laser": 1.125}}]},
}
SAVED = {
    "clean": lambda text: text,
    "mark and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "sep line": lambda text: "sep=;\n" + text.replace(",", ";"),
    "title": lambda text: "Jobs, week 3; draft\nOrder,4711\n,,,\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n\n,,,\n"),
    "empty columns": lambda text: "," + text.replace("\n", ",,\n,"),
    "spaces": lambda text: text.replace(",", " \xa0, "),
    "quotes": lambda text: '"' + text.strip().replace(",", '","').replace("\n", '"\n"') + '"',
    "merged jobs": lambda text: text.replace("Tür,trim", ",trim").replace("Tür,cut,L", ",,L"),
    "header again": lambda text: text.replace("010", text.split("\n")[0] + "\n010"),
    "row of units": lambda text: text.replace("\n", "\n,,,[min]\n", 1),
    "numbered rows": lambda text: "No.," + text.strip().replace("\n", "\n1,"),
    "total": lambda text: text + "Total,,,9\n",
}


@pytest.mark.parametrize("table", [LONG, MATRIX], ids=["long", "matrix"])
@pytest.mark.parametrize("way", SAVED)
@pytest.mark.filterwarnings("error")
def test_every_way_to_save_a_table_gives_the_same_jobs(read, table, way):
    assert read(SAVED[way](table)) == JOBS


def test_a_windows_code_page_is_read_and_named(read):
    with pytest.warns(InputWarning, match="cp1252"):
        assert read(LONG.encode("cp1252")) == JOBS


@pytest.mark.parametrize(
    "header",
    [
        "JOB, Operation ,MACHINE,Time",
        "Part No.,Op,Work Center,Processing time (min),Notes",
        "job_id,operation_name,machine_id,duration_min",
        "Auftrag,Arbeitsgang,Maschine,Dauer [min]",
    ],
)
def test_headings_have_synonyms(read, header):
    assert read(LONG.replace(HEAD, header + "\n"), "min") == JOBS


def test_machines_may_stand_under_one_merged_heading(read):
    assert read(MATRIX.replace("Saw,Laser", "Processing time,\n,,Saw,Laser")) == JOBS


def test_an_empty_cell_of_a_matrix_means_cannot(read):
    assert read(MATRIX.replace("-", "").replace("inf", "")) == JOBS


def test_a_zero_in_a_matrix_is_a_time_and_gives_a_warning(read):
    with pytest.warns(InputWarning, match="jobs.csv:2: a time of 0"):
        assert read("job,op,A,B\nJ,a,0,2\n")["J"]["operations"][0]["machines"] == {"A": 0, "B": 2}


@pytest.mark.parametrize(
    ("row", "kind"), [("j,cut,M", "jobs"), ("J,Cut.,N", "operations"), ("J,trim,m", "machines")]
)
def test_names_that_look_alike_give_a_warning(read, row, kind):
    with pytest.warns(InputWarning, match=f"jobs.csv:3: .* count as two {kind}"):
        read(f"{HEAD}J,cut,M,1\n{row},1\n")


def test_a_jobs_values_may_be_given_once_or_in_every_row(read):
    job = read("job,qty,release,due date,family,M\nJ,2,5,,red,1\nJ,2,,40,,2\n")["J"]
    assert [step["name"] for step in job.pop("operations")] == ["O1", "O2"]
    assert job == {"quantity": 2, "release": 5, "due": 40, "family": "red"}


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (["", "", "", ""], [None, None, None, None]),
        (["", "", "a;b", "c"], [[], [], ["a", "b"], ["c"]]),
        (["", "-", "a b", ""], [None, [], ["a", "b"], None]),
    ],
)
def test_after_builds_an_assembly(read, typed, meant):
    rows = "".join(f"J,{name},{after},1\n" for name, after in zip("abcd", typed, strict=True))
    steps = read("job,operation,after,M\n" + rows)["J"]["operations"]
    assert [step.get("after") for step in steps] == meant


@pytest.mark.parametrize("header", ["job,step,operation,M", "job,op no,op name,M"])
def test_numbers_order_the_operations_and_tell_repeated_names_apart(read, header):
    with pytest.warns(InputWarning, match="follow their numbers"):
        steps = read(f"{header}\nJ,100,wash,1\nJ,20,cut,1\nJ,10,wash,1\n")["J"]["operations"]
    assert [step["name"] for step in steps] == ["wash 10", "cut", "wash 100"]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (LONG.replace("time", "time,Plant"), 'not read: "Plant"'),
        (MATRIX.replace("Laser", "Laser,Priority").replace(",3", ",3,1"), 'not read: "Priority"'),
        (LONG + "Checked on Monday\n", "has no operations"),
    ],
)
def test_what_is_not_read_gives_a_warning(read, table, words):
    with pytest.warns(InputWarning, match=words):
        assert read(table, "min") == JOBS


@pytest.mark.parametrize(
    ("table", "words", "line"),
    [
        ("", "empty", None),
        ("a,b\n1,2\n", "no row is a header", 1),
        (HEAD, "no operations", 1),
        ("job,operation,machine\nJ,a,M\n", "no time column", 1),
        ("job,operation,M,M\nJ,a,1,2\n", '"M" twice', 1),
        (HEAD + "\nJ,a,M,soon\n", 'column "time": "soon" is not a number', 3),
        (HEAD + "J,a,M,NaN\n", "not a finite number", 2),
        (HEAD + "J,a,M,inf\n", "not a finite number", 2),
        (HEAD + "J,a,M,\n", "time is empty", 2),
        (HEAD + "J,a,M,4,5\n", "comma has split a decimal", 2),
        (HEAD + 'J,a,M,"1,500"\n', "could mean 1.500 or 1500", 2),
        ("job;op;M\nJ;a;2\nJ;b;1.500\n", "could mean 1,500 or 1500", 3),
        (HEAD + "J,a,M,1\nJ,a,M,2\n", "also in row 2", 3),
        (HEAD + ",a,M,1\n", "names no job", 2),
        (HEAD + 'J,"a,M,1\nJ,b,M,2\n', "Close its quote", 2),
        ("job,op,M\nJ,a,1\nJ,a,2\n", "given twice", 3),
        ("job,op,due,M\nJ,a,5,1\nJ,b,6,1\n", "due is 6 here, but 5 in row 2", 3),
        ("job,op,after,M\nJ,a,,1\nJ,b,a,1\nJ,c,,1\n", '"c" has an empty `after`', 4),
    ],
)
def test_an_error_names_the_cause_and_the_row(read, table, words, line):
    with pytest.raises(InputError, match=words) as error:
        read(table)
    assert (error.value.file[-8:], error.value.line) == ("jobs.csv", line)


@pytest.mark.parametrize("row", ["J,b,,-1,", "J,b,,-,", "J,b,z,1,", "J,b,,1,0"])
def test_errors_that_the_scenario_finds_name_the_row_too(tmp_path, row):
    (tmp_path / "jobs.csv").write_text(f"job,op,after,M,qty\nJ,a,,1,\n\n{row}\n")
    (tmp_path / "shop.yaml").write_text("jobs: jobs.csv\n")
    with pytest.raises(InputError, match=r"jobs\.csv:4: job J"):
        load(tmp_path / "shop.yaml")


def test_a_table_past_the_limit_of_cells_is_refused(read):
    with pytest.raises(InputError, match="too many cells"):
        read("," * 20_000_001)


@pytest.mark.filterwarnings("ignore::shopweave_base.errors.InputWarning")
@settings(max_examples=150)
@given(st.one_of(map(mangled, [LONG, MATRIX, "job;step;op;after;qty;M\nJ;1;a;-;2;3\n;2;b;a;;4"])))
def test_a_damaged_table_is_read_or_clearly_refused(read, table):
    try:
        jobs = read(table)
    except InputError as error:
        assert error.file.endswith("jobs.csv")
    else:
        assert jobs
        assert all(job["operations"] for job in jobs.values())


def test_machines_in_a_header_find_their_stations_in_any_case(tmp_path):
    (tmp_path / "jobs.csv").write_text("PART,OPERATION,SAW,m2\nA,cut,4,5\n")
    layout = "{file: ring-grid, stations: {Saw: M1}}"
    (tmp_path / "shop.yaml").write_text(f"layout: {layout}\njobs: jobs.csv\n")
    assert load(tmp_path / "shop.yaml").jobs[0].operations[0].machines == {"Saw": 4, "M2": 5}


@pytest.mark.parametrize("mark", ['""""', "〃", "Ditto", "''"])
def test_a_ditto_mark_repeats_the_cell_above(read, mark):
    rows = f"Tür,cut,Saw,4.5\n{mark},{mark},Laser,3\n{mark},trim,Saw,2\n010,cut,Laser,1.125\n"
    assert read(HEAD + rows) == JOBS


def test_a_range_of_machines_is_not_taken_for_one_in_silence(read):
    with pytest.warns(InputWarning, match='"M1-M3" is read as one machine'):
        read(HEAD + "A,cut,M1-M3,4\nA,trim,CNC-2,2\n")
