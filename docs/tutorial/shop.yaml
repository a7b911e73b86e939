name: Hall
time_unit: s
layout:
  file: hall.lif.json
  stations:
    load: GoodsIn
    unload: GoodsOut
    Saw: Cell1
    Lathe: Cell2
    Mill: Cell3
    Welder: Cell4
    Booth: Cell5
  parking: [P1, P2, P3, P4]
fleet: {vehicles: 3, speed: 1.2, handling_time: 10}
jobs: routings.csv
disturbances:
  blockages: {rate: 0.10, pattern: recurring, duration: [20, 90]}
