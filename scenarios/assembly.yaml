# Gear motors and pumps, each built from sub-assemblies that are made side by side.
# The shop and its times are invented.
format: 1
name: Gear motors and pumps
time_unit: min

layout:
  name: assembly hall
  nodes:
    store: {x: 0, y: 1, depot: true}
    n1: {x: 2, y: 2}
    n2: {x: 4, y: 2}
    n3: {x: 6, y: 2}
    n4: {x: 8, y: 2}
    s1: {x: 2, y: 0}
    s2: {x: 4, y: 0}
    s3: {x: 6, y: 0}
    s4: {x: 8, y: 0}
    dock: {x: 10, y: 1, depot: true}
    lathe: {x: 2, y: 3}
    hobber: {x: 4, y: 3}
    bench-a: {x: 6, y: 3}
    test: {x: 8, y: 3}
    mill: {x: 2, y: -1}
    centre: {x: 4, y: -1}
    winder: {x: 6, y: -1}
    bench-b: {x: 8, y: -1}
  lanes:
    # A loop that runs east along the north aisle, and back along the south one.
    - {from: store, to: n1, time: 1, one_way: true}
    - {from: n1, to: n2, time: 0.5, one_way: true}
    - {from: n2, to: n3, time: 0.5, one_way: true}
    - {from: n3, to: n4, time: 0.5, one_way: true}
    - {from: n4, to: dock, time: 1, one_way: true}
    - {from: dock, to: s4, time: 1, one_way: true}
    - {from: s4, to: s3, time: 0.5, one_way: true}
    - {from: s3, to: s2, time: 0.5, one_way: true}
    - {from: s2, to: s1, time: 0.5, one_way: true}
    - {from: s1, to: store, time: 1, one_way: true}
    # Cross aisles.
    - {from: n1, to: s1, time: 0.5}
    - {from: n2, to: s2, time: 0.5}
    - {from: n3, to: s3, time: 0.5}
    - {from: n4, to: s4, time: 0.5}
    # A spur to each machine.
    - {from: n1, to: lathe, time: 0.3}
    - {from: n2, to: hobber, time: 0.3}
    - {from: n3, to: bench-a, time: 0.3}
    - {from: n4, to: test, time: 0.3}
    - {from: s1, to: mill, time: 0.3}
    - {from: s2, to: centre, time: 0.3}
    - {from: s3, to: winder, time: 0.3}
    - {from: s4, to: bench-b, time: 0.3}
  stations:
    load: store
    unload: dock
    Lathe: lathe
    Hobber: hobber
    Mill: mill
    Mill-turn: centre
    Winder: winder
    Bench A: bench-a
    Bench B: bench-b
    Test rig: test

fleet:
  vehicles: 4
  handling_time: 0.3

jobs:
  Gear motor:
    quantity: 3
    operations:
      - {name: mill housing, machines: {Mill: 9, Mill-turn: 11}}
      - {name: turn shaft, machines: {Lathe: 5, Mill-turn: 6.5}, after: []}
      - {name: cut gear, machines: {Hobber: 7.5}}
      - {name: build gearbox, machines: {Bench A: 6, Bench B: 7}, after: [mill housing, cut gear]}
      - {name: wind stator, machines: {Winder: 8}, after: []}
      - {name: fit motor, machines: {Bench A: 5, Bench B: 4.5}, after: [build gearbox, wind stator]}
      - {name: run in, machines: {Test rig: 4}}
  Pump:
    quantity: 2
    release: 10
    operations:
      - {name: mill casing, machines: {Mill: 7, Mill-turn: 8}}
      - {name: turn impeller, machines: {Lathe: 6, Mill-turn: 5.5}, after: []}
      - {name: wind stator, machines: {Winder: 6}, after: []}
      - name: assemble
        machines: {Bench A: 8, Bench B: 7.5}
        after: [mill casing, turn impeller, wind stator]
      - {name: leak test, machines: {Test rig: 3.5}}
