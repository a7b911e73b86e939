name: Hall
time_unit: min
start: 2027-03-01 06:00
calendar:
  days: [Mon, Tue, Wed, Thu, Fri]
  shifts: ["06:00-14:00", "14:00-22:00"]
  breaks: ["10:00-10:30", "18:00-18:30"]
pausable: true
objective: tardiness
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
fleet: {vehicles: 3, speed: 1.2, handling_time: 30 s}
jobs: orders.xlsx
disturbances:
  blockages: {rate: 0.10, pattern: recurring, duration: [2, 10]}
