"""`suggest` on floors with one obvious edit, and on one that limits nothing."""

from pathlib import Path

import pytest

import shopweave
from shopweave.reports import suggest as report
from shopweave.studies import runs as batches
from shopweave.studies.suggest.narrative import answer
from shopweave.studies.suggest.site import Site
from tests.shopweave.front_door import QUICK, saved, shopweave_says, write
from tests.shopweave.test_reports import Report

pytestmark = pytest.mark.usefixtures("empty_folder")

JOBS = "jobs: {J: {quantity: 4, operations: [{machines: {Saw: 1}}]}}\n"
# The saw stands next to load, at the other end of a long horseshoe.
HORSESHOE = f"""
layout:
  depots: [in]
  nodes: {{in: {{x: 0, y: 0}}, a: {{x: 9, y: 0}}, b: {{x: 9, y: 2}}, saw: {{x: 0, y: 2}}}}
  lanes: [{{from: in, to: a, time: 9}}, {{from: a, to: b, time: 2}}, {{from: b, to: saw, time: 9}}]
  stations: {{load: in, Saw: saw}}
{JOBS}"""
# The way to the saw takes 1, and the way back 21.
ONE_WAY = f"""
layout:
  nodes: {{in: {{depot: true}}, saw: {{}}, far: {{}}}}
  lanes:
    - {{from: in, to: saw, time: 1, one_way: true}}
    - {{from: saw, to: far, time: 10, one_way: true}}
    - {{from: far, to: in, time: 11, one_way: true}}
  stations: {{load: in, Saw: saw}}
{JOBS}"""
# The busy saw stands at the far end of the aisle, and the drill, for one part, at the near end.
MISPLACED = """
layout:
  map: L D . . . . . . . . S
  stations: {load: L, Drill: D, Saw: S}
  depots: [L]
jobs:
  J: {quantity: 5, operations: [{machines: {Saw: 1}}]}
  K: {operations: [{machines: {Drill: 1}}]}
"""
IDLE = HORSESHOE.replace("Saw: 1}", "Saw: 2000}") + "fleet: {vehicles: 2}\n"


def suggest(text, **settings):
    scenario = shopweave.load(write("shop.yaml", text))
    usual = {"runs": 12, "rate": 0.02, "generations": 1, "workers": 1}
    return shopweave.suggest(scenario, **usual | settings)


@pytest.mark.parametrize(
    ("text", "change", "planned"),
    [
        (HORSESHOE, "Add a lane between in and saw", 4 * 4 - 2 + 1),
        (ONE_WAY, "Make the lane from in to saw two-way", 4 * 2 - 1 + 1),
        (MISPLACED, "Swap Saw with Drill", 5 * 2 + 10 + 1),
    ],
    ids=["lane", "two-way", "swap"],
)
@pytest.mark.usefixtures("no_reports")
def test_the_obvious_edit_comes_first_and_its_file_gives_the_plan(text, change, planned):
    best = suggest(text, out="out").suggestions[0]
    assert (best.change, best.case.planned_makespan) == (change, planned)
    assert 0 < best.ci95[0] <= best.gain
    written = saved("out/suggest.json")["suggestions"][0]
    edited = shopweave.load("shop.yaml", layout=Path("out", written["layout"]), vehicles=1)
    assert shopweave.solve(edited, generations=1, workers=1).makespan == planned


def test_nothing_is_suggested_where_the_floor_limits_nothing():
    study = suggest(IDLE)
    assert study.screened > 3 and not study.suggestions
    assert [line.split(":")[0] for line in answer(study)[:2]] == [
        "Nothing helps",
        "One vehicle is spare",
    ]


# The long job alone decides the makespan. Only a short way to the saw lets the others be on time.
URGENT = (
    HORSESHOE.replace(JOBS, "").replace("Saw: saw}", "Saw: saw, Oven: in}")
    + """
objective: tardiness
jobs:
  J: {quantity: 4, due: 30, operations: [{machines: {Saw: 1}}]}
  Long: {due: 9000, operations: [{machines: {Oven: 5000}}]}
"""
)


@pytest.mark.usefixtures("no_reports")
def test_an_edit_that_saves_only_tardiness_is_suggested_if_that_is_the_objective():
    first = answer(suggest(URGENT, out="out"))[0]
    study = saved("out/suggest.json")
    best = study["suggestions"][0]
    assert (study["judged_by"], best["change"]) == ("tardiness", "Add a lane between in and saw")
    assert best["gain"] == 0 < best["objective_ci95"][0] <= best["objective_gain"]
    assert best["late_jobs"] == 0 < study["present"]["late_jobs"] and "of total tardiness" in first


def test_a_gain_that_the_runs_cannot_confirm_is_not_called_nothing():
    study = suggest(HORSESHOE, runs=2, rate=0.3)
    assert not study.suggestions and study.rejected[0].gain > 0
    assert "too few runs to tell" in answer(study)[0] and "runs would do" in answer(study)[0]


def test_a_new_lane_crosses_no_lane_node_or_wall():
    def site(text):
        return Site(shopweave.load(write("shop.yaml", text)))

    horseshoe = site(HORSESHOE)
    assert horseshoe.is_free(0, 2j) and horseshoe.is_free(0, -3j)
    assert not horseshoe.is_free(0, 4j)  # through the saw
    assert not horseshoe.is_free(0, 5 + 4j)  # across the lane to it
    assert not horseshoe.is_free(0, 5 + 2j)  # onto that lane
    walled = "layout:\n  map: |\n    L..\n    ##.\n    S..\n  stations: {load: L, Saw: S}\n"
    walled += "  depots: [L]\n"
    grid = site(walled + JOBS)
    assert not grid.is_free(grid.point["0,0"], grid.point["0,2"])


@pytest.mark.usefixtures("no_reports")
def test_an_interrupted_study_continues_and_confirms_on_seeds_that_did_not_screen(monkeypatch):
    seeds = []
    monkeypatch.setattr(batches, "checked", lambda run, **_: seeds.append(run.seed) or run)
    whole = suggest(ONE_WAY, out="whole")
    confirming = seeds[seeds.index(0) :]
    assert max(seeds[: seeds.index(0)]) < 0 and set(confirming) == set(range(12))

    def interrupt(status):
        if status.stage == "Simulating":
            raise KeyboardInterrupt

    assert suggest(ONE_WAY, out="out", on_progress=interrupt).interrupted
    seeds.clear()
    assert not (whole.interrupted or suggest(ONE_WAY, out="out").interrupted)
    assert seeds == confirming and saved("out/suggest.json") == saved("whole/suggest.json")


def test_the_report_draws_each_suggestion_with_its_gain(tmp_path):
    study = suggest(HORSESHOE.replace("Saw", "'<b>Saw'"), runs=6)
    page = Report(report, study, tmp_path)
    assert len(page.charts) == len(study.suggestions) and "<b>" not in page.html
    assert "1. Add a lane between in and saw Against the present shop, it saves" in page.text
    assert any(tip.startswith("in – saw\nThe change") for tip in page.charts["suggestion-1"].shapes)


@pytest.mark.usefixtures("no_reports")
def test_of_several_cases_the_recommended_one_is_edited():
    options = ("--vehicles", "1,2", "--rate", 0, "--runs", 2, "--by", 30, "--out", "out")
    status, out, _ = shopweave_says("suggest", write("shop.yaml", ONE_WAY), *QUICK, *options)
    study = saved("out/suggest.json")
    assert (status, study["present"]["vehicles"], study["suggestions"][0]["on_time"]) == (0, 2, 1)
    assert out.startswith("- Make the lane from in to saw two-way: it saves")


def test_a_shop_without_a_layout_is_refused():
    with pytest.raises(shopweave.InputError, match="no floor to edit"):
        suggest(JOBS)
