"""A warehouse plan as its field writes one, and a check of it against the raw files alone.

A plan has each agent's moves, one sign a step, and for each task its agent, pickup and delivery.
The check shares nothing with Shopweave's reader or checker, so that it vouches for both.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate, pairwise
from pathlib import Path
from typing import TypedDict

from sim.result.model import Result

Cell = tuple[int, int]  # column and row
MOVES = {"N": (0, -1), "E": (1, 0), "S": (0, 1), "W": (-1, 0), ".": (0, 0)}


class WarehousePlan(TypedDict):
    moves: list[str]
    tasks: list[list[int]]


def plan_of(result: Result) -> WarehousePlan:
    """A wait inside a lane has no sign, so it shifts the later moves and fails the check."""
    signs, moves = {step: sign for sign, step in MOVES.items()}, []
    for vehicle in result.vehicles:
        text = ""
        for here, there in pairwise(vehicle.route):
            (x, y), (u, v) = (map(int, visit.node.split(",")) for visit in (here, there))
            text += "." * int((here.depart or 0) - here.arrive) + signs[u - x, v - y]
        moves.append(text)
    agents, trips = result.scenario.vehicles, {trip.job: trip for trip in result.transports}
    ordered = (trips[job.name] for job in result.scenario.jobs)
    tasks = [[agents.index(t.vehicle), int(t.pickup), int(t.dropoff)] for t in ordered]
    return {"moves": moves, "tasks": tasks}


def makespan(plan: WarehousePlan) -> int:
    return max(delivery for _, _, delivery in plan["tasks"])


def faults(plan: WarehousePlan, map_file: Path, task_file: Path) -> Iterator[str]:
    rows = [row for row in map_file.read_text("utf-8").split() if not row[0].isdigit()]
    cells = {(x, y): sign for y, row in enumerate(rows) for x, sign in enumerate(row)}
    endpoints, starts = ([cell for cell, sign in cells.items() if sign == s] for s in "er")
    steps = max(makespan(plan), *map(len, plan["moves"]))
    paths = [
        list(accumulate(moves.ljust(steps, "."), _moved, initial=start))
        for moves, start in zip(plan["moves"], starts, strict=True)
    ]
    for step, (before, after) in enumerate(pairwise(zip(*paths, strict=True)), 1):
        crossings = {way for way in zip(before, after, strict=True) if way[0] != way[1]}
        if any(cells.get(cell, "@") == "@" for cell in after):
            yield f"step {step}: an agent leaves the floor"
        if len(set(after)) < len(after) or any(way[::-1] in crossings for way in crossings):
            yield f"step {step}: two agents collide"
    lines = [line.split() for line in task_file.read_text("utf-8").splitlines()]
    tasks = [[int(word) for word in words[:3]] for words in lines if len(words) == 5]
    for number, (task, (agent, pickup, delivery)) in enumerate(
        zip(tasks, plan["tasks"], strict=True)
    ):
        ends = [paths[agent][pickup], paths[agent][delivery]]
        if not task[0] <= pickup <= delivery or ends != [endpoints[end] for end in task[1:]]:
            yield f"task {number} is not carried as given"
    for first, second in pairwise(sorted(plan["tasks"])):
        if first[0] == second[0] and second[1] < first[2]:
            yield f"step {second[1]}: agent {first[0]} carries two tasks"


def _moved(cell: Cell, sign: str) -> Cell:
    return cell[0] + MOVES[sign][0], cell[1] + MOVES[sign][1]
