"""FORWARDER, to be deleted."""

from sim.problem.roadmap import *  # noqa: F403
