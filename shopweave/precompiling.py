"""Compiling the kernels ahead, so that no search stops for it and no two workers repeat it."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cache
from typing import get_args

from layouts.layout import LOAD, Lane, Layout, Node, Zone
from optimizer.executors import all_cores, open_executor
from optimizer.genetic.rules import greedy_plan
from optimizer.local_search.levels import compile_local_search
from optimizer.search import search
from scenarios.disturbances import Blockage, Disturbances
from scenarios.scenario import Fleet, Genetics, Job, Machine, Operation, Scenario
from shopweave.rerunning import Rerunner
from shopweave.solving import was_interrupted
from shopweave_base.code_cache import cache_folder
from shopweave_base.compiling import announce_compiling
from sim.result.model import Recovery, Result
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


def precompile(scenario: Scenario, disturbed: bool = True) -> None:
    """Compile what searching such a scenario takes and, if runs are `disturbed`, recovering."""
    _compile(scenario.has_fleet_rules, disturbed)


@cache
def _compile(has_fleet_rules: bool, disturbed: bool) -> None:
    """While this process compiles the planner, another puts the annealing into the cache."""
    shop = _ZONED if has_fleet_rules else _SHOP
    others: list[Future[None]] = []
    with ExitStack() as resources, _without_garbage_collection():

        def start_other() -> None:
            if cache_folder() and all_cores() > 1:
                executor = resources.enter_context(open_executor(2))
                others.append(executor.submit(_compile_annealing))

        with announce_compiling(start_other):
            planner = Simulator(shop).planner
            planner.improve(greedy_plan(planner.shop), 0, 0)
        plan = _solve(shop, "iga")
        for recovery in get_args(Recovery) if disturbed else ():
            Rerunner(plan).run(_BLOCKED, 0, recovery)
        wait(others)
        _solve(shop, "iga-ls")


def _compile_annealing() -> None:
    """Without a floor, the local search has no routes to climb on."""
    planner = Simulator(replace(_SHOP, layout=None)).planner
    with _without_garbage_collection():
        compile_local_search(planner, greedy_plan(planner.shop))


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """The compiler keeps millions of objects, and going through them takes a tenth of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _solve(scenario: Scenario, algorithm: str) -> Result:
    plan = search(scenario, algorithm=algorithm, generations=1, workers=1)
    if was_interrupted(plan):
        raise KeyboardInterrupt
    return plan
