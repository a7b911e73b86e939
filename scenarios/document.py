"""FORWARDER, to be deleted."""

from scenarios.reading.document import *  # noqa: F403
