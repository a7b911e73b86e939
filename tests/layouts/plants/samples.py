"""Small plant files of our own making."""

import json

OPENTCS = """<?xml version="1.0" encoding="UTF-8"?>
<model version="7.0.0" name="Hall">
  <point name="A" positionX="0" positionY="0" type="HALT_POSITION"/>
  <point name="B" positionX="3000" positionY="4000" type="HALT_POSITION"/>
  <point name="Süd" positionX="3000" positionY="-500" type="PARK_POSITION"/>
  <path name="ab" sourcePoint="A" destinationPoint="B" length="4500"
        maxVelocity="1200" maxReverseVelocity="0" locked="false"/>
  <path name="bs" sourcePoint="B" destinationPoint="Süd" length="6000"
        maxVelocity="500" maxReverseVelocity="500" locked="false"/>
  <location name="Press" type="Work"><link point="B"/></location>
</model>
"""

MOVINGAI = "type octile\nheight 2\nwidth 3\nmap\n.@G\nS.T\n"

BUILDING = """name: Hall
levels:
  L1:
    measurements:
      - [0, 3, {distance: [3, 10]}]
    vertices:
      - [0, 0, 0, Dock, {is_charger: [4, true]}]
      - [30, 40, 0, "", {is_holding_point: [4, true], is_parking_spot: [4, false]}]
      - [30, 0, 0, Süd, {pickup_dispenser: [1, Press]}]
      - [100, 0, 0, corner]
    lanes:
      - [0, 1, {bidirectional: [4, true], graph_idx: [2, 0], speed_limit: [3, 0]}]
      - [1, 2, {bidirectional: [4, false], graph_idx: [2, 0], speed_limit: [3, 0.5]}]
"""


def node(name, x, y, **more):
    return {"nodeId": name, "nodePosition": {"x": x, "y": y}, **more}


def edge(source, target, **rule):
    return {
        "edgeId": f"{source}-{target}",
        "startNodeId": source,
        "endNodeId": target,
        "vehicleTypeEdgeProperties": [{"vehicleTypeId": "tug", **rule}],
    }


def station(name, *nodes, **more):
    return {"stationId": name, "interactionNodeIds": nodes, **more}


def area(edges=None, stations=(), nodes=None):
    return {
        "nodes": nodes or [node("A", 0, 0), node("B", 3, 4), node("C", 3, 0)],
        "edges": [edge("A", "B", maxSpeed=0.8)] if edges is None else edges,
        "stations": stations,
    }


def lif(*areas):
    return json.dumps({"layouts": areas or [area()]}, indent=1)
