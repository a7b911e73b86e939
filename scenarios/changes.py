"""FORWARDER, to be deleted."""

from scenarios.variants.changes import *  # noqa: F403
