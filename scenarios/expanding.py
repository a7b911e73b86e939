"""FORWARDER, to be deleted."""

from scenarios.reading.expanding import *  # noqa: F403
