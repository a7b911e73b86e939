"""Shops small enough to solve in one's head, as the text that a user would write."""

# One vehicle on a one-way loop: 2 to the saw, 4 on it, 1 to unload. The makespan is 7.
LOOP = """
name: Loop
time_unit: min
layout:
  nodes: {in: {depot: true}, a: {}, out: {depot: true}}
  lanes:
    - {from: in, to: a, time: 2, one_way: true}
    - {from: a, to: out, time: 1, one_way: true}
    - {from: out, to: in, time: 1, one_way: true}
  stations: {load: in, unload: out, Saw: a}
fleet: {vehicles: 1}
jobs:
  Rod:
    operations: [{name: cut, machines: {Saw: 4}}]
"""
LOOP_CLOSED = LOOP + "disturbances: {events: [{lane: [in, a], start: 0, end: 3}]}\n"
LOOP_BLOCKED = LOOP + "disturbances: {blockages: {rate: 0.3, pattern: recurring, duration: [3, 3]}}"

# Two machines, each 5 down its own spur. One vehicle needs 5 + 5 + 5 + 1 = 16, and two need 6.
SPURS = """
name: Spurs
layout:
  nodes: {in: {depot: true}, a: {}, b: {}}
  lanes: [{from: in, to: a, time: 5}, {from: in, to: b, time: 5}]
  stations: {load: in, A: a, B: b}
fleet: {vehicles: 1}
jobs:
  One: {operations: [{name: x, machines: {A: 1}}]}
  Two: {operations: [{name: x, machines: {B: 1}}]}
"""

# A floor for LOOP's job, on which the saw is 1 further and reached by either of two ways.
TWO_WAYS = """
nodes: {in: {depot: true}, p: {}, q: {}, a: {}, out: {depot: true}}
lanes:
  - {from: in, to: p, time: 1}
  - {from: p, to: a, time: 2}
  - {from: in, to: q, time: 1}
  - {from: q, to: a, time: 2}
  - {from: a, to: out, time: 1}
stations: {load: in, unload: out, Saw: a}
"""

# Four parts. The slow machine next door takes 8 of energy in all, and the fast one is 10 away.
FAR_AND_FAST = """
objective: energy
layout:
  lanes: [{from: in, to: near, time: 1}, {from: in, to: far, time: 10}]
  depots: [in]
  chargers: [in]
  stations: {load: in, Slow: near, Fast: far}
fleet: {vehicles: 1, battery: {capacity: 1000, drive: 1, charge: 10}}
jobs: {J: {quantity: 4, operations: [{machines: {Slow: 50, Fast: 5}}]}}
disturbances: {noise: 0.1}
"""
