"""FORWARDER, to be deleted."""

from scenarios.validation.warnings import *  # noqa: F403
