"""A run's report, from results whose figures are known."""

import re
from dataclasses import replace
from html import unescape

import pytest

from layouts.layout import TravelMatrix
from scenarios.disturbances import Blockage
from scenarios.scenario import Job, Machine, Operation, Scenario
from shopweave.reports import run
from sim.result.model import OperationRun, Result, Transport
from tests.shopweave.comparisons import SHOP, trial
from tests.visualizer.drawings import Drawing
from tests.visualizer.workshop import ferry, route, workshop
from visualizer.palette import job_colours

pytestmark = pytest.mark.filterwarnings("error")


class Report:
    """A written report. Every one must stand alone, and have charts with clear labels."""

    def __init__(self, kind, subject, folder):
        kind.write_report(subject, folder)
        self.html = (folder / "report.html").read_text(encoding="utf-8")
        files = {file.stem: file.read_text(encoding="utf-8") for file in folder.glob("charts/*")}
        self.charts = {name: Drawing(svg) for name, svg in files.items()}
        prose = re.sub(r"(?s)<(svg|style|script).*?</\1>", "", self.html)
        self.text = " ".join(unescape(re.sub(r"<[^>]*>", " ", prose)).split())
        assert all(svg in self.html for svg in files.values())
        assert not re.search(r'(src=|href=)"(?!#|data:)|url\((?!#)|@import', self.html)
        assert [fault for chart in self.charts.values() for fault in chart.faults()] == []


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    result = replace(workshop(), search=trial("iga", 0, 15).search, lower_bound=12)
    return Report(run, result, tmp_path_factory.mktemp("run"))


def test_a_run_has_its_charts_under_its_headline_figures(report):
    assert set(report.charts) == {
        "gantt",
        "machines",
        "vehicles",
        "floor",
        "convergence",
        "work_in_progress",
    }
    assert "Makespan 19 min 15 min was planned Lower bound 12 min" in report.text
    assert "Total tardiness 3 min 1 of 2 jobs late" in report.text
    assert "Lid 0 19 16 3" in report.text


def test_gantt_bars_lie_at_their_times_in_their_jobs_colour(report):
    chart, colours = report.charts["gantt"], job_colours(workshop().scenario)
    cut, trim = "Frame · cut\non Saw\n2 to 6 (4 min)", "Lid · trim\non Saw\n10 to 11 (1 min)"
    carry = "AGV1 carries Frame from Saw to Press\n6 to 12 (6 min)"
    left, top, right, _ = chart.extent(cut)
    assert chart.extent(trim)[:2] == pytest.approx((right + (right - left), top), abs=0.1)
    assert chart.extent(carry)[0] == pytest.approx(right, abs=0.1)
    assert [chart.paint(bar) for bar in (cut, carry, trim)] == [
        colours[job] for job in ("Frame", "Frame", "Lid")
    ]


def test_the_gantt_explains_setups_stops_blockages_and_due_dates(report):
    assert set(report.charts["gantt"].shapes) >= {
        "Setup of Press\nfor Frame · bend\n10 to 12 (2 min)",
        "Planned downtime of Saw\n13 to 16 (3 min)",
        "Breakdown of Press\n1 to 3 (2 min)",
        "Lane a – b is closed\n5 to 15 (10 min)",
        "Lane c – d is slow\n16 to 18 (2 min)",
        "AGV1 is re-routed\nat 5 min",
        "Lid\ncomplete at 19 min, and due\nat 16 min",
    }


def test_the_critical_path_names_the_closed_lane_that_held_the_last_job(report):
    assert "12 3 AGV2 waits at a for lane a – b to open" in report.text
    assert "15 4 AGV2 carries Lid from Saw to unload" in report.text
    assert "Closed lanes 3 min 16%" in report.text


def test_time_spent_and_traffic_are_those_of_the_run(report):
    assert "Saw\nWorking: 5 (26%)" in report.charts["machines"].shapes
    assert "AGV3\nParked: 19 (100%)" in report.charts["vehicles"].shapes
    assert {"a – in\nCrossings: 2", "a – b\nCrossings: 1"} <= set(report.charts["floor"].shapes)


def test_names_stay_text_in_a_run_report(tmp_path):
    attack = "</title><script>alert(1)</script>"
    report = Report(run, workshop(attack, "$x^$ 齿轮 {{ 1 }}", attack), tmp_path)
    assert "<script>" not in report.html
    assert f"{attack} 0 17" in report.text and "$x^$ 齿轮 {{ 1 }} 0 19" in report.text


def test_work_that_takes_no_time_leaves_no_chart_of_an_earlier_run(tmp_path):
    (tmp_path / "charts").mkdir()
    (tmp_path / "charts" / "floor.svg").touch()
    shop = Scenario((Job("J", (Operation("cut", {"Saw": 0}),)),), (Machine("Saw"),))
    result = Result(shop, 0, 0, (OperationRun("J", "cut", "Saw", 0, 0),), (), (), lower_bound=0)
    report = Report(run, result, tmp_path)
    assert set(report.charts) == {"gantt"}
    assert "the work takes no time" in report.text


def test_a_travel_matrix_shows_its_trips_as_traffic(tmp_path):
    matrix = TravelMatrix(("in", "saw"), ((0, 3), (3, 0)), {"load": "in", "Saw": "saw"})
    trips = (Transport("J", None, "cut", "AGV1", "in", "saw", 0, 3),)
    vehicles = (route("AGV1", ("in", 0, 0), ("saw", 3, None)),)
    runs = (OperationRun("J", "cut", "Saw", 3, 7),)
    result = Result(replace(SHOP, layout=matrix), 7, 7, runs, trips, vehicles)
    report = Report(run, result, tmp_path)
    assert "in – saw\nCrossings: 1" in report.charts["floor"].shapes
    assert "The largest part, 4 min, goes on machines at work" in report.text
    assert "hold-ups, takes 3 min, or 43%" in report.text


def test_hundreds_of_blockages_show_as_their_number(tmp_path):
    many = (Blockage(("a", "c"), 0, 2), Blockage(("a", "c"), 1, 3)) * 200
    report = Report(run, replace(workshop(), blockages=(*many, *workshop().blockages)), tmp_path)
    few, many = (
        report.charts["gantt"].extent(f"Blockages at a time: {number}\n{span} (0.5 min)")
        for number, span in (("200.0", "0 to 0.5"), ("400.0", "1 to 1.5"))
    )
    assert many[3] - many[1] == pytest.approx(2 * (few[3] - few[1]), abs=0.1)


@pytest.mark.parametrize("number", [25, 40])
def test_many_jobs_fold_their_long_tables(number, tmp_path):
    steps = (Operation("cut", {"Saw": 2}), Operation("trim", {"Saw": 1}, ("cut",)))
    jobs = tuple(Job(f"Gearbox#{n}", steps) for n in range(number))
    runs = tuple(
        OperationRun(job.name, name, "Saw", 3 * n + start, 3 * n + end)
        for n, job in enumerate(jobs)
        for name, start, end in (("cut", 0, 2), ("trim", 2, 3))
    )
    result = Result(replace(SHOP, jobs=jobs), 3 * number, 3 * number, runs, (), ())
    report = Report(run, result, tmp_path)
    assert ("Gearbox#24 (Ge24)" in report.charts["gantt"].texts) == (number == 25)
    assert ("Waiting (min) Gearbox#39 0 120" in report.text) == (number == 40)
    longest, _, every = report.text.partition(f"All {2 * number} steps")
    assert (longest.count("· cut"), longest.count("· trim")) == (15, 0)
    assert every.count("· trim") == number


def test_the_curve_of_a_robust_search_is_named_for_the_plans_that_it_shows(tmp_path):
    search = replace(trial("iga", 0, 15).search, robust=True)
    html = Report(run, replace(workshop(), search=search), tmp_path).html
    assert "Best plan so far" in html


def test_over_two_days_a_vehicles_row_has_a_column_for_each_half_hour(tmp_path):
    chart = Report(run, ferry(), tmp_path).charts["gantt"]
    tip = "AGV1\nCarrying: 3%\nDriving empty: 3%\n0 h 30 min to 1 h 00 min (30 min)"
    left, _, right, _ = chart.extent(tip)
    assert right - left > 8 and not any("carries" in shape for shape in chart.shapes)
