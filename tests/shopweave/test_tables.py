"""The CSV tables of a run."""

import csv

import pytest

from shopweave.tables import write_csv, write_run_tables
from tests.sim.gate_shop import result


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_a_run_gives_its_tables_in_order_of_time(tmp_path):
    write_run_tables(result(), tmp_path)
    tables = {path.name: [",".join(row) for row in rows(path)] for path in tmp_path.iterdir()}
    assert tables.pop("operations.csv") == [
        "job,operation,machine,start,end,setup_start,setup_end",
        "Gate,drill,Drill,6,11,,",
        "Post,weld,Weld,7,9,,",
        "Gate,weld,Weld,16,20,9,12",
    ]
    assert {name: lines[:2] for name, lines in tables.items()} == {
        "transports.csv": [
            "job,after,before,vehicle,from,to,pickup,dropoff,from_station,to_station",
            "Post,,weld,AGV2,dock,q,0,7,load,Weld",
        ],
        "jobs.csv": [
            "job,release,completion,due,tardiness,lead_time,work,transport,waiting",
            "Gate,1,23,,,22,9,13,0",
        ],
        "work_in_progress.csv": ["time,jobs", "0,1"],
        "machines.csv": [
            "machine,working,setup,downtime,broken,idle,share,queue_mean,queue_peak,places",
            f"Drill,5,0,0,0,18,{5 / 23},0.0,0,0",
        ],
        "vehicles.csv": [
            "vehicle,loaded,empty,handling,waiting,parked,share",
            f"AGV1,6,0,6,11,0,{12 / 23}",
        ],
    }


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "\t=1", "\r=1", "＝1"])
def test_a_name_is_never_a_formula(tmp_path, name):
    write_csv(tmp_path / "t.csv", [name], [[name, -1.5]])
    assert rows(tmp_path / "t.csv") == [["'" + name], ["'" + name, "-1.5"]]


def test_other_names_stay_as_they_are_and_excel_sees_utf_8(tmp_path):
    names = ["<script>alert(1)</script>", "[red]x", "$x^$", 'a,"b"\nc', "Tür", "门"]
    write_csv(tmp_path / "t.csv", names, [])
    assert rows(tmp_path / "t.csv") == [names]
    assert (tmp_path / "t.csv").read_bytes().startswith(b"\xef\xbb\xbf")
