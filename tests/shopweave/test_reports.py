"""The three reports, from results and studies whose figures are known."""

import re
from dataclasses import replace
from html import unescape

import pytest

from layouts.layout import TravelMatrix
from scenarios.disturbances import Blockage, Disturbances, RandomBlockages
from scenarios.scenario import Fleet, Job, Machine, Operation, Scenario
from shopweave.compare_study import Comparison
from shopweave.reports import compare, run, stress
from shopweave.stress_study import CutLane, LaneCost, StressCase, StressStudy
from shopweave.stress_study.answer import answer
from shopweave.stress_study.findings import findings
from sim.result.model import OperationRun, Result, Transport
from tests.shopweave.comparisons import SHOP, comparison, trial
from tests.visualizer.drawings import Drawing
from tests.visualizer.workshop import route, workshop
from visualizer.charts.floor import REDS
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
        report.charts["gantt"].extent(f"Blockages at a time: {number}\n{span} (0.2 min)")
        for number, span in (("200.0", "0 to 0.2"), ("400.0", "1 to 1.2"))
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


def case(vehicles, rate, makespans, **more):
    plan = workshop()
    plan = replace(plan, scenario=replace(plan.scenario, fleet=Fleet(vehicles)))
    return StressCase(
        "<b>hall", "wait", Disturbances(RandomBlockages(rate)), plan, makespans, **more
    )


def test_a_stress_report_opens_with_its_answer_and_charts_lanes_fleets_and_rates(tmp_path):
    lanes = (LaneCost(("a", "b"), 2.5, 9), LaneCost(("a", "c"), 0.1, 1))
    more = {"lanes": lanes, "cut_lanes": (CutLane(("b", "out"), ("unload", "Drill")),)}
    cases = tuple(
        case(vehicles, rate, (mean - 1, mean + 1), **more)
        for vehicles, rate, mean in ((2, 0.1, 24), (2, 0.2, 28), (3, 0.1, 21), (3, 0.2, 22))
    )
    study = StressStudy(workshop().scenario, cases, 2)
    report = Report(stress, study, tmp_path)
    assert set(report.charts) == {"makespans", "lanes-1", "fleet", "rate"}
    assert f"Answer {' '.join(answer(study))} Planned makespan 19 min" in report.text
    assert f"Findings {' '.join(findings(study))}" in report.text
    assert "<b>" not in report.html and "for <b>hall, 3 vehicles" in report.text
    assert report.charts["lanes-1"].paint("a – b\nDelay (min): 2.5", "stroke") == REDS[-1]
    assert "b – out\nIts loss cuts a station off" in report.charts["lanes-1"].shapes
    assert "20% once\nVehicles: 2\nMean makespan (min): 28.00" in report.charts["fleet"].shapes
    tip = "3 vehicles\nBlockage rate (%): 20\nMean makespan (min): 22.00"
    assert tip in report.charts["rate"].shapes


@pytest.mark.parametrize("runs", [0, 1])
def test_an_interrupted_stress_study_reports_what_it_has(runs, tmp_path):
    study = StressStudy(workshop().scenario, (case(3, 0.1, (19,)),) * runs, 9, interrupted=True)
    report = Report(stress, study, tmp_path)
    assert f"rest on {runs} finished run" in report.text
    assert list(report.charts) == ["makespans"] * runs


def test_a_comparison_has_the_papers_figures_and_tables(tmp_path):
    study = comparison({"iga": [10, 12, 14], "ga": [20, 22, 24]}, delay=1, time=3)
    report = Report(compare, study, tmp_path)
    assert "iga\nSeconds: 3\nMakespan (min): 12.00" in report.charts["convergence"].shapes
    assert "ga\nQuartiles: 21, 22 and 23" in report.charts["boxes"].shapes
    assert "ga, disturbed\nQuartiles: 22, 23 and 24" in report.charts["disturbed"].shapes
    for row in ("iga 3 12 10 14 12 2 4 2", "iga − ga -10 -45.5%", "iga disturbed 13 11 15"):
        assert row in report.text


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (comparison({"iga": [9, 9], "ga": [9, 9]}), "no variance"),
        (comparison({"iga": [9], "ga": [10]}), "needs two runs"),
        (Comparison(SHOP, {}, 20, interrupted=True), "interrupted"),
    ],
)
def test_a_comparison_with_little_to_show_says_why(study, words, tmp_path):
    assert words in Report(compare, study, tmp_path).text


def test_the_curve_of_a_robust_search_is_named_for_the_plans_that_it_shows(tmp_path):
    search = replace(trial("iga", 0, 15).search, robust=True)
    html = Report(run, replace(workshop(), search=search), tmp_path).html
    assert "Best plan so far" in html
