"""FORWARDER, to be deleted."""

from scenarios.variants.default_blockages import *  # noqa: F403
