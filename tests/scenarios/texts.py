"""Small scenarios as text, for tests to edit."""

SHOP = """\
name: Türen
layout:
  nodes:
    in: {x: 0, y: 0, depot: true}
    a: {x: 1, y: 0}
    b: {x: 2, y: 0}
  lanes:
    - {from: in, to: a, time: 1}
    - {from: a, to: b, time: 2}
  stations: {load: in, Saw: a, Press: b}
fleet:
  vehicles: 2
jobs:
  Door:
    release: 1.5
    operations:
      - {name: cut, machines: {Saw: 4}}
      - {name: bend, machines: {Press: 3}}
"""

JOBS = "jobs: {J: {operations: [{machines: {M1: 1}}]}}\n"


def shop(old, new):
    """SHOP with `old` replaced, or with `new` added as its line 19."""
    assert not old or old in SHOP
    return SHOP.replace(old, new, 1) if old else f"{SHOP}{new}\n"
