# A format-1 layout. Never edit this file: it must open as it is in every later version.
format: 1
name: Hall Süd
nodes:
  dock: {x: 0, y: 0, depot: true}
  west: {x: 2, y: 0}
  east: {x: 5, y: 0}
  north: {x: 3.5, y: 2}
  bay: {x: 3.5, y: 3, parking: true}
  ship: {x: 7, y: 0}
lanes:
  - {from: dock, to: west, time: 2}
  - {from: west, to: east, length: 6, max_speed: 1.5}
  - {from: east, to: north, length: 5, one_way: true}
  - {from: north, to: west, time: 2.5, one_way: true}
  - {from: north, to: bay, time: 1}
  - {from: east, to: ship, time: 1}
stations:
  load: dock
  unload: ship
  Fräse: west
