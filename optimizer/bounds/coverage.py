"""The fields of a `Shop` for which each bound is valid. A test fails for a field not listed.

A rule that only ever delays may be left out, which weakens a bound. A rule that lets anything
happen sooner must be counted. Traffic, zones and charging are no part of a `Shop`, and only ever
delay. The makespan bound counts the time for charging, from the roadmap.
"""

from __future__ import annotations

from typing import NamedTuple


class Coverage(NamedTuple):
    counted: frozenset[str]
    left_out: frozenset[str]


_WORK = {"operations", "duration", "first_option", "options", "job", "release", "wait"}
_ORDER = {"first_predecessor", "predecessors", "first_successor", "successors"}
_TRIPS = {"source", "target", "origin", "destination"}
_FLOOR = {"machine_place", "start_place", "travel", "handling"}
_MACHINES = {"has_setups", "family", "setup", "own_setup", "pausable", "hours"}
_SHARED = frozenset(_WORK | _ORDER | _TRIPS | _FLOOR | _MACHINES)
# `travel` and `handling` are those of the quickest type, so any vehicle may stand for any other.
_CARRIERS = {"is_mixed", "may_carry"}
_LEFT_OUT = frozenset({"minimise_tardiness", "minimise_energy", "can_make"})

MAKESPAN = Coverage(_SHARED | _CARRIERS, left_out=_LEFT_OUT | {"due", "weight"})
TARDINESS = Coverage(_SHARED | {"due", "weight"}, left_out=_LEFT_OUT | _CARRIERS)
