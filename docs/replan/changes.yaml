# What the planner of the bundled `shift` has learnt by ten o'clock.
jobs:
  RUSH-1:
    family: shaft
    lot: 6
    due: "11:30"
    weight: 5
    operations:
      - {name: saw, machines: {Saw: 35}}
      - {name: turn, machines: {Lathe: 130}}
      - {name: grind, machines: {Grinder: 85}}
cancel: [WO-7144]
due: {WO-7120: "13:00"}
events:
  - {machine: "Mill#2", end: "11:00"}
  - {vehicle: AGV3}
