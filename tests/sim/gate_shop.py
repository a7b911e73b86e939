"""A run worked out by hand, as the plain data of a result file, and ways to edit it.

    dock ──2── p ──3── q ──1── ship, and one way from ship to dock in 9
             Drill    Weld

AGV2 takes the post through the shop, and AGV1 follows with the gate.
"""

import yaml

from scenarios.reading.document import from_document
from sim.result.document import from_json

GONE = object()

_RUN = yaml.safe_load("""
format: 1
makespan: 23
planned_makespan: 23
tardiness: 2
operations:
  - {job: Gate, operation: drill, machine: Drill, start: 6, end: 11}
  - {job: Post, operation: weld, machine: Weld, start: 7, end: 9}
  - {job: Gate, operation: weld, machine: Weld, start: 16, end: 20, setup: [9, 12]}
transports:
  - {job: Post, after: null, before: weld, vehicle: AGV2, from: dock, to: q, pickup: 0, dropoff: 7}
  - {job: Gate, after: null, before: drill, vehicle: AGV1, from: dock, to: p, pickup: 1, dropoff: 6}
  - {job: Post, after: weld, before: null, vehicle: AGV2, from: q, to: ship, pickup: 9, dropoff: 12}
  - {job: Gate, after: drill, before: weld, vehicle: AGV1, from: p, to: q, pickup: 11, dropoff: 16}
  - {job: Gate, after: weld, before: null, vehicle: AGV1, from: q, to: ship,
     pickup: 20, dropoff: 23}
vehicles:
  - name: AGV1
    route:
      - {node: dock, arrive: 0, depart: 3}
      - {node: p, arrive: 5, depart: 12}
      - {node: q, arrive: 15, depart: 21}
      - {node: ship, arrive: 22, depart: null}
  - name: AGV2
    route:
      - {node: dock, arrive: 0, depart: 1}
      - {node: p, arrive: 3, depart: 3}
      - {node: q, arrive: 6, depart: 10}
      - {node: ship, arrive: 11, depart: null}
blockages: []
scenario:
  layout:
    lanes:
      - {from: dock, to: p, time: 2}
      - {from: p, to: q, time: 3}
      - {from: q, to: ship, time: 1}
      - {from: ship, to: dock, time: 9, one_way: true}
    depots: [dock, ship]
    stations: {load: dock, unload: ship, Drill: p, Weld: q}
  fleet: {vehicles: 2, handling_time: 1}
  machines:
    Drill: {}
    Weld: {setups: {Post: {Gate: 3}}, downtime: [[12, 14]]}
  jobs:
    Gate:
      release: 1
      operations:
        - {name: drill, machines: {Drill: 5}}
        - {name: weld, machines: {Weld: 4, Drill: 9}}
    Post:
      due: 10
      operations:
        - {name: weld, machines: {Weld: 2}}
  disturbances: {}
""")


def edited(data, edits):
    """A copy with each "dotted.0.path" set, or removed if GONE. An index past the end appends."""
    data = _copy(data)
    for path, value in edits.items():
        *outer, last = path.split(".") if isinstance(path, str) else path
        holder = data
        for part in outer:
            holder = holder[int(part) if isinstance(holder, list) else part]
        if isinstance(holder, list):
            holder[int(last) : int(last) + 1] = [] if value is GONE else [_copy(value)]
        elif value is GONE:
            holder.pop(last, None)
        else:
            holder[last] = _copy(value)
    return data


def paths(data):
    """The path of every value inside `data`."""
    if isinstance(data, dict | list):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield (key,)
            yield from ((key, *rest) for rest in paths(value))


def document(edits=None):
    return edited(_RUN, edits or {})


def result(edits=None):
    data = document(edits)
    return from_json(data, from_document(data["scenario"]))


def _copy(data):
    if isinstance(data, dict):
        return {key: _copy(value) for key, value in data.items()}
    return [_copy(item) for item in data] if isinstance(data, list) else data
