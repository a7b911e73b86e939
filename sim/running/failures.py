"""FORWARDER, to be deleted."""

from sim.running.recovery.failures import *  # noqa: F403
