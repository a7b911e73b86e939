"""Each shape of table, and the workbooks that spread a shop over several sheets."""

import pytest

from shopweave_base.errors import InputError, InputWarning
from tests.scenarios.job_table.books import routes, workbook

pytestmark = pytest.mark.filterwarnings("error")

HEAD = "Job,Operation,Machine,Time\n"
GRID = "Job,Saw,Oven\nA,2,5\nB,,4\n"
TIMES = ",O1,O2\nA,2,5\nB,4,3"
PARTS = "Part,Op,Machine,Time\nLid,a,Saw,2\nBox,a,Oven,3\nSpare,a,Saw,9"


def test_a_flow_table_visits_its_columns_in_turn(read):
    assert routes(read(GRID, shape="flow")) == {"A": [{"Saw": 2}, {"Oven": 5}], "B": [{"Oven": 4}]}


def test_a_table_that_may_be_a_flow_names_both_readings(read):
    both = "table: {shape: flow}.*table: {shape: alternatives}"
    with pytest.warns(InputWarning, match=both):
        assert read(GRID) == read(GRID, shape="alternatives")
    for table in (GRID.replace("Job", ""), GRID.replace("Saw,Oven", "Op 1,Op 2")):
        with pytest.raises(InputError, match=both):
            read(table)


@pytest.mark.parametrize("corner", ["", "Unnamed: 0", "Job / Machine"])
def test_the_corner_above_the_jobs_may_be_blank(read, corner):
    assert routes(read(f"{corner},Operation,Saw\nA,cut,2\n")) == {"A": [{"Saw": 2}]}


@pytest.mark.parametrize(
    ("sheets", "first", "second"),
    [
        ({"Processing_Time": TIMES, "Machines_Sequence": ",O1,O2\nA,2,1\nB,1,2"}, "2", "1"),
        ({"Sheet1": ",O1,O2\nB,0,1\nA,1,0", "Sheet2": "Minutes\n" + TIMES}, "1", "0"),
        ({"X": "Job,1,2\nA,2,5\nB,4,3", "Y": "Job,1,2\nA,Saw,Oven\nB,Oven,Saw"}, "Saw", "Oven"),
        ({"Times": ",M1,M2\nA,5,2\nB,4,3", "Route": ",O1,O2\nA,M2,M1\nB,M1,M2"}, "M2", "M1"),
        ({"Times": ",Saw,Oven\nA,5,2\nB,4,3", "R": ",1,2\nA,Oven,Saw\nB,Saw,Oven"}, "Oven", "Saw"),
    ],
)
def test_a_sheet_of_times_and_a_sheet_of_machines_make_a_job_shop(read, sheets, first, second):
    expected = {"A": [{first: 2}, {second: 5}], "B": [{second: 4}, {first: 3}]}
    assert routes(read(workbook(**sheets))) == expected


def test_a_third_sheet_may_add_due_times(read):
    data = workbook(Times=TIMES, Machines=",O1,O2\nA,2,1\nB,1,2", More=",Weight,Due\nA,2,9\nB,1,7")
    assert [(job["weight"], job["due"]) for job in read(data).values()] == [(2, 9), (1, 7)]


@pytest.mark.parametrize("header", ["Machine 1,Time 1,Machine 2,Time 2", "Machine,Time," * 2])
def test_a_row_may_pair_each_steps_machine_and_time(read, header):
    jobs = read(f"Job,{header}\nA,Saw,2,Oven,5\nB,0,4,,\n")
    assert routes(jobs) == {"A": [{"Saw": 2}, {"Oven": 5}], "B": [{"0": 4}]}


def test_the_pairs_in_an_operations_row_are_its_alternatives(read):
    jobs = read("Job,Op,Machine 1,Time 1,Machine 2,Time 2\nA,a,1,4,2,5\n")
    assert routes(jobs) == {"A": [{"1": 4, "2": 5}]}


def test_numbered_machines_are_no_pairs(read):
    assert routes(read("Job,M1,M2,P1,P2\nA,1,2,3,4\n", shape="flow"))["A"][3] == {"P2": 4}
    with pytest.warns(InputWarning, match="shape: pairs"):
        assert len(routes(read("Job,M1,M2,T1,T2\nA,1,2,3,4\n"))["A"]) == 1


@pytest.mark.parametrize("cell", ['"L1, L2"', "L1/L2", "L1 or L2", '"L1\nL2"', "L1/2", "[L1;L2]"])
def test_a_cell_may_list_alternatives(read, cell):
    assert routes(read(f"{HEAD}A,a,{cell},3\n")) == {"A": [{"L1": 3, "L2": 3}]}
    assert routes(read(f"{HEAD}A,a,{cell},3/4\n")) == {"A": [{"L1": 3, "L2": 4}]}


@pytest.mark.parametrize("name", ["Wash/Dry", "Press, 200 t"])
def test_a_name_that_may_be_a_list_stays_whole_with_a_warning(read, name):
    table = f'{HEAD}A,a,"{name}",3\n'
    with pytest.warns(InputWarning, match="one machine.*machine_lists: true"):
        assert routes(read(table)) == {"A": [{name: 3}]}
    assert len(routes(read(table, machine_lists=True))["A"][0]) == 2


def test_operations_with_one_number_run_side_by_side(read):
    steps = read("Job,Seq,Op,M1\nA,1,a,1\nA,2,b,1\nA,2,c,1\nA,3,d,1\n")["A"]["operations"]
    assert [step["after"] for step in steps] == [[], ["a"], ["a"], ["b", "c"]]


def test_orders_make_jobs_of_the_routings_of_their_parts(read):
    orders = "Week 4\nOrder,Item,Qty,Due\n1,Lid,2,9\n2,box,1,8\n2,Lid,3,8\nTotal,,6"
    jobs = read(workbook(Demand=orders, Master=PARTS))
    assert routes(jobs) == {"1": [{"Saw": 2}], "2 Box": [{"Oven": 3}], "2 Lid": [{"Saw": 2}]}
    assert [(job["quantity"], job["due"]) for job in jobs.values()] == [(2, 9), (1, 8), (3, 8)]


def test_a_list_of_stock_is_not_taken_for_orders(read):
    data = workbook(Stock="Part,Qty\nLid,40", Routings=PARTS)
    with pytest.warns(InputWarning, match="table: {orders: Stock}"):
        assert list(read(data)) == ["Lid", "Box", "Spare"]
    with pytest.warns(InputWarning, match='not made: "Box", "Spare"'):
        assert read(data, orders="Stock")["Lid"]["quantity"] == 40


def test_a_bill_of_materials_is_not_taken_for_orders(read):
    with pytest.warns(InputWarning, match='without the sheets "BOM"'):
        assert "Kit" not in read(workbook(BOM="Product,Item,Qty\nKit,Lid,4", Routings=PARTS))


def test_a_sheet_of_orders_that_lists_none_gives_a_warning(read):
    with pytest.warns(InputWarning, match='without the sheets "Orders"'):
        read(workbook(Orders="Order,Part,Qty", Routings=PARTS))


def test_sheets_with_one_header_and_other_jobs_are_read_together(read):
    data = workbook(Mon=HEAD + "A,a,M,1", Tue=HEAD + "B,a,M,1")
    with pytest.warns(InputWarning, match=r"table: {sheet: \[Mon, Tue\]}"):
        assert list(read(data)) == ["A", "B"]
    assert list(read(data, sheet="Tue")) == ["B"]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Job,Machine,Time,Qty,Base quantity\nA,M,2,50,100", "some times are for many pieces"),
        ("Job;Op;After;M\nA;1;-;2\nA;2;-;2\nA;3;1,2;1.125", "could mean 1,125 or 1125"),
        ("Job;Op;M\nA;1;2\nA;2;1.500", "could mean 1,500 or 1500"),
        (",J1,J2\nM1,1,2\nM2,3,4\n", "jobs stand in columns"),
        ("Job,Op,Setup,Run,Move\nA,a,1,2,3\n", '"Run", "Move", but no machine column'),
        ("Order,Sequence,Op,Machine,Time\nA,0,10,M,1\nA,0,20,N,1\n", "would run side by side"),
        (",Ref,Op,Machine,Time\n0,A,a,M,1\n1,A,b,N,1\n", "columns: {job: HEADING}"),
        ({"Orders": "Order,Part\n1,Lid\n2,Lit", "R": PARTS}, '3: sheet "Orders".*"Lit" has no'),
        ({"Times": TIMES, "Machines": ",O1,O2\nA,1,2"}, 'job "B" is on only one'),
        ({"Times": TIMES, "Machines": ",O1,O2\nA,1,2\nB,1"}, 'time "3" has no machine'),
        ({"Times": ",M1,M2\nA,5,7", "Sequence": ",M1,M2\nA,2,1"}, "table: {shape: matrices}"),
        ({"A": TIMES, "B": TIMES.replace("5", "7")}, "table: {shape: matrices, sheet: A}"),
    ],
)
def test_a_shape_in_doubt_is_refused(read, table, words):
    with pytest.raises(InputError, match=words):
        read(workbook(**table) if isinstance(table, dict) else table)
