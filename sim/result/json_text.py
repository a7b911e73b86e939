"""FORWARDER, to be deleted."""

from sim.result.document import *  # noqa: F403
