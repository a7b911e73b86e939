from functools import cache

import pytest

from optimizer.search import search
from scenarios.loading import load
from sim.problem.solution import Solution
from sim.running.simulator import Simulator

SHOPS = [("disturbed", None), ("disturbed", "ring"), ("disturbed", "spine"), ("assembly", None)]


@cache
def run(name, layout):
    scenario = load(name, layout=layout)
    plan = search(scenario, algorithm="iga", generations=1, workers=1)
    return Simulator(scenario).run(Solution.from_genes(plan.genes), scenario.disturbances, 0)


@pytest.mark.parametrize("size", [(800, 600), (1280, 800), (1920, 1080)])
@pytest.mark.parametrize(("name", "layout"), SHOPS)
def test_no_labels_overlap_or_clip_on_the_bundled_shops(sit_down, name, layout, size):
    result = run(name, layout)
    user = sit_down(result, size)
    floor, machines = user.viewer.regions.floor, {m.name for m in result.scenario.machines}
    for moment in range(12):
        user.go_to(result.makespan * moment / 11.3)
        assert user.label_faults() == []
        assert machines <= {label.text for label in user.frame.labels if floor.contains(label.rect)}


@pytest.mark.parametrize(("name", "layout"), SHOPS)
def test_no_card_hides_a_lane_on_the_bundled_shops(sit_down, name, layout):
    user = sit_down(run(name, layout), (800, 600))
    floor = user.viewer.regions.floor
    cards = [
        target.rect
        for target in user.frame.targets
        if target.name in user.viewer.replay.machines and floor.contains(target.rect)
    ]
    assert len(cards) == len(user.viewer.replay.machines)
    for a, b in user.viewer.floor.lanes:
        assert not any(card.clipline(user.node(a), user.node(b)) for card in cards)
