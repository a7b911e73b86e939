"""The commands, their messages and their exit statuses."""

import json
import shlex
import signal
from dataclasses import replace
from pathlib import Path

import pytest

import shopweave.cli.solving
import shopweave.solving
from shopweave.cli.terminal import console
from tests.shopweave.front_door import QUICK, saved, shopweave_says, write
from tests.shopweave.shops import LOOP, LOOP_BLOCKED, LOOP_CLOSED, SPURS, TWO_WAYS

pytestmark = pytest.mark.usefixtures("empty_folder")
quick = pytest.mark.usefixtures("no_reports")


def run(text, *options):
    return shopweave_says(write("shop.yaml", text), *QUICK, "--out", "out", *options)


def lines(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def files(folder):
    return {path.name: path.read_bytes() for path in Path(folder).glob("*.*")}


def test_a_run_is_summarised_and_saved_and_says_that_there_is_no_display():
    status, out, err = run(LOOP)
    assert status == 0
    assert lines(out)[:5] == [
        "Loop",
        "Makespan 7 min",
        "Lower bound 7 min (no plan can be shorter)",
        "Machine use 57% (Saw)",
        "Vehicle use 43% (AGV1)",
    ]
    assert lines(out)[-3:-1] == [
        "Files result.json, report.html, dispatch.html, schedule.xlsx, CSV tables",
        "Folder out",
    ]
    assert lines(out)[-1].startswith("No display")
    assert "100%" in err and "best makespan 7 min" in err
    assert {"result.json", "report.html", "operations.csv", "transports.csv"} <= set(files("out"))


@quick
def test_a_disturbed_run_sets_actual_against_planned():
    out = run(LOOP_CLOSED, "--no-view", "--recovery", "wait").out
    assert "Makespan 10 min actual, 7 min planned (+42.9%)" in lines(out)
    assert "Recovery wait: 1 blockage and 0 re-routes" in lines(out)
    assert "No display" not in out


@quick
def test_the_options_change_the_shop_and_the_search():
    run(LOOP, "--layout", write("floor.yaml", TWO_WAYS), "--vehicles", 2, "--algorithm", "ga")
    result = saved("out/result.json")
    assert (result["makespan"], len(result["vehicles"])) == (8, 2)
    assert shopweave.read_result("out/result.json").search.algorithm == "ga"


@quick
def test_runs_without_out_never_share_a_folder():
    for _ in range(3):
        shopweave_says(write("shop.yaml", LOOP), *QUICK)
    assert len(list(Path("results").glob("loop-*/result.json"))) == 3


@quick
def test_check_exits_1_for_a_broken_rule_and_2_for_a_broken_file():
    run(LOOP)
    assert shopweave_says("check", "out").status == 0
    result = saved("out/result.json")
    result["operations"][0]["start"] = 1
    status, out, _ = shopweave_says("check", write("early.json", json.dumps(result)))
    assert status == 1 and "Saw" in out and "violation" in out
    status, _, err = shopweave_says("check", write("cut.json", json.dumps(result)[:200]))
    assert status == 2 and err.startswith("cut.json")


def test_a_result_of_ours_that_fails_the_check_is_never_reported(monkeypatch):
    search = shopweave.solving.search
    monkeypatch.setattr(
        shopweave.solving, "search", lambda *a, **k: replace(search(*a, **k), makespan=6)
    )
    status, out, _ = run(LOOP)
    assert (status, out, list(files("out"))) == (1, "", ["failed.json"])


@quick
@pytest.mark.skipif(signal.getsignal(signal.SIGINT) == signal.SIG_IGN, reason="Ctrl-C is ignored")
@pytest.mark.parametrize(
    ("module", "step", "makespan"),
    [(shopweave, "simulate", 7), (shopweave.cli.solving, "write_run_tables", 10)],
)
def test_a_double_ctrl_c_after_the_search_loses_nothing(module, step, makespan, monkeypatch):
    real = getattr(module, step)

    def interrupted(*arguments, **keywords):
        signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGINT)
        return real(*arguments, **keywords)

    monkeypatch.setattr(module, step, interrupted)
    assert run(LOOP_CLOSED).status == 130
    assert saved("out/result.json")["makespan"] == makespan
    assert "operations.csv" in files("out")


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("missing.yaml", 'no scenario file "missing.yaml"'),
        ("typo.yaml", "typo.yaml:13: "),
        ("stres shop.yaml", 'Did you mean "stress"?'),
        ("shop.yaml --algorithm iga-sl", 'Did you mean "iga-ls"?'),
        ("shop.yaml --recovery pray", "wait, reroute, dispatch, reschedule"),
        ("shop.yaml --time nan", "seconds above 0"),
        ("shop.yaml --workers 0", "from 1 to"),
        ("shop.yaml --colour", "--colour"),
        ("shop.yaml --out shop.yaml", "a file is in its place"),
        ("stress shop.yaml --vehicles 2,x", "comma list such as 3,4,5"),
        ("stress shop.yaml --rate 10", "0.1 for 10%"),
        ("stress shop.yaml --runs 0", "from 1 to"),
        ("stress shop.yaml --layout missing.yaml", "no layout file"),
        ("compare shop.yaml --algorithm ga,tabu", "not 'tabu'"),
        ("view shop.yaml --record film.gif", "no run to film"),
        ("view missing.json", "no such file"),
        ("init shop.yaml", "already exists"),
        ("convert shop.yaml", "needs no converting"),
    ],
)
def test_bad_input_exits_2_with_its_cause_and_leaves_no_result(command, words):
    write("shop.yaml", LOOP)
    write("typo.yaml", LOOP.replace("{Saw: 4}", "{Sow: 4}").lstrip())
    status, out, err = shopweave_says(*command.split())
    assert (status, out, list(Path().glob("results/*"))) == (2, "", [])
    assert words in err


@quick
def test_what_init_and_convert_write_can_be_run():
    assert shopweave_says("init").status == 0
    assert shopweave_says("scenario.yaml", *QUICK).status == 0
    converted = shopweave_says("convert", write("tiny.fjs", "1 2\n2 1 1 3 2 1 9 2 4\n")).out
    assert "Makespan 7" in lines(run(converted).out)


@quick
@pytest.mark.parametrize("name", ["[red]x[/b]", ":smile: $x^$", "Säge 车床", "\x1b[2J"])
@pytest.mark.parametrize("command", [(), ("stress", "--runs", 2), ("compare", "--runs", 1)])
def test_names_stay_text_in_the_terminal(name, command):
    text = LOOP.replace("Loop", json.dumps(name))
    if name.isprintable():
        text = text.replace("Saw", json.dumps(name)).replace("min", json.dumps(name))
    _, out, err = shopweave_says(*command, write("shop.yaml", text), *QUICK, "--algorithm", "ga")
    assert name.replace("\x1b", r"\x1b") in out
    assert "\x1b" not in out + err


def test_stress_answers_for_every_combination_and_its_last_line_plays_the_worst_run():
    floors = ("--layout", write("loop.yaml", LOOP), "--layout", write("two ways.yaml", TWO_WAYS))
    lists = ("--vehicles", "1,2", "--rate", "0, 30%", "--recovery", "wait,reroute")
    status, out, _ = shopweave_says(
        "stress", "loop.yaml", *QUICK, *floors, *lists, "--runs", 3, "--keep-runs", "--out", "a b"
    )
    cases = saved("a b/stress.json")["cases"]
    assert status == 0 and "The scenario has no disturbances" in out
    assert [(c["layout"], c["vehicles"], c["rate"], c["recovery"]) for c in cases] == [
        (layout, vehicles, rate, recovery)
        for layout in ("loop", "two ways")
        for vehicles in (1, 2)
        for rate in (0, 0.3)
        for recovery in ("wait", "reroute")
    ]
    assert {"pattern", "planned_makespan", "mean", "ci95", "p95", "lanes"} <= set(cases[0])
    makespans = sorted(makespan for case in cases for makespan in case["makespans"])
    assert sorted(saved(path)["makespan"] for path in Path("a b/runs").iterdir()) == makespans
    *_, view, worst = shlex.split(out.splitlines()[-1].removeprefix("Play the worst run: "))
    assert f"makespan {makespans[-1]} min" in shopweave_says("check", "a b").out
    assert saved(worst)["makespan"] == makespans[-1]
    assert shopweave_says(view, worst, "--snapshot", "worst.png").status == 0
    assert Path("worst.png").read_bytes().startswith(b"\x89PNG")
    assert {"report.html", "cases.csv", "lanes.csv"} <= {p.name for p in Path("a b").iterdir()}


@quick
@pytest.mark.parametrize("study", ["stress", "suggest", "compare"])
def test_a_folder_that_holds_another_study_is_refused_and_left_untouched(study):
    command = (study, write("shop.yaml", LOOP_BLOCKED), *QUICK, "--runs", 2, "--out", "out")
    assert shopweave_says(*command).status == 0
    before = files("out")
    status, _, err = shopweave_says(*command, "--seed", 5)
    assert (status, files("out")) == (2, before)
    assert "give another --out" in err


def test_compare_prints_its_tables_within_80_columns_and_saves_them(monkeypatch):
    monkeypatch.setattr(console(), "_width", 80)
    options = ("--algorithm", "iga, two-stage", "--runs", 2, "--vehicles", 2, "--out", "out")
    status, out, _ = shopweave_says("compare", write("shop.yaml", SPURS), *QUICK, *options)
    algorithms = saved("out/compare.json")["algorithms"]
    assert {name: runs["makespans"] for name, runs in algorithms.items()} == {
        "iga": [6, 6],
        "two-stage": [6, 6],
    }
    header = "Algorithm Runs Mean Best Worst Median Std Variance IQR Evaluations Seconds"
    assert status == 0 and header in lines(out) and "the same in every run" in out
    assert {"report.html", "summary.csv", "tests.csv"} <= set(files("out"))


@quick
@pytest.mark.parametrize("command", [(), ("stress", "--runs", 2)])
def test_bays_chosen_on_a_floor_without_any_are_named(command):
    bare = TWO_WAYS.replace("depot: true", "")
    options = ("--layout", write("bare.yaml", bare), *QUICK)
    status, _, err = shopweave_says(*command, write("shop.yaml", LOOP), *options)
    assert status == 0 and err.count("the vehicles rest on") == 1
