format: 1
name: Getriebe
time_unit: min
start: 2027-03-01 06:00
calendar: {days: Mon-Fri, shifts: "06:00-14:00", breaks: "06:30-06:40", holidays: 2027-03-05}
pausable: true
objective: tardiness
layout:
  nodes: {in: {depot: true}, a: {}, b: {}, c: {}, d: {}, out: {depot: true}}
  lanes:
    - {from: in, to: a, length: 60}
    - {from: a, to: b, length: 60, capacity: 2}
    - {from: b, to: out, length: 60}
    - {from: a, to: c, length: 60}
    - {from: c, to: d, length: 60}
    - {from: d, to: b, length: 60}
    - {from: in, to: c, length: 120}
  stations: {load: in, Säge: a, Oven: d, unload: out}
  zones: {door: {nodes: [b, d], capacity: 1}}
fleet:
  speed: 1
  handling_time: 30 s
  types: {tug: {vehicles: 1, slowness: 2}, lift: {vehicles: 1}}
machines:
  Oven: {count: 2, calendar: always, pausable: false}
jobs:
  Shaft:
    lot: 4
    quantity: 2
    due: "07:00"
    weight: 2
    operations:
      - {name: cut, machines: {Säge: 3}, setup: 2}
      - {name: harden, machines: {Oven: 5}, wait: 4}
  Lid:
    release: 10
    due: 2027-03-01
    carriers: lift
    operations:
      - {name: cut, machines: {Säge: 6}}
  Scrap: {from: Säge, to: unload}
disturbances:
  blockages: {rate: 20%, pattern: recurring, duration: [2, 6]}
  events:
    - {machine: Oven#1, start: 25}
    - {vehicle: AGV1, start: 5, end: 15}
  noise: 10%
