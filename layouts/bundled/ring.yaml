# The ring of ring-grid alone, with the machines on it.
format: 1
nodes:
  "0,0": {x: 0, y: 0}
  "1,0": {x: 1, y: 0}
  "2,0": {x: 2, y: 0}
  "3,0": {x: 3, y: 0}
  "4,0": {x: 4, y: 0}
  "5,0": {x: 5, y: 0}
  "6,0": {x: 6, y: 0}
  "6,1": {x: 6, y: 1}
  "6,2": {x: 6, y: 2, depot: true}
  "6,3": {x: 6, y: 3}
  "6,4": {x: 6, y: 4}
  "5,4": {x: 5, y: 4}
  "4,4": {x: 4, y: 4}
  "3,4": {x: 3, y: 4}
  "2,4": {x: 2, y: 4}
  "1,4": {x: 1, y: 4}
  "0,4": {x: 0, y: 4}
  "0,3": {x: 0, y: 3}
  "0,2": {x: 0, y: 2, depot: true}
  "0,1": {x: 0, y: 1}
lanes:
  - {from: "0,0", to: "1,0", time: 1}
  - {from: "1,0", to: "2,0", time: 1}
  - {from: "2,0", to: "3,0", time: 1}
  - {from: "3,0", to: "4,0", time: 1}
  - {from: "4,0", to: "5,0", time: 1}
  - {from: "5,0", to: "6,0", time: 1}
  - {from: "6,0", to: "6,1", time: 1}
  - {from: "6,1", to: "6,2", time: 1}
  - {from: "6,2", to: "6,3", time: 1}
  - {from: "6,3", to: "6,4", time: 1}
  - {from: "6,4", to: "5,4", time: 1}
  - {from: "5,4", to: "4,4", time: 1}
  - {from: "4,4", to: "3,4", time: 1}
  - {from: "3,4", to: "2,4", time: 1}
  - {from: "2,4", to: "1,4", time: 1}
  - {from: "1,4", to: "0,4", time: 1}
  - {from: "0,4", to: "0,3", time: 1}
  - {from: "0,3", to: "0,2", time: 1}
  - {from: "0,2", to: "0,1", time: 1}
  - {from: "0,1", to: "0,0", time: 1}
stations:
  load: "0,2"
  unload: "6,2"
  M1: "1,4"
  M2: "3,4"
  M3: "5,4"
  M4: "1,0"
  M5: "3,0"
  M6: "5,0"
