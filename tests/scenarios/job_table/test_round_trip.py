"""Random shops, written in every shape and kind of file, are read back as they were."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.scenarios.job_table.books import routes, workbook

MACHINES = ["M1", "M2", "M3", "M4"]
TIMES = st.integers(1, 400).map(lambda quarters: quarters / 4)


def shops(route):
    return st.dictionaries(st.sampled_from(["A", "Tür", "007", "WO-1"]), route, min_size=1)


def steps(most):
    step = st.dictionaries(st.sampled_from(MACHINES), TIMES, min_size=1, max_size=most)
    return st.lists(step, min_size=1, max_size=4)


def each_step(shop):
    return [(job, 10 * n, step) for job, route in shop.items() for n, step in enumerate(route, 1)]


def as_list(shop):
    rows = [[job, n, *pair] for job, n, step in each_step(shop) for pair in step.items()]
    return {"Routing": [["Part", "Op", "Work center", "Time"], *rows]}


def as_cell_lists(shop):
    rows = [[job, n, "/".join(s), "/".join(map(str, s.values()))] for job, n, s in each_step(shop)]
    return {"Routing": [["Job", "Seq", "Machines", "Time"], *rows]}


def as_orders(shop):
    parts = as_list({f"P{job}": route for job, route in shop.items()} | {"Spare": [{"M1": 1}]})
    return {"Orders": [["Order", "Part"], *([job, f"P{job}"] for job in shop)], **parts}


def as_alternatives(shop):
    rows = [[job, n, *map(step.get, MACHINES)] for job, n, step in each_step(shop)]
    return {"Routing": [[None, "Operation", *MACHINES], *rows]}


def as_flow(shop):
    merged = {job: dict(pair for s in route for pair in s.items()) for job, route in shop.items()}
    return {"Flow": [["Job", *MACHINES], *([j, *map(t.get, MACHINES)] for j, t in merged.items())]}


def as_pairs(shop):
    header = ["Job", *(f"{word} {n}" for n in "1234" for word in ("Machine", "Time"))]
    rows = [[job, *(x for s in route for x in (*s, *s.values()))] for job, route in shop.items()]
    return {"Steps": [header, *rows]}


def as_matrices(shop):
    header = [None, "O1", "O2", "O3", "O4"]
    return {
        title: [
            header,
            *([job, *(x for s in route for x in cells(s))] for job, route in shop.items()),
        ]
        for title, cells in (("First", dict.keys), ("Second", dict.values))
    }


FLOWS = steps(4).map(lambda route: [{name: time} for name, time in sorted(route[0].items())])
SHAPES = {
    as_list: steps(3),
    as_cell_lists: steps(3),
    as_orders: steps(3),
    as_alternatives: steps(3),
    as_flow: FLOWS,
    as_pairs: steps(1),
    as_matrices: steps(1),
}


@pytest.mark.filterwarnings("ignore:.*the sum")  # Random times may add up by chance.
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("write", SHAPES, ids=lambda write: write.__name__)
@settings(max_examples=25, derandomize=True)
@given(data=st.data(), sign=st.sampled_from([None, ",", ";", "\t"]), title=st.booleans())
def test_a_shop_is_read_back_from_every_shape(read, write, data, sign, title):
    shop = data.draw(shops(SHAPES[write]))
    sheets = {name: [["Plan"], []] * title + rows for name, rows in write(shop).items()}
    if sign and len(sheets) == 1:
        csv.writer(stream := io.StringIO(), delimiter=sign).writerows(*sheets.values())
        content = stream.getvalue().replace(".", "," if sign == ";" else ".")
    else:
        content = workbook(**sheets)
    assert routes(read(content, **{"shape": "flow"} if write is as_flow else {})) == shop
