"""Shopweave inside a user's program: beside their files, and on their threads."""

import os
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import matplotlib
import pytest

import shopweave
from shopweave_base.threads import last_built
from tests.shopweave.front_door import ROOT
from tests.shopweave.shops import LOOP_BLOCKED


def python(script, folder):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-c", script]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("file", "named"), [("sim.py", "sim.py"), ("layouts/__init__.py", "layouts")]
)
def test_a_file_that_hides_one_of_our_packages_is_named(tmp_path, file, named):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text("raise SystemExit('it was run')")
    message = python("import shopweave", tmp_path).stderr.splitlines()[-1]
    assert message.startswith(f"ImportError: {tmp_path / named} hides") and "Rename it" in message


def test_a_folder_of_data_called_layouts_hides_nothing(tmp_path):
    (tmp_path / "layouts").mkdir()
    script = "from shopweave import *; print(load('baseline').fleet.vehicles > 0)"
    assert python(script, tmp_path).stdout == "True\n"


@pytest.mark.parametrize("module", ["shopweave.api", "typer", "pydantic", "numba"])
@pytest.mark.parametrize("error", ["interrupt", "ImportError()"])
def test_ctrl_c_during_an_import_ends_quietly(tmp_path, module, error):
    script = f"""
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)

def press(event, arguments):
    if event == "import" and arguments[0] == {module!r}:
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt as interrupt:
            raise {error}

sys.addaudithook(press)
from shopweave.cli import main
main(["baseline", "--no-view"])
"""
    ending = python(script, tmp_path)
    assert ending.returncode == 130 and "Traceback" not in ending.stderr


def test_a_worker_builds_once_for_each_thread():
    built_from, pickled = last_built(list), b"(l."
    with ThreadPoolExecutor(1) as other:
        assert built_from(pickled) is built_from(pickled)
        assert built_from(pickled) is not other.submit(built_from, pickled).result()


def together(*calls):
    start = Barrier(len(calls))
    with ThreadPoolExecutor(len(calls)) as threads:
        return list(threads.map(lambda call: (start.wait(), call())[1], calls))


def test_robust_searches_on_two_threads_find_what_one_finds_alone(monkeypatch):
    for name, value in (("ROUNDS", 1), ("CANDIDATES", 4), ("CLIMB_EVALUATIONS", 20_000)):
        monkeypatch.setattr(f"optimizer.robust.{name}", value)
    scenario = shopweave.load("disturbed")

    def solve():
        return shopweave.solve(
            scenario, algorithm="ga", generations=1, robust=True, workers=1
        ).genes

    assert together(solve, solve) == [solve()] * 2


def test_studies_on_two_threads_draw_alike_and_leave_the_settings_alone(tmp_path):
    (tmp_path / "shop.yaml").write_text(LOOP_BLOCKED)

    def study(name):
        scenario, out = shopweave.load(tmp_path / "shop.yaml"), tmp_path / name
        shopweave.stress(scenario, runs=4, generations=1, workers=1, out=out)
        return {chart.name: chart.read_text("utf-8") for chart in out.glob("charts/*.svg")}

    alone = study("alone")
    filters, font = list(warnings.filters), matplotlib.rcParams["font.family"]
    assert alone and together(lambda: study("a"), lambda: study("b")) == [alone, alone]
    assert (warnings.filters, matplotlib.rcParams["font.family"]) == (filters, font)
