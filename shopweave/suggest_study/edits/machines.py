"""Two machines that change places."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from scenarios.expanding import original
from shopweave.suggest_study.edits.edit import Edit
from shopweave.suggest_study.evidence import Evidence, Way
from shopweave.wording import listing


def machine_swaps(evidence: Evidence) -> Iterator[Edit]:
    """By the driving that they save. Machines on one node move together."""
    scenario, stations = evidence.scenario, evidence.layout.stations
    trips_at: dict[str, list[Way]] = defaultdict(list)
    for trip in evidence.trips:
        for node in trip:
            trips_at[node].append(trip)
    ends = {stations[end] for job in scenario.jobs for end in scenario.ends(job) if end}
    machines: dict[str, list[str]] = defaultdict(list)
    for name in (each.name for each in scenario.machines if each.name in stations):
        if stations[name] in trips_at and stations[name] not in ends:
            machines[stations[name]].append(name)

    def saving(a: str, b: str) -> float:
        moved = {a: b, b: a}
        return sum(
            evidence.trips[trip]
            * (evidence.drive(*trip) - evidence.drive(*(moved.get(node, node) for node in trip)))
            for trip in {*trips_at[a], *trips_at[b]}
        )

    savings = {pair: saving(*pair) for pair in combinations(machines, 2)}
    for a, b in sorted((pair for pair in savings if savings[pair] > 0), key=lambda p: -savings[p]):
        places = dict.fromkeys(machines[a], b) | dict.fromkeys(machines[b], a)
        groups = {original(name): node for name, node in places.items()}
        places |= {name: node for name, node in groups.items() if stations.get(name) in (a, b)}
        layout = replace(evidence.layout, stations={**stations, **places})
        yield Edit(f"Swap {listing(machines[a])} with {listing(machines[b])}", layout, nodes=(a, b))
