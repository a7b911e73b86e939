# A Shopweave scenario. Run it with: shopweave THIS-FILE
format: 1
name: My shop
time_unit: min              # a label; s, min or h if lanes have lengths
# time_step: 0.1            # the tick; by default the coarsest that holds every time below
# objective: tardiness      # instead of makespan; needs due dates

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
  # start: [in, out]        # a node for each vehicle

# The work, or the name of a CSV or XLSX file that holds it.
jobs:
  Bracket:
    quantity: 2
    operations:             # each follows the one above, unless it says `after`
      - {name: cut, machines: {Saw: 4}}
      - {name: shape, machines: {Mill: 6, Lathe: 8}}     # either machine, each with its time
  Hinge:
    release: 5              # the earliest start
    due: 45
    operations:
      - {name: cut leaf, machines: {Saw: 3}}
      - {name: turn pin, machines: {Lathe: 5}, after: []}
      - {name: join, machines: {Bench: 4}, after: [cut leaf, turn pin]}

# machines:
#   Saw:
#     setups: {Bracket: {Hinge: 2}, Hinge: {Bracket: 3}}    # from family: {to family: time}
#     downtime: [[20, 25]]                                  # planned stops

# disturbances:
#   blockages: {rate: 0.10, pattern: once, duration: [3, 10]}    # or pattern: recurring
#   events: [{lane: [a, b], start: 3, end: 9}]
#   breakdowns: {mtbf: 60, duration: [2, 6]}
#   noise: 0.1
