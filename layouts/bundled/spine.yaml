# One aisle from load to unload, with a spur to each machine where ring-grid has it.
format: 1
nodes:
  "0,2": {x: 0, y: 2, depot: true}
  "1,2": {x: 1, y: 2}
  "2,2": {x: 2, y: 2}
  "3,2": {x: 3, y: 2}
  "4,2": {x: 4, y: 2}
  "5,2": {x: 5, y: 2}
  "6,2": {x: 6, y: 2, depot: true}
  "1,3": {x: 1, y: 3}
  "3,3": {x: 3, y: 3}
  "5,3": {x: 5, y: 3}
  "1,1": {x: 1, y: 1}
  "3,1": {x: 3, y: 1}
  "5,1": {x: 5, y: 1}
lanes:
  - {from: "0,2", to: "1,2", time: 1}
  - {from: "1,2", to: "2,2", time: 1}
  - {from: "2,2", to: "3,2", time: 1}
  - {from: "3,2", to: "4,2", time: 1}
  - {from: "4,2", to: "5,2", time: 1}
  - {from: "5,2", to: "6,2", time: 1}
  - {from: "1,2", to: "1,3", time: 1}
  - {from: "3,2", to: "3,3", time: 1}
  - {from: "5,2", to: "5,3", time: 1}
  - {from: "1,2", to: "1,1", time: 1}
  - {from: "3,2", to: "3,1", time: 1}
  - {from: "5,2", to: "5,1", time: 1}
stations:
  load: "0,2"
  unload: "6,2"
  M1: "1,3"
  M2: "3,3"
  M3: "5,3"
  M4: "1,1"
  M5: "3,1"
  M6: "5,1"
