"""What headings and cells mean: ERP words, units, dates, lots, and what only adds up."""

import datetime
import re

import pytest

from scenarios.loading import load
from shopweave_base.errors import InputError, InputWarning
from tests.scenarios.job_table.books import routes, workbook
from tests.shopweave.front_door import shopweave_says

pytestmark = pytest.mark.filterwarnings("error")

HEAD = "Job,Operation,Machine,Time"
ROWS = "\nA,10,Saw,2\nA,20,Oven,3\n"
ROUTE = {"A": [{"Saw": 2}, {"Oven": 3}]}


@pytest.mark.parametrize(
    "header",
    [
        "Prod. Order No.,Operation No.,Work Center No.,Run Time",
        "Shop Order,Oper,Wrk Ctr,Standard Minutes",
        "JobNum,OprSeq,ResourceID,ProdStd",
        "Auftragsnummer,Vorgangsnr.,Arbeitsplatz,Vorgabezeit in Minuten",
        "Ordre de fabrication,Opération,Poste de charge,Durée",
        "Orden,Operación,Máquina,Tiempo (minutos)",
        "工件,工序,机器,加工时间",
        "Routing,Step,Equipment,Total time",
    ],
)
def test_exports_have_their_own_headings(read, header):
    assert routes(read(header + ROWS, "min")) == ROUTE


def test_the_scenario_may_name_the_columns(read):
    columns = {"job": "K1", "operation": "k2", "machine": "Job", "time": "K4"}
    assert routes(read("K1,K2,Job,K4" + ROWS, columns=columns)) == ROUTE
    with pytest.raises(InputError, match=r'no column is headed "Tme"\. Did you mean "Time"'):
        read(HEAD + ROWS, columns={"time": "Tme"})


@pytest.mark.parametrize(
    "table",
    [
        f"{HEAD} (h)\nA,a,M,1.5",
        f"{HEAD}_S\nA,a,M,5400",
        "Auftrag;Vorgang;Maschine;Zeit [Std]\nA;a;M;1,5",
        f"{HEAD},Qty\n-,-,-,hours,pcs\nA,a,M,1.5,1",
        f"{HEAD},UoM\nA,a,M,1.5,HR",
        f"{HEAD}\nA,a,M,1.5 h",
        f"{HEAD}\nA,a,M,1 h 30 min",
        f"{HEAD}\nA,a,M,1:30:00",
        "Job,Op,M (h)\nA,a,1.5",
        "Job,Op,Time (h),\n,,M,N\nA,a,1.5",
    ],
)
def test_a_stated_unit_is_converted(read, table):
    assert routes(read(table, "min")) == {"A": [{"M": 90}]}


def test_a_letter_in_a_machines_name_is_no_unit(read):
    jobs = read("Job,Op,Mill H,Station S,Saw (d)\nA,a,1,2,3", "min")
    assert routes(jobs) == {"A": [{"Mill H": 1, "Station S": 2, "Saw (d)": 3}]}


@pytest.mark.parametrize(("cell", "time"), [("1.500", 1500), ("1.500,5", 1500.5), ("1,500", 1.5)])
def test_beside_decimal_commas_a_point_parts_thousands(read, cell, time):
    assert routes(read(f"Job;Op;M\nA;a;2,5\nA;b;{cell}"))["A"][1] == {"M": time}


@pytest.mark.parametrize(
    ("cell", "due"),
    [
        ("2027-03-14T08:30:00", "2027-03-14 08:30"),
        ("14.3.27", "2027-03-14"),
        ("3/14/2027 2:05 PM", "2027-03-14 14:05"),
        ("14/03/2027", "2027-03-14"),
        ("14-Mar-2027", "2027-03-14"),
        ("20270314", "2027-03-14"),
        ("8:30", "08:30"),
        (datetime.date(2027, 3, 14), "2027-03-14"),
        (datetime.datetime(2027, 3, 14, 8, 30), "2027-03-14 08:30"),
    ],
)
def test_dates_are_read_as_they_are_written(read, cell, due):
    assert read(workbook(S=[["Job", "Due", "M"], ["A", cell, 1]]))["A"]["due"] == due


def test_a_date_that_may_start_with_either_is_asked_about(read):
    with pytest.raises(InputError, match=r"table: {dates: month-first}"):
        read("Job,Due,M\nA,3/4/2027,1")
    assert read("Job,Due,M\nA,3/4/2027,1", dates="month-first")["A"]["due"] == "2027-03-04"


@pytest.mark.parametrize(
    ("columns", "options", "meant"),
    [
        ("Time,Qty,Notes", {}, {"quantity": 4}),
        ("Time,Qty,Setup", {}, {"lot": 4}),
        ("Time (min/pc),Qty,Notes", {}, {"lot": 4}),
        ("Stückzeit,Menge,Notes", {}, {"lot": 4}),
        ("Time,Lot size,Notes", {}, {"lot": 4}),
        ("Time,Lot,Copies", {}, {"lot": 4, "quantity": 5}),
        ("Time per lot,Qty,Setup", {}, {}),
        ("Time,Qty,Notes", {"quantity": "lot"}, {"lot": 4}),
        ("Time,Qty,Setup", {"quantity": "copies"}, {"quantity": 4}),
    ],
)
def test_a_quantity_makes_copies_or_a_lot(read, columns, options, meant):
    job = read(f"Job,Machine,{columns}\nA,M,2,4,5", **options)["A"]
    assert job.pop("operations")[0]["machines"] == {"M": 2}
    assert job == meant


def test_every_rule_has_a_column(read):
    header = f"{HEAD},Setup,Wait,Pausable,Weight,From,To"
    jobs = read(f"{header}\nA,a,M,1,5,9,yes,2,,Dock\nA,a,N,1,6\nB,,,,,,,,Store,Dock")
    step = {"name": "a", "machines": {"M": 1, "N": 1}, "setup": {"M": 5, "N": 6}}
    assert jobs == {
        "A": {"weight": 2, "to": "Dock", "operations": [step | {"wait": 9, "pausable": True}]},
        "B": {"from": "Store", "to": "Dock"},
    }


@pytest.mark.parametrize(
    "table",
    [
        f"{HEAD}{ROWS}A Total,,,5\nGrand total,,,5",
        f"{HEAD}{ROWS}A,Subtotal,,5\n,,Summe:,5",
        f"{HEAD}{ROWS},,,5",
        f"{HEAD}{ROWS}Total,2,2,5",
        "Job,Op,Saw,Oven,Row total\nA,a,2,,2\nA,b,,3,3\nA Ergebnis,,2,3,5\n,Sum,2,3,5",
        "Job,Saw,Oven\nA,2,\nA,,3\nA total,2,3",
    ],
)
def test_sums_are_neither_jobs_nor_machines(read, table):
    assert routes(read(table)) == ROUTE


def test_a_job_may_have_total_in_its_name(read):
    assert list(read(f"{HEAD}\nTotal Gym,total check,M,1")) == ["Total Gym"]
    assert list(read("Job,M\nA,1\nTotal Gym,7")) == ["A", "Total Gym"]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Job,Op,M1,Idle hours\nA,a,1,2", "table: {skip: [Idle hours]}"),
        ("Job,Op,Stroj,Kesto\nA,a,1,2\nA,b,2,7\nA,c,3,2", "can do every operation"),
        ("Job,Op,M1,M2,Kaikki\nA,a,1,,1\nA,b,2,7,9", "the sum of each row"),
        ("Job,M1,M2\nA,3,4\nB,5,6\nA,1,2\nB,2,1", "move them to a second sheet"),
        ("Job,M1,M2\nA,1,\nA,,2\nKaikki,1,2", "the sums of those above"),
        (f"All times in hours\n{HEAD}{ROWS}", "names another unit"),
        (f"{HEAD} (h),Setup\nA,a,M,1,5", '"Setup" states no unit'),
        (f"{HEAD}{ROWS}A,10,Saw + Oven,1", "a machine of its own"),
        (f"{HEAD}\nA,a,M,1\nA,b,N,1\nA,a,O,1", "If it is a second visit"),
        (f"{HEAD},Part\nA,a,M,1,Lid\nA,a,N,1,Box", "table: {columns: {job: Part}}"),
        (f"{HEAD},Qty,Lot size\nA,a,M,1,100,20", "table: {quantity: lot}"),
        (f"{HEAD},Lot\nA,a,M,1,270314", "If it is a label"),
        (f"{HEAD},Weight (kg)\nA,a,M,1,12", 'not read: "Weight (kg)"'),
        (f"{HEAD},Due\nA,a,M,1,46460", "If it is a date"),
        (f"{HEAD},Qty\nA,a,M,1,5\nB,a,M,1", 'job "B" has no "Qty"'),
        (f"{HEAD},Due\nA,a,M,1,2027-03-14 00:00:00", "the end of its day"),
        (f"{HEAD} per piece\nA,a,M,1", "read as one piece"),
    ],
)
def test_a_reading_in_doubt_gives_a_warning(read, table, words):
    with pytest.warns(InputWarning) as caught:
        read(table, "min")
    assert any(words in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("heading", "cell", "words"),
    [
        ("Run (pcs/h)", 9, "is a rate"),
        ("Run (h/100)", 9, "many pieces"),
        ("Run", "1:30", "hours or"),
    ],
)
def test_what_is_no_plain_time_is_refused(read, heading, cell, words):
    with pytest.raises(InputError, match=words):
        read(f"Job,Machine,{heading}\nA,M,{cell}", "min")


def test_a_pasted_line_keeps_the_other_keys_and_ends_the_warning(tmp_path):
    (tmp_path / "jobs.csv").write_text('Ref,Machine,Time,"a: b, c"\nA,M,1,2')
    shop = tmp_path / "shop.yaml"
    shop.write_text("jobs: jobs.csv\ntable: {columns: {job: Ref}}")
    with pytest.warns(InputWarning) as caught:
        before = load(shop)
    shop.write_text("jobs: jobs.csv\n" + re.search("`(table.*?)`", str(caught[0].message))[1])
    assert load(shop) == before


def test_a_command_says_how_it_read_the_table(tmp_path):
    rows = "Job,Customer,Machine,Time (min),Setup,Qty\nA,Us,M,1,2,3\nA,Us,N,1,2,3"
    (tmp_path / "plan.dat").write_bytes(workbook(Routing=rows))
    ending = shopweave_says("convert", tmp_path / "plan.dat")
    assert "time_unit: min" in ending.out
    assert ending.err.endswith(
        "plan.dat: 1 job, 2 operations, 2 machines; sheet Routing, a row for each machine; "
        "times in min; Qty as lots; skipped: Customer\n"
    )
