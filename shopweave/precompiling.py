"""Compiling every kernel at once, so that only a user's very first run waits for it."""

from __future__ import annotations

from concurrent.futures import Future, wait
from contextlib import ExitStack

from layouts.layout import LOAD, Lane, Layout, Node
from optimizer.executors import all_cores, open_executor
from optimizer.genetic.rules import dispatch
from optimizer.local_search import compile_local_search
from optimizer.search import search
from scenarios.disturbances import Blockage, Disturbances
from scenarios.scenario import Genetics, Job, Machine, Operation, Scenario
from shopweave.rerunning import Rerunner
from shopweave.solving import was_interrupted
from shopweave_base.code_cache import cache_folder
from shopweave_base.compiling import announce_compiling
from sim.result.model import Result
from sim.running.simulator import Simulator

# Kernels have the same argument types for every shop, so the smallest will do.
_SHOP = Scenario(
    (Job("J", (Operation("O", {"M": 1}),)),),
    (Machine("M"),),
    Layout({"a": Node(depot=True), "b": Node()}, (Lane("a", "b", 1),), {LOAD: "a", "M": "b"}),
    genetics=Genetics(population=2),
)
_BLOCKED = Disturbances(events=(Blockage(("a", "b"), 0, 1),))


def precompile() -> None:
    """While this process compiles the planner, another puts the local search into the cache."""
    others: list[Future[None]] = []
    with ExitStack() as resources:

        def start_other() -> None:
            if cache_folder() and all_cores() > 1:
                executor = resources.enter_context(open_executor(2))
                others.append(executor.submit(_compile_local_search))

        with announce_compiling(start_other):
            Rerunner(_solve(_SHOP, "iga")).run(_BLOCKED, 0, "reschedule")
        wait(others)
    _solve(_SHOP, "iga-ls")


def _compile_local_search() -> None:
    planner = Simulator(_SHOP).planner
    compile_local_search(planner, dispatch(planner.shop))


def _solve(scenario: Scenario, algorithm: str) -> Result:
    plan = search(scenario, algorithm=algorithm, generations=1, workers=1)
    if was_interrupted(plan):
        raise KeyboardInterrupt
    return plan
