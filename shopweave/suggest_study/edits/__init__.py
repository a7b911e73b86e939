"""The kinds of edit. Each is a function that yields its edits, the most promising first."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from layouts.layout import Layout
from shopweave.suggest_study.edits.bays import parking_bays, passing_bays
from shopweave.suggest_study.edits.chargers import new_chargers
from shopweave.suggest_study.edits.edit import Edit
from shopweave.suggest_study.edits.fleet import fleet_sizes
from shopweave.suggest_study.edits.lanes import new_lanes, one_way_lanes, two_way_lanes
from shopweave.suggest_study.edits.machines import machine_swaps
from shopweave.suggest_study.evidence import Evidence

__all__ = ["Edit", "propose"]


class Kind(NamedTuple):
    """At `most` so many of its edits are screened."""

    edits: Callable[[Evidence], Iterator[Edit]]
    most: int
    needs_lanes: bool = True


KINDS = (
    Kind(new_lanes, 12),
    Kind(two_way_lanes, 4),
    Kind(one_way_lanes, 2),
    Kind(passing_bays, 4),
    Kind(parking_bays, 3),
    Kind(machine_swaps, 5, needs_lanes=False),
    Kind(new_chargers, 3, needs_lanes=False),
    Kind(fleet_sizes, 2, needs_lanes=False),
)


def propose(evidence: Evidence) -> Iterator[Edit]:
    for kind in KINDS if evidence.trips else ():
        if isinstance(evidence.layout, Layout) or not kind.needs_lanes:
            yield from islice(kind.edits(evidence), kind.most)
