# A shop in the shape of the case study of Fu et al., Machines 13 (2025) 1090: 4 products,
# 20 operations, 6 unlike machines, 5 AGVs and a ring-grid of unit lanes.
#
# The paper's Table 3 gives three times: O11 on M1, O12 on M2 and O21 on M1. The other times and
# the floor are our reconstruction, so makespans here cannot be compared with the paper's 84.0.
# The figures in the docs rest on this file: copy it rather than change it.
format: 1
name: Baseline
time_unit: min

layout: ring-grid

fleet:
  vehicles: 5

jobs:
  P1:
    operations:
      - {name: O11, machines: {M1: 5, M4: 7}}
      - {name: O12, machines: {M2: 7, M3: 9, M5: 8}}
      - {name: O13, machines: {M3: 8, M4: 10}}
      - {name: O14, machines: {M2: 11, M5: 9, M6: 12}}
      - {name: O15, machines: {M3: 6, M6: 7}}
  P2:
    operations:
      - {name: O21, machines: {M1: 6, M3: 9, M4: 8}}
      - {name: O22, machines: {M2: 12, M4: 10}}
      - {name: O23, machines: {M1: 9, M5: 11}}
      - {name: O24, machines: {M3: 10, M5: 12, M6: 8}}
  P3:
    operations:
      - {name: O31, machines: {M1: 7, M4: 6}}
      - {name: O32, machines: {M2: 6, M5: 8}}
      - {name: O33, machines: {M1: 10, M3: 7, M6: 9}}
      - {name: O34, machines: {M4: 8, M5: 5}}
      - {name: O35, machines: {M2: 8, M6: 10}}
      - {name: O36, machines: {M3: 5, M6: 4}}
  P4:
    operations:
      - {name: O41, machines: {M1: 8, M2: 10}}
      - {name: O42, machines: {M3: 11, M4: 7, M5: 9}}
      - {name: O43, machines: {M2: 6, M6: 8}}
      - {name: O44, machines: {M1: 12, M5: 10}}
      - {name: O45, machines: {M4: 9, M6: 6}}
