"""What only real processes can show: signals, a bare machine, and a cluster."""

import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import pytest

import shopweave
from optimizer import executors
from shopweave_base.code_cache import cache_folder
from tests.shopweave.front_door import QUICK, ROOT, saved, shopweave_says, start, write
from tests.shopweave.shops import LOOP, LOOP_BLOCKED

pytestmark = pytest.mark.usefixtures("empty_folder")
posix = pytest.mark.skipif(sys.platform == "win32", reason="signals a process group")


def press_ctrl_c(process):
    os.killpg(process.pid, signal.SIGINT)
    out, err = process.communicate(timeout=120)
    assert process.returncode == 130 and "Traceback" not in err
    return out


@posix
def test_ctrl_c_during_the_search_saves_the_best_so_far():
    terminal = {"FORCE_COLOR": "1", "TERM": "xterm"}  # so that the bar is drawn as it moves
    endless = ("--vehicles", 2, "--time", 120)  # The lower bound is out of this fleet's reach.
    process = start("baseline", *endless, "--workers", 2, "--out", "out", **terminal)
    shown = ""
    while "best makespan" not in shown:
        shown += process.stderr.read(1) or pytest.fail(shown)
    assert "interrupted: the best so far" in press_ctrl_c(process)
    assert shopweave_says("check", "out/result.json").status == 0


@posix
@pytest.mark.usefixtures("no_reports")
def test_ctrl_c_during_a_study_keeps_its_runs_and_the_same_out_continues():
    command = ("stress", write("shop.yaml", LOOP_BLOCKED), "--generations", 1)
    process = start(*command, "--runs", 5000, "--workers", 2, "--out", "out")
    journal = Path("out/stress.journal")
    while not journal.exists() or b'"late"' not in journal.read_bytes():
        assert process.poll() is None
        time.sleep(0.02)
    assert "repeat the command with --out out" in press_ctrl_c(process)
    assert saved("out/stress.json")["interrupted"]
    for folder in ("out", "fresh"):
        assert shopweave_says(*command, "--runs", 60, "--workers", 1, "--out", folder).status == 0
    assert saved("out/stress.json") == saved("fresh/stress.json")


@pytest.mark.usefixtures("no_reports")
def test_a_bare_machine_with_another_hash_seed_and_worker_count_gives_the_same_schedule():
    text = (ROOT / "scenarios/disturbed.yaml").read_text("utf-8").replace("\nname: ", "\nname: 车 ")
    command = (write("shop.yaml", text), "--generations", 1, "--seed", 3)
    shopweave_says(*command, "--workers", 1, "--out", "here")
    nowhere = str(Path("shop.yaml/home").absolute())  # Not even root can write below a file.
    bare = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "MPLCONFIGDIR"), nowhere)
    bare |= dict.fromkeys(("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"), "")
    bare |= {"PYTHONHASHSEED": "7", "PYTHONIOENCODING": "ascii", "SSH_CONNECTION": "remote"}
    bare["NUMBA_CACHE_DIR"] = str(cache_folder().parent)  # Spares compiling.
    process = start(*command, "--workers", 3, "--out", "there", **bare)
    out, err = process.communicate(timeout=300)
    assert (process.returncode, out.count("No display"), err.count("\n")) == (0, 1, 1), err
    here, there = saved("here/result.json"), saved("there/result.json")
    assert all(here[key] == there[key] for key in ("operations", "transports", "vehicles"))


def test_nothing_is_left_to_compile_after_the_first_run():
    script = """
import gc, numba, shopweave
from dataclasses import replace
from layouts.layout import TravelMatrix
from shopweave.precompiling import precompile

def builds():
    kernels = [each for each in gc.get_objects() if type(each) is numba.core.registry.CPUDispatcher]
    return {each: len(each.signatures) for each in kernels if each.targetoptions.get("nogil")}

precompile(shop := shopweave.load("disturbed"))
before = builds()
assert set(before.values()) == {1}, before
nodes = tuple(dict.fromkeys(shop.layout.stations.values()))
matrix = TravelMatrix(nodes, ((1,) * len(nodes),) * len(nodes), shop.layout.stations)
for layout in (matrix, None):
    noisy = replace(shop, layout=layout, disturbances=shopweave.Disturbances(noise=0.2))
    shopweave.simulate(shopweave.solve(noisy, time=0.05, workers=1), recovery="reschedule")
shopweave.simulate(shopweave.solve(shop, time=0.2, workers=1, robust=True))
assert builds() == before, builds()
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


def test_help_check_and_view_do_not_load_numba():
    plan = shopweave.solve(shopweave.load(write("shop.yaml", LOOP)), generations=1, workers=1)
    shopweave.write_result(plan, "result.json")
    script = """
import sys
from tests.shopweave.front_door import shopweave_says
for command in ("--help", "stress -h", "check result.json", "view result.json --snapshot a.png"):
    assert shopweave_says(*command.split()).status == 0
print("numba" in sys.modules)
"""
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    assert (
        subprocess.check_output([sys.executable, "-c", script], env=environment).strip() == b"False"
    )


@pytest.mark.usefixtures("no_reports")
def test_a_cluster_that_loses_a_worker_gives_the_numbers_of_one_process(monkeypatch):
    distributed = pytest.importorskip("distributed")
    scenario = shopweave.load(write("shop.yaml", LOOP_BLOCKED))
    settings = {"runs": 400, "generations": 1, "workers": 1}
    with ExitStack() as stack:
        cluster = distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None)
        address = stack.enter_context(cluster).scheduler_address
        command = [sys.executable, "-m", "dask", "worker", address, "--host", "127.0.0.1"]
        command += ["--no-nanny", "--no-dashboard", "--nthreads", "1"]
        workers = [stack.enter_context(subprocess.Popen(command, cwd=ROOT)) for _ in range(2)]
        for worker in workers:
            stack.callback(worker.kill)
        cluster.wait_for_workers(2, timeout=120)

        def lose_a_worker(status):
            if status.stage == "Simulating" and status.done > 0:
                workers[0].kill()

        study = shopweave.stress(scenario, cluster=address, on_progress=lose_a_worker, **settings)
        assert len(cluster.scheduler.workers) == 1
        options = ("--runs", 2, "--algorithm", "ga", "--cluster", address, "--out", "out")
        assert shopweave_says("compare", "shop.yaml", *QUICK, *options).status == 0
        few = settings | {"runs": 2, "recovery": "wait"}
        with monkeypatch.context() as here:  # Only the workers can still search.
            here.setattr("shopweave.studies.plans.search", None)
            edits = shopweave.suggest(scenario, cluster=address, **few)
    assert edits.present.makespans == shopweave.suggest(scenario, **few).present.makespans
    (case,), (alone,) = study.cases, shopweave.stress(scenario, **settings).cases
    assert (case.makespans, case.lanes) == (alone.makespans, alone.lanes)
    assert saved("out/compare.json")["algorithms"]["ga"]["makespans"] == [7, 7]


@pytest.mark.parametrize("member", ["the scheduler", "the worker", "a worker"])
def test_a_cluster_that_runs_other_code_is_refused(member, monkeypatch):
    distributed = pytest.importorskip("distributed")
    scenario = shopweave.load(write("shop.yaml", LOOP_BLOCKED))
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "processes": False}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        if member == "the scheduler":
            monkeypatch.setattr(distributed.Client, "run_on_scheduler", lambda *_: "other")
        elif member == "the worker":
            monkeypatch.setattr(distributed.Client, "run", lambda *_: {"tcp://w": "other"})
        else:  # It joins after the study has begun.
            sent = partial(executors._call_on_same_code, "other")
            monkeypatch.setattr(executors, "partial", lambda *_: partial(sent, int))
        for study in (shopweave.stress, shopweave.suggest, shopweave.compare):
            with pytest.raises(shopweave.InputError, match=f"{member} .*other code.*restart"):
                study(scenario, runs=1, generations=1, cluster=cluster.scheduler_address)


def test_a_cluster_address_that_is_none_is_refused():
    pytest.importorskip("distributed")
    status, _, err = shopweave_says("stress", "baseline", "--cluster", "tcp://127.0.0.1:port")
    assert status == 2 and "no dask scheduler answers" in err
