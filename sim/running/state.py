"""FORWARDER, to be deleted."""

from sim.running.processes.state import *  # noqa: F403
