"""Files saved in format 1 open in every later version. Never edit or regenerate them."""

from pathlib import Path

import pytest

from layouts.layout import Lane, Node
from layouts.loading import load_layout
from scenarios.disturbances import Blockage, Disturbances, RandomBlockages, RandomBreakdowns
from scenarios.loading import load
from scenarios.scenario import Fleet, Genetics, Job, Machine, Operation
from sim.checker import check
from sim.result.file import read_result

SAVED = Path(__file__).parent / "format_1"


@pytest.fixture(scope="module")
def scenario():
    return load(SAVED / "scenario.yaml")


def test_the_saved_layout_opens():
    layout = load_layout(SAVED / "layout.yaml")
    assert (layout.name, layout.nodes["bay"]) == ("Hall Süd", Node(3.5, 3, parking=True))
    assert layout.lanes[1:3] == (
        Lane("west", "east", length=6, max_speed=1.5),
        Lane("east", "north", length=5, one_way=True),
    )


def test_every_key_of_the_saved_scenario_keeps_its_meaning(scenario):
    door = (
        Operation("frame", {"Fräse": 4.5}),
        Operation("panel", {"Fräse": 3, "Weld": 5}),
        Operation("join", {"Weld": 4}, ("frame", "panel")),
    )
    assert scenario.jobs == (
        Job("Door#1", door, due=40, family="steel"),
        Job("Door#2", door, due=40, family="steel"),
        Job("Hinge", (Operation("O1", {"Fräse": 2}),), release=6, family="Hinge"),
    )
    setups = {(None, "steel"): 1, ("steel", "Hinge"): 3, ("Hinge", "steel"): 2}
    assert scenario.machines == (Machine("Fräse", setups), Machine("Weld", downtime=((20, 24),)))
    assert scenario.fleet == Fleet(2, 2, 0.5, 1, ("dock", "bay"))
    assert scenario.disturbances == Disturbances(
        RandomBlockages(0.3, "recurring", (2, 4), 2),
        (Blockage(("west", "east"), 3, 9),),
        RandomBreakdowns(30, (1, 2), ("Weld",)),
        0.2,
    )
    assert scenario.genetics == Genetics(10, 3, 2, 0.5, 0.1, (0.2, 0.7), (0.01, 0.2))
    assert (scenario.name, scenario.objective, scenario.time_step) == ("Türen", "tardiness", 0.5)
    assert (scenario.layout.stations["Weld"], scenario.parking.depots) == ("east", ("dock", "ship"))
    assert (scenario.drive_ticks["west", "east"], scenario.drive_ticks["east", "north"]) == (8, 5)


def test_the_saved_result_opens_with_its_scenario_and_passes(scenario):
    result = read_result(SAVED / "result.json")
    assert (result.scenario, len(result.operations), check(result)) == (scenario, 7, [])
