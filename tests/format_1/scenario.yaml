# A format-1 scenario. Never edit this file: it must open as it is in every later version.
format: 1
name: Türen
time_unit: s
time_step: 0.5
objective: tardiness
layout:
  file: layout.yaml
  stations: {Weld: east}
  depots: [ship]
fleet:
  vehicles: 2
  speed: 2
  handling_time: 0.5
  clearance: 1
  start: [dock, bay]
machines:
  Fräse:
    first_setup: {steel: 1}
    changeover: 2
    setups: {steel: {Hinge: 3}}
  Weld:
    downtime: [[20, 24]]
jobs:
  Door:
    quantity: 2
    family: steel
    due: 40
    operations:
      - {name: frame, machines: {Fräse: 4.5}}
      - {name: panel, machines: {Fräse: 3, Weld: 5}, after: []}
      - {name: join, machines: {Weld: 4}, after: [frame, panel]}
  Hinge:
    release: 6
    operations:
      - machines: {Fräse: 2}
disturbances:
  blockages: {rate: 0.3, pattern: recurring, duration: [2, 4], slowdown: 2}
  events:
    - {lane: [west, east], start: 3, end: 9}
  breakdowns: {mtbf: 30, duration: [1, 2], machines: [Weld]}
  noise: 0.2
genetics:
  population: 10
  generations: 3
  stagnation: 2
  crossover: 0.5
  mutation: 0.1
  crossover_range: [0.2, 0.7]
  mutation_range: [0.01, 0.2]
