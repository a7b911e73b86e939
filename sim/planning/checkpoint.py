"""FORWARDER, to be deleted."""

from sim.planning.workspace import *  # noqa: F403
