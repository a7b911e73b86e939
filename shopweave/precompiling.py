"""Compiling every kernel at once, so that only a user's very first run waits for it."""

from __future__ import annotations

from concurrent.futures import Future, wait
from contextlib import ExitStack
from dataclasses import replace

from layouts.layout import LOAD, Lane, Layout, Node, Zone
from optimizer.executors import all_cores, open_executor
from optimizer.genetic.rules import greedy_plan
from optimizer.local_search import compile_local_search
from optimizer.search import search
from scenarios.disturbances import Blockage, Disturbances
from scenarios.scenario import Fleet, Genetics, Job, Machine, Operation, Scenario
from shopweave.rerunning import Rerunner
from shopweave.solving import was_interrupted
from shopweave_base.code_cache import cache_folder
from shopweave_base.compiling import announce_compiling
from sim.result.model import Result
from sim.running.simulator import Simulator

# Kernels have one set of argument types with fleet rules and one without, so the smallest will do.
_FLOOR = Layout({"a": Node(depot=True), "b": Node()}, (Lane("a", "b", 1),), {LOAD: "a", "M": "b"})
_SHOP = Scenario(
    (Job("J", (Operation("O", {"M": 1}),)),),
    (Machine("M"),),
    _FLOOR,
    genetics=Genetics(population=2),
)
_ZONED = replace(_SHOP, layout=replace(_FLOOR, zones={"Z": Zone(("b",))}), fleet=Fleet(vehicles=2))
_BLOCKED = Disturbances(events=(Blockage(("a", "b"), 0, 1),))


def precompile(scenario: Scenario) -> None:
    """While this process compiles the planner, another puts the local search into the cache."""
    shop = _ZONED if scenario.has_fleet_rules else _SHOP
    others: list[Future[None]] = []
    with ExitStack() as resources:

        def start_other() -> None:
            if cache_folder() and all_cores() > 1:
                executor = resources.enter_context(open_executor(2))
                others.append(executor.submit(_compile_local_search, shop))

        with announce_compiling(start_other):
            Rerunner(_solve(shop, "iga")).run(_BLOCKED, 0, "reschedule")
        wait(others)
    _solve(shop, "iga-ls")


def _compile_local_search(shop: Scenario) -> None:
    planner = Simulator(shop).planner
    compile_local_search(planner, greedy_plan(planner.shop))


def _solve(scenario: Scenario, algorithm: str) -> Result:
    plan = search(scenario, algorithm=algorithm, generations=1, workers=1)
    if was_interrupted(plan):
        raise KeyboardInterrupt
    return plan
