"""The most that input may hold. Each limit lies well above real use."""

from __future__ import annotations

from shopweave_base.errors import InputError, Key

FILE_BYTES = 50_000_000
NESTING = 32
YAML_VALUES = 3_000_000  # with every alias expanded
NODES = 200_000
LANES = 800_000
MATRIX_NODES = 1_000
OPERATIONS = 100_000  # quantities included
PRECEDENCES = 300_000
MACHINES = 2_000
VEHICLES = 1_000
POPULATION = 100_000
SLOWDOWN = 1_000
NUMBER = 1e15
FINEST_STEP = 1e-9
HORIZON_TICKS = 2**44
SETUP_PAIRS = 2_000_000  # pairs of families that have a time, over all machines
CALENDAR_STOPS = 1_000_000  # of all machines, up to the last holiday or downtime
WEIGHTED_TICKS = 2**57  # the horizon times all weights
ENERGY_UNITS = 2**50  # a battery, in the finest unit that its numbers need

# The cells of the dense tables that the planner builds.
DURATION_CELLS = 20_000_000  # operations × machines
SETUP_CELLS = 20_000_000  # machines × families²
DISTANCE_CELLS = 50_000_000  # (stations + vehicles) × nodes


def require_at_most(count: int, limit: int, what: str, way_out: str, key: Key = ()) -> None:
    """Refuse `count` of `what` if that is past the limit."""
    if count > limit:
        raise InputError(f"too many {what}: {count:,}, and the limit is {limit:,}. {way_out}", key)
