"""FORWARDER, to be deleted."""

from sim.problem.shop import *  # noqa: F403
