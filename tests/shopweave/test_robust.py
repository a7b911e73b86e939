"""Robust plans give up a little time to keep off lanes at risk."""

import pytest

import shopweave
from tests.shopweave.front_door import write

pytestmark = pytest.mark.usefixtures("empty_folder")

# The way past p takes 4 and is closed most of the time. The way past q takes 5.
RISKY = """
layout:
  nodes: {in: {depot: true}, p: {}, q: {}, a: {depot: true}}
  lanes:
    - {from: in, to: p, time: 2}
    - {from: p, to: a, time: 2}
    - {from: in, to: q, time: 2}
    - {from: q, to: a, time: 3}
  stations: {load: in, Saw: a}
jobs: {Rod: {operations: [{name: cut, machines: {Saw: 4}}]}}
disturbances:
  events: [{lane: [p, a], start: 1, end: 60}, {lane: [p, a], start: 70, end: 130}]
"""


@pytest.mark.parametrize(("recovery", "unprepared"), [("wait", 66), ("reroute", 13)])
def test_a_robust_plan_takes_the_way_that_is_a_tick_longer(recovery, unprepared, monkeypatch):
    monkeypatch.setattr("optimizer.robust.CANDIDATES", 4)
    shop = shopweave.load(write("shop.yaml", RISKY))
    settings = {"generations": 1, "workers": 1, "recovery": recovery}
    plain, robust = (shopweave.solve(shop, robust=each, **settings) for each in (False, True))
    assert (plain.makespan, robust.makespan) == (8, 9)
    assert shopweave.simulate(plain, recovery=recovery).makespan == unprepared
    shopweave.write_result(shopweave.simulate(robust, recovery=recovery), "run.json")
    assert shopweave.simulate(shopweave.read_result("run.json"), recovery=recovery).makespan == 9
