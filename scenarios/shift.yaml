# An early shift in a shop for pumps and gearboxes: 45 orders on 11 machines, served by 3 vehicles.
# docs/replan.md shows how to replan it at ten.
name: Early shift
time_unit: s
time_step: 1
start: 2027-03-01 06:00
objective: tardiness
pausable: true
calendar: {days: [Mon, Tue, Wed, Thu, Fri], shifts: ["06:00-14:00", "14:00-22:00"], breaks: ["09:00-09:15", "12:00-12:30"]}
fleet: {vehicles: 3, speed: 1.2, handling_time: 15 s}
layout:
  nodes:
    S0: {x: 0, y: 0}
    S1: {x: 12, y: 0}
    S2: {x: 24, y: 0}
    S3: {x: 36, y: 0}
    S4: {x: 48, y: 0}
    N0: {x: 0, y: 16}
    N1: {x: 12, y: 16}
    N2: {x: 24, y: 16}
    N3: {x: 36, y: 16}
    N4: {x: 48, y: 16}
    in: {x: -6, y: 0}
    out: {x: -6, y: 16}
    saw: {x: 12, y: -5}
    lathes: {x: 24, y: -5}
    mills: {x: 36, y: -5}
    drill: {x: 48, y: -5}
    grinder: {x: 48, y: 21}
    washer: {x: 36, y: 21}
    benches: {x: 24, y: 21}
    rig: {x: 12, y: 21}
    P1: {x: 0, y: -5, parking: true}
    P2: {x: 54, y: 0, parking: true}
    P3: {x: 54, y: 16, parking: true}
  lanes:
    - {from: S0, to: S1, length: 12, one_way: true}
    - {from: N1, to: N0, length: 12, one_way: true}
    - {from: S1, to: S2, length: 12, one_way: true}
    - {from: N2, to: N1, length: 12, one_way: true}
    - {from: S2, to: S3, length: 12, one_way: true}
    - {from: N3, to: N2, length: 12, one_way: true}
    - {from: S3, to: S4, length: 12, one_way: true}
    - {from: N4, to: N3, length: 12, one_way: true}
    - {from: S0, to: N0, length: 16}
    - {from: S2, to: N2, length: 16}
    - {from: S4, to: N4, length: 16}
    - {from: S0, to: in, length: 6}
    - {from: N0, to: out, length: 6}
    - {from: S1, to: saw, length: 5}
    - {from: S2, to: lathes, length: 5}
    - {from: S3, to: mills, length: 5}
    - {from: S4, to: drill, length: 5}
    - {from: N4, to: grinder, length: 5}
    - {from: N3, to: washer, length: 5}
    - {from: N2, to: benches, length: 5}
    - {from: N1, to: rig, length: 5}
    - {from: S0, to: P1, length: 5}
    - {from: S4, to: P2, length: 6}
    - {from: N4, to: P3, length: 6}
  stations: {load: in, unload: out, Saw: saw, Lathe: lathes, Mill: mills, Drill: drill, Grinder: grinder, Washer: washer, Bench: benches, Test rig: rig}
machines:
  Saw: {}
  Lathe: {count: 2, changeover: 8 min}
  Mill: {count: 2, changeover: 10 min}
  Drill: {changeover: 4 min}
  Grinder: {changeover: 6 min}
  Washer: {}
  Bench: {count: 2}
  Test rig: {}
jobs:
  WO-7101:
    family: housing
    lot: 6
    due: "12:00"
    operations: &housing  # seconds a piece
      - {name: mill, machines: {Mill: 190}}
      - {name: drill, machines: {Drill: 80, Mill: 95}}
      - {name: wash, machines: {Washer: 30}}
      - {name: fit, machines: {Bench: 170}}
      - {name: test, machines: {Test rig: 90}}
  WO-7102:
    family: impeller
    lot: 10
    due: "14:00"
    operations: &impeller  # seconds a piece
      - {name: turn, machines: {Lathe: 110}}
      - {name: mill, machines: {Mill: 150}}
      - {name: balance, machines: {Bench: 120}}
      - {name: test, machines: {Test rig: 60}}
  WO-7103:
    family: shaft
    lot: 6
    due: "10:00"
    operations: &shaft  # seconds a piece
      - {name: saw, machines: {Saw: 35}}
      - {name: turn, machines: {Lathe: 130}}
      - {name: keyway, machines: {Mill: 45}}
      - {name: grind, machines: {Grinder: 85}}
      - {name: wash, machines: {Washer: 20}}
  WO-7104: {family: impeller, lot: 10, due: "14:00", operations: *impeller}
  WO-7105: {family: shaft, lot: 16, due: "12:00", operations: *shaft}
  WO-7106:
    family: flange
    lot: 10
    due: "12:00"
    operations: &flange  # seconds a piece
      - {name: saw, machines: {Saw: 30}}
      - {name: turn, machines: {Lathe: 85}}
      - {name: drill, machines: {Drill: 55, Mill: 65}}
      - {name: wash, machines: {Washer: 15}}
  WO-7107: {family: shaft, lot: 10, due: "12:00", operations: *shaft}
  WO-7108: {family: shaft, lot: 20, due: "14:00", operations: *shaft}
  WO-7109: {family: flange, lot: 10, due: "14:00", operations: *flange}
  WO-7110: {family: housing, lot: 10, due: "12:00", operations: *housing}
  WO-7111: {family: flange, lot: 20, due: "14:00", operations: *flange}
  WO-7112: {family: flange, lot: 16, due: "10:00", operations: *flange}
  WO-7113: {family: flange, lot: 12, due: "14:00", operations: *flange}
  WO-7114: {family: housing, lot: 10, due: "12:00", operations: *housing}
  WO-7115: {family: impeller, lot: 6, due: "12:00", operations: *impeller}
  WO-7116: {family: flange, lot: 10, due: "10:00", operations: *flange}
  WO-7117: {family: flange, lot: 16, due: "14:00", operations: *flange}
  WO-7118: {family: housing, lot: 12, due: "14:00", operations: *housing}
  WO-7119: {family: flange, lot: 12, due: "14:00", operations: *flange}
  WO-7120: {family: housing, lot: 10, due: "12:00", operations: *housing}
  WO-7121: {family: flange, lot: 6, due: "14:00", operations: *flange}
  WO-7122: {family: shaft, lot: 12, due: "10:00", operations: *shaft}
  WO-7123: {family: flange, lot: 16, due: "14:00", operations: *flange}
  WO-7124: {family: impeller, lot: 10, due: "14:00", operations: *impeller}
  WO-7125: {family: housing, lot: 10, due: "14:00", operations: *housing}
  WO-7126: {family: shaft, lot: 10, due: "14:00", operations: *shaft}
  WO-7127: {family: impeller, lot: 10, due: "12:00", operations: *impeller}
  WO-7128: {family: flange, lot: 20, due: "14:00", operations: *flange}
  WO-7129: {family: flange, lot: 16, due: "14:00", operations: *flange}
  WO-7130: {family: housing, lot: 6, due: "12:00", operations: *housing}
  WO-7131: {family: shaft, lot: 10, due: "14:00", operations: *shaft}
  WO-7132: {family: flange, lot: 16, due: "14:00", operations: *flange}
  WO-7133: {family: housing, lot: 10, due: "10:00", operations: *housing}
  WO-7134: {family: housing, lot: 12, due: "12:00", operations: *housing}
  WO-7135: {family: shaft, lot: 10, due: "10:00", operations: *shaft}
  WO-7136: {family: shaft, lot: 20, due: "12:00", operations: *shaft}
  WO-7137: {family: flange, lot: 10, due: "10:00", operations: *flange}
  WO-7138: {family: flange, lot: 10, due: "12:00", operations: *flange}
  WO-7139: {family: impeller, lot: 16, due: "14:00", operations: *impeller}
  WO-7140: {family: shaft, lot: 16, due: "12:00", operations: *shaft}
  WO-7141: {family: housing, lot: 10, due: "14:00", operations: *housing}
  WO-7142: {family: housing, lot: 12, due: "12:00", operations: *housing}
  WO-7143: {family: housing, lot: 16, due: "12:00", operations: *housing}
  WO-7144: {family: shaft, lot: 6, due: "12:00", operations: *shaft}
  WO-7145: {family: impeller, lot: 10, due: "12:00", operations: *impeller}
