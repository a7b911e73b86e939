"""FORWARDER, to be deleted."""

from scenarios.fleet.specs import *  # noqa: F403
