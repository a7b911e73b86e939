"""The tutorial's commands and the examples of the pages on plants and spreadsheets work."""

import re
import shlex
import shutil
from pathlib import Path

import yaml

from scenarios.job_table.headings import COLUMNS
from scenarios.job_table.reading import read_job_table
from scenarios.job_table.table import TableSection
from scenarios.reading.document import from_document
from shopweave_base.sheets import read_sheets
from tests.scenarios.job_table.books import routes
from tests.shopweave.front_door import QUICK, saved, shopweave_says

DOCS = Path(__file__).parents[1] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def test_the_tutorial_leads_from_a_plant_and_a_table_to_a_decision(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(DOCS / "tutorial", tmp_path / "copy"))
    # The page's own options, but with a short search.
    quick = {"shop.yaml": QUICK, "stress": QUICK, "suggest": QUICK}
    for command in "".join(blocks("tutorial.md", "sh")).splitlines():
        program, *arguments = shlex.split(command)
        ending = shopweave_says(*arguments, *quick.get(arguments[0], ()))
        assert (program, ending.status) == ("shopweave", 0), ending.err
    assert len(saved("plan/result.json")["operations"]) == 18
    study, page = saved("study/stress.json"), (DOCS / "tutorial.md").read_text("utf-8")
    one, *more = study["cases"]
    assert (study["recommendation"]["case"], one["on_time"], one["late_jobs"]) == (0, 1, 0)
    assert all(case["mean"] > 0.98 * one["mean"] for case in more)
    (share,) = re.findall(r"welder\*\*, which needs (\d+%)", page)
    assert re.search(rf"Welder, which needs .* \({share} of", study["answer"][-1])
    assert saved("ideas/suggest.json")["answer"][0].startswith("Nothing helps")
    assert "Hall" in Path("study/report.html").read_text("utf-8")


def test_the_tutorial_shows_its_files_as_they_are():
    assert blocks("tutorial.md", "yaml") == [(DOCS / "tutorial" / "shop.yaml").read_text("utf-8")]
    page, book = (DOCS / "tutorial.md").read_text("utf-8"), DOCS / "tutorial" / "orders.xlsx"
    for sheet in read_sheets(book):
        for row in sheet.rows[:3]:
            assert f"| {' | '.join(row.cells)}".removesuffix(":00") in page
    (line,) = blocks("tutorial.md", "text")
    assert shopweave_says("convert", book).err.endswith(line)


def test_every_example_of_a_layout_carries_a_job(tmp_path):
    (tmp_path / "warehouse.map").write_text("height 40\nwidth 40\nmap\n" + ("." * 40 + "\n") * 40)
    machines = ["Saw", "M10", "Booth", "Saw"]
    for example, machine in zip(blocks("plants.md", "yaml"), machines, strict=True):
        jobs = {"J": {"operations": [{"machines": {machine: 1}}]}}
        scenario = from_document(yaml.safe_load(example) | {"jobs": jobs}, tmp_path)
        assert scenario.used_stations[:2] == ("load", machine)


def test_the_examples_of_tables_say_what_the_page_claims(tmp_path):
    tables = []
    shapes = [None, None, "flow", None, None]
    for example, shape in zip(blocks("spreadsheets.md", "csv"), shapes, strict=True):
        (tmp_path / "jobs.csv").write_text(example)
        tables.append(read_job_table(tmp_path / "jobs.csv", "", TableSection(shape=shape)).jobs)
    rows, matrix, flow, pairs, assembly = tables
    assert routes(flow) == routes(pairs) == {"Shaft": [{"Saw": 4}, {"Lathe": 6}]}
    assert rows == matrix
    afters = [step["after"] for step in assembly["Frame"]["operations"]]
    assert afters == [[], [], ["cut legs", "cut top"]]


def test_the_page_on_spreadsheets_names_every_column_and_key():
    named = set(re.findall(r"`(\w+)`", (DOCS / "spreadsheets.md").read_text("utf-8")))
    assert {*COLUMNS, *TableSection.model_fields} <= named
