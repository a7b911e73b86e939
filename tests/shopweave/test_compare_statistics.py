"""The figures of a comparison, worked out by hand."""

import math

import pytest

from shopweave.studies.compare.narrative import findings, tables
from shopweave.studies.statistics import Summary, mean_curve, summarise, welch_test
from tests.shopweave.comparisons import comparison


def test_a_summary_uses_the_sample_variance_and_interpolated_quartiles():
    assert summarise([10, 2, 4, 4]) == Summary(5, 2, 10, 4, math.sqrt(12), 12, 2)


def test_one_run_has_no_variance():
    assert summarise([7]) == Summary(7, 7, 7, 7, None, None, 0)


def test_welch_allows_for_one_sample_without_variance():
    test = welch_test("a", [10, 10, 10], "b", [12, 14])
    # One degree of freedom, for which t follows the Cauchy distribution.
    assert (test.difference, test.t) == pytest.approx((-3, -3))
    assert test.p == pytest.approx(1 - 2 * math.atan(3) / math.pi)
    assert test.cohens_d == pytest.approx(-3 / math.sqrt(2 / 3))
    assert test.verdict == "no significant difference"


def test_a_clear_difference_names_the_better_algorithm():
    test = welch_test("a", [19, 20, 21], "b", [9, 10, 11])
    assert (test.t, test.cohens_d, test.percent) == pytest.approx((10 * math.sqrt(1.5), 10, 100))
    assert test.verdict == "b is better, large effect"


@pytest.mark.parametrize(
    ("first", "second", "figures", "verdict"),
    [
        ([0.1] * 3, [0.1] * 7, (0, 1, 0), "the same in every run (no variance)"),
        ([0, 0], [2, 2], (None, 0, None), "a is better in every run (no variance)"),
        ([2], [0, 0], (None, None, None), "no test: it needs two runs of each"),
    ],
)
def test_samples_without_variance_get_a_plain_answer(first, second, figures, verdict):
    test = welch_test("a", first, "b", second)
    assert ((test.t, test.p, test.cohens_d), test.verdict) == (figures, verdict)


def test_a_run_that_stopped_early_stays_at_its_last_value_in_the_curve():
    curve = mean_curve([[(0, 10), (1, 8)], [(0, 14), (3, 8)]], whole=True)
    assert (curve.x, curve.mean) == ((0, 1, 2, 3), (12, 11, 11, 8))
    assert curve.std == pytest.approx((math.sqrt(8), math.sqrt(18), math.sqrt(18), 0))


def test_a_curve_over_time_starts_when_every_run_has_a_schedule():
    curve = mean_curve([[(0.1, 10), (0.3, 8)], [(0.5, 14), (2.0, 12)]], whole=False)
    assert (curve.x[0], curve.mean[0], curve.x[-1], curve.mean[-1]) == (0.5, 11, 2, 10)


def test_the_findings_measure_each_margin_against_the_worse_algorithm():
    assert findings(comparison({"ga": [5, 5], "iga": [4, 4], "two-stage": [4, 4]})) == [
        "iga reaches a mean makespan of 4 min.",
        "That is 20.0% under ga, in every run.",
        "two-stage has the same mean.",
        "No schedule can be shorter than 4, so the best run of iga is optimal.",
    ]


def test_only_a_disturbed_scenario_gets_the_table_of_losses():
    assert [table.title for table in tables(comparison({"iga": [9, 11]}))] == ["Makespan (min)"]
    rows = tables(comparison({"iga": [9, 11]}, delay=2))[-1].rows
    assert rows[1] == ("iga", "disturbed", "12", "11", "13", "12", "1.41", "2", "1", "+20.0%")
