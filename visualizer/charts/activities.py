"""FORWARDER, to be deleted."""

from visualizer.palette import *  # noqa: F403
