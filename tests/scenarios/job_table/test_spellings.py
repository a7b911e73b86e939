"""One shop as different planners write it, and the `table` lines that messages offer."""

import re

import pytest
import yaml

import shopweave
from shopweave_base.errors import InputError, InputWarning
from tests.scenarios.job_table.books import routes, workbook

pytestmark = pytest.mark.filterwarnings("error")

TIMES = "O1,O2\nA,12,5\nB,4,3"
MACHINES = "O1,O2\nA,2,1\nB,1,2"
SHOP = {"A": [{"2": 12}, {"1": 5}], "B": [{"1": 4}, {"2": 3}]}
HEAD = "Job,Op,Machine,Time\n"


def offered(message):
    return [yaml.safe_load(line) for line in re.findall(r"`table: (.*?)`", str(message))]


@pytest.mark.parametrize("corners", [("Time", "order"), ("Time", "Machine"), ("x", "Sequence")])
def test_a_matrix_may_say_anything_in_its_corner(read, corners):
    data = workbook(Sheet1=f"{corners[1]},{MACHINES}", Sheet2=f"{corners[0]},{TIMES}")
    assert routes(read(data)) == SHOP


@pytest.mark.parametrize(
    "table",
    [
        f"Processing times\n,{TIMES}\n\nMachine sequence\n,{MACHINES}",
        f"Machine,{MACHINES}\nTime,{TIMES}",
        f"Job,{TIMES}\nJob,{MACHINES}",
        f"Instance,small\nJob,{TIMES}\nTotal,16,8\nJob,{MACHINES}",
        "Times,,,,Machines\nJob,O1,O2,,Job,O1,O2\nA,12,5,,A,2,1\nB,4,3,,B,1,2",
    ],
)
def test_two_matrices_may_share_a_sheet(read, table):
    assert routes(read(table)) == routes(read(workbook(Shop=table))) == SHOP


def test_two_matrices_on_a_sheet_that_look_alike_are_asked_about(read):
    table = f"Job,{TIMES}\nJob,{MACHINES.replace('B,1', 'B,7')}"
    with pytest.raises(InputError) as error:
        read(table)
    (line,) = offered(error.value)
    assert routes(read(table, **line))["B"] == [{"7": 4}, {"2": 3}]


def test_times_under_numbered_machines_may_go_by_step(read):
    data = workbook(Times=",M1,M2\nA,12,5\nB,4,3", Route=f",{MACHINES}")
    with pytest.warns(InputWarning) as caught:
        assert routes(read(data))["A"] == [{"2": 5}, {"1": 12}]
    (line,) = offered(caught[0].message)
    assert routes(read(data, **line)) == SHOP


def test_of_three_matrices_the_times_must_be_named(read):
    data = workbook(Setup_time=",O1,O2\nA,9,9\nB,9,9", Run_time=f",{TIMES}", Route=f",{MACHINES}")
    with pytest.raises(InputError) as error:
        read(data)
    assert routes(read(data, **offered(error.value)[1])) == SHOP


@pytest.mark.parametrize(
    ("table", "minutes"),
    [
        ("Job,Op,Mach,Planned Hours\nA,1,Saw,2", 120),
        ("FA-Nr.;AG;Maschinengruppe;Zeit in Std.\nA;1;Saw;2", 120),
        ("Job,Op,Machine,Time (std)\nA,1,Saw,2", 2),
        ("Job,Op,Machine,Time (hh:mm)\nA,1,Saw,1:30", 90),
        ("Job,Op,Machine,Time (mm:ss)\nA,1,Saw,1:30", 1.5),
        (f"{HEAD}text,no.,name,seconds\nA,1,Saw,120", 2),
        ("Job;Op;Machine;Time\nA;1;Saw;1 500,5", 1500.5),
        (f'{HEAD}A,1,Saw,"1,500"\nB,1,Saw,4.5', 1500),
        ("Job\tOp\tSaw\nA\t1\t1.500\nB\t1\t4,5", 1500),
        (",,Saw,Oven\nA,cut,4,", 4),
    ],
)
def test_a_time_is_read_as_its_author_meant(read, table, minutes):
    assert routes(read(table, "min"))["A"] == [{"Saw": minutes}]


@pytest.mark.parametrize("text", ["Tue 02.03.2027", "2. März 2027", "Di, 2.3.27"])
def test_a_date_may_name_its_weekday_or_a_german_month(read, text):
    assert read(f"Job;Op;Machine;Time;Due by\nA;1;Saw;4;{text}")["A"]["due"] == "2027-03-02"


def test_a_subtotal_needs_no_label(read):
    jobs = read(f"{HEAD}A,1,Saw,4\nA,2,Oven,6\n,,,10\nB,1,Saw,3\n,2,Oven,5\n,,,8")
    assert routes(jobs) == {"A": [{"Saw": 4}, {"Oven": 6}], "B": [{"Saw": 3}, {"Oven": 5}]}


def test_a_list_of_machines_may_be_quoted(read):
    assert routes(read(f"{HEAD}A,1,\"['M1', 'M2']\",4")) == {"A": [{"M1": 4, "M2": 4}]}


@pytest.mark.parametrize("headings", ["Labor,Queue,Transport", "Planned,Actual,Variance"])
def test_a_table_of_nothing_but_measures_has_no_machines(read, headings):
    with pytest.raises(InputError, match="no column names a machine"):
        read(f"Job,Op,{headings}\nA,cut,5,12,30")


@pytest.mark.parametrize("name", ["Charge", "WC", "TR", "Fase"])
def test_a_machine_may_have_the_name_of_a_column(read, name):
    table = f"Part,Op,Saw,{name}\nA,cut,4,\nA,heat,2,6"
    with pytest.warns(InputWarning, match="is read as a machine") as caught:
        jobs = read(table)
    assert jobs == read(table, **offered(caught[0].message)[0])
    assert routes(jobs) == {"A": [{"Saw": 4}, {"Saw": 2, name: 6}]}


def test_a_weight_that_changes_within_a_job_is_not_of_tardiness(read):
    with pytest.warns(InputWarning, match='not read: "Weight"'):
        assert "weight" not in read("Job,Op,Machine,Time,Weight\nA,1,Saw,4,9\nA,2,Mill,4,7")["A"]


def test_one_number_with_two_descriptions_offers_both_readings(read):
    table = "Job,Op,Description,Machine,Time\nA,10,legs,Saw,6\nA,10,top,Mill,8\nA,20,glue,Bench,5"
    with pytest.warns(InputWarning) as caught:
        read(table)
    either, both = (routes(read(table, **line))["A"] for line in offered(caught[0].message))
    assert either == [{"Saw": 6, "Mill": 8}, {"Bench": 5}]
    assert both == [{"Saw": 6}, {"Mill": 8}, {"Bench": 5}]


def test_orders_may_be_headed_by_a_rarer_word_than_their_parts(read):
    data = workbook(A=f"{HEAD}Lid,1,Saw,2\nBox,1,Saw,3", B="Sales order,Item,Qty\nS1,Box,1")
    assert routes(read(data)) == {"S1": [{"Saw": 3}]}


def test_no_page_of_a_list_is_lost_in_silence(read):
    first = f"{HEAD}A,1,Saw,2"
    with pytest.warns(InputWarning, match='without the sheets "Page 2"'):
        read(workbook(Page_1=first, Page_2="B,1,Saw,3"))
    with pytest.raises(InputError, match=r'"Page 2".*earlier sheet'):
        read(workbook(Page_1=first, Page_2=f"{HEAD}A,2,Oven,1\nB,1,Saw,3"))


def test_a_position_tells_two_visits_apart_but_a_row_count_does_not(read):
    table = "Job,Pos.,Op,Machine,Time\nA,{},mill,M1,5\nA,{},harden,Oven,4\nA,{},mill,M2,6"
    assert routes(read(table.format(10, 20, 30)))["A"] == [{"M1": 5}, {"Oven": 4}, {"M2": 6}]
    with pytest.warns(InputWarning, match="second visit"):
        assert len(routes(read(table.format(1, 2, 3)))["A"]) == 2


def test_a_last_row_that_adds_up_and_names_no_operation_is_a_sum(read):
    assert list(read("Job,Op,M1,M2\nA,1,5,3\nB,1,4,6\nMachine load,,9,9")) == ["A", "B"]


@pytest.mark.parametrize(
    "other", ["Job,M1,M2\nA,5,\nB,,3", "Job,Colour,Owner\nA,red,stores\nB,blue,sales\nC,grey,7"]
)
def test_another_sheet_on_the_same_jobs_is_no_second_matrix(read, other):
    data = workbook(Jobs="Job,M1,M2\nA,4,\nB,,2", Draft=other)
    with pytest.warns(InputWarning, match='without the sheets "Draft"'):
        assert routes(read(data)) == {"A": [{"M1": 4}], "B": [{"M2": 2}]}


def test_delivery_dates_count_only_in_a_scenario_with_a_start(tmp_path):
    (tmp_path / "jobs.csv").write_text("Job,Op,Machine,Time,Delivery date\nA,1,Saw,4,2027-03-01")
    path = tmp_path / "shop.yaml"
    path.write_text("time_unit: h\njobs: jobs.csv")
    with pytest.warns(InputWarning, match="no start"):
        assert shopweave.load(path).jobs[0].due is None
    path.write_text("time_unit: h\njobs: jobs.csv\nstart: 2027-03-01 06:00")
    assert shopweave.load(path).jobs[0].due == 18
