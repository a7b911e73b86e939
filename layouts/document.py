"""FORWARDER, to be deleted."""

from layouts.schema import *  # noqa: F403
