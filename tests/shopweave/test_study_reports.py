"""The reports of studies that are made from given runs."""

from dataclasses import replace

import pytest

from scenarios.scenario import Fleet
from shopweave import Comparison, Disturbances, RandomBlockages, StressCase, StressStudy
from shopweave.reports import compare, stress
from shopweave.studies.cases import CutLane, LaneCost
from shopweave.studies.stress.narrative import answer, findings
from tests.shopweave.comparisons import SHOP, comparison
from tests.shopweave.test_reports import Report
from tests.visualizer.workshop import workshop
from visualizer.charts.floor import REDS


def case(vehicles, rate, makespans, **more):
    plan = workshop()
    plan = replace(plan, scenario=replace(plan.scenario, fleet=Fleet(vehicles)))
    return StressCase(
        "<b>hall", "wait", Disturbances(RandomBlockages(rate)), plan, makespans, **more
    )


def test_a_stress_report_opens_with_its_answer_and_charts_lanes_fleets_and_rates(tmp_path):
    lanes = (LaneCost(("a", "b"), 2.5, 9, 2.5), LaneCost(("a", "c"), 0.1, 1, 0.1))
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


def test_charts_and_tables_are_of_the_tardiness_that_decides_and_in_hours(tmp_path):
    def late(speed, level, tardiness):
        runs = {"tardiness": (tardiness - 30, tardiness + 30), "late": (("Rod",),) * 2}
        made = case(2, 0.1, (900, 900), varied={"fleet.speed": speed}, levels=(level,), **runs)
        shop = replace(made.plan.scenario, objective="tardiness")
        return replace(made, plan=replace(made.plan, scenario=shop))

    cases = late("<b>1", 0, 600), late(2, 1, 90)
    report = Report(stress, StressStudy(cases[0].plan.scenario, cases, 2), tmp_path)
    assert "fleet.speed=2\n1 h 30 min" in report.charts["key-0"].shapes
    assert "Mean: 10 h" in report.charts["makespans"].shapes and "<b>" not in report.html
    assert "fleet.speed=<b>1 fleet.speed=2 -8 h 30 min" in report.text
