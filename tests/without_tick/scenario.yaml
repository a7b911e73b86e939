name: Short lanes
time_unit: s
layout:
  lanes:
    - {from: dock, to: a, length: 1.7}
    - {from: a, to: b, length: 2.1}
    - {from: b, to: dock, length: 3.3}
    - {from: b, to: ship, length: 1.4}
  depots: [dock, ship]
  stations: {load: dock, Saw: a, Drill: b, unload: ship}
fleet: {vehicles: 2, speed: 1.5, handling_time: 1}
jobs:
  Strut: {quantity: 2, due: 20, operations: [{machines: {Saw: 4}}, {machines: {Drill: 3}}]}
disturbances:
  blockages: {rate: 0.25, pattern: recurring, duration: [2, 5]}
