"""A vehicle more, and one fewer."""

from __future__ import annotations

from collections.abc import Iterator

from shopweave.suggest_study.edits.edit import Edit
from shopweave.suggest_study.evidence import Evidence


def fleet_sizes(evidence: Evidence) -> Iterator[Edit]:
    size = len(evidence.scenario.vehicles)
    yield Edit(f"Add a vehicle, for {size + 1} in all", evidence.layout, more_vehicles=1)
    if size > 1:
        yield Edit(f"Use a vehicle fewer, {size - 1} in all", evidence.layout, more_vehicles=-1)
