# A Shopweave scenario. Run it with: shopweave THIS-FILE
format: 1
name: My shop
time_unit: min              # s, min or h; any duration may also carry its own unit, as in 90 s
# time_step: 0.1            # the tick; by default the coarsest that is true to the times and lanes below
# objective: tardiness      # instead of makespan; needs due dates
# start: 2027-03-01 06:00   # time 0; release and due may then be dates or clock times
# calendar: {days: Mon-Fri, shifts: ["06:00-14:00"], breaks: ["10:00-10:30"]}
# pausable: true            # work stops for hours off, and goes on after them

# The floor. Instead of nodes and lanes you can give
#   file: plant.lif.json    a layout, a LIF, openTCS, Open-RMF or MovingAI file, or ring-grid, ring, spine
#   ring_grid: {columns: 9, rows: 7, machines: 8}
layout:
  nodes:                    # x and y are only for drawing
    in: {x: 0, y: 1, depot: true}     # a depot holds any number of vehicles, other nodes one
    a: {x: 2, y: 2}
    b: {x: 4, y: 2}
    c: {x: 2, y: 0}
    d: {x: 4, y: 0}
    out: {x: 6, y: 1, depot: true}
  lanes:                    # two-way unless one_way: true; a time, or a length in metres
    - {from: in, to: a, time: 1}
    - {from: a, to: b, time: 1}
    - {from: b, to: out, time: 1}
    - {from: out, to: d, time: 1}
    - {from: d, to: c, time: 1}
    - {from: c, to: in, time: 1}
    - {from: a, to: c, time: 1.5}
    - {from: b, to: d, time: 1.5, one_way: true}
  stations:                 # where parts enter and leave, and each machine
    load: in
    unload: out             # optional
    Saw: a
    Mill: b
    Lathe: c
    Bench: d

fleet:
  vehicles: 2
  handling_time: 0.5        # to load, and again to unload
  # speed: 1.2              # m/s, for lanes that have a length
  # battery: {capacity: 100, reserve: 10, drive: 1, charge: 5}   # needs layout.chargers
  # start: [in, out]        # a node for each vehicle

# The work, or the name of a CSV or XLSX file that holds it.
jobs:
  Bracket:
    quantity: 2             # copies; with `lot: 20`, times are per piece
    operations:             # each follows the one above, unless it says `after`
      - {name: cut, machines: {Saw: 4}}                # may also have a `setup` and a `wait`
      - {name: shape, machines: {Mill: 6, Lathe: 8}}     # either machine, each with its time
  Hinge:
    release: 5              # the earliest start
    due: 45                 # `weight: 3` makes its lateness count threefold
    operations:
      - {name: cut leaf, machines: {Saw: 3}}
      - {name: turn pin, machines: {Lathe: 5}, after: []}
      - {name: join, machines: {Bench: 4}, after: [cut leaf, turn pin]}

# machines:
#   Saw:
#     setups: {Bracket: {Hinge: 2}, Hinge: {Bracket: 3}}    # from family: {to family: time}
#     downtime: [[20, 25]]                                  # planned stops
#   Bench: {count: 2}                                       # identical machines

# disturbances:
#   blockages: {rate: 0.10, pattern: once, duration: [3, 10]}    # or pattern: recurring
#   events: [{lane: [a, b], start: 3, end: 9}]
#   breakdowns: {mtbf: 60, duration: [2, 6]}
#   noise: 0.1
