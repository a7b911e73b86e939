"""A charger more."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from shopweave.suggest_study.edits.edit import Edit
from shopweave.suggest_study.evidence import Evidence


def new_chargers(evidence: Evidence) -> Iterator[Edit]:
    """Where the most trips end far from a charger, and then where vehicles rest."""
    layout, parking = evidence.layout, evidence.scenario.parking
    if not evidence.charges:
        return
    detours: dict[str, float] = {}
    for (_, node), trips in evidence.trips.items():
        nearest = min(evidence.drive(node, charger) for charger in layout.chargers)
        detours[node] = detours.get(node, 0) + trips * nearest
    stops = sorted(detours, key=lambda node: -detours[node])
    rests = [*parking.depots, *filter(None, parking.bays)]
    places = [[node for node in nodes if node not in layout.chargers] for nodes in (stops, rests)]
    for node in dict.fromkeys([*places[0][:2], *places[1], *places[0]]):
        edited = replace(layout, chargers=(*layout.chargers, node))
        yield Edit(f"Add a charger at {node}", edited, nodes=(node,))
