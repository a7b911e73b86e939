"""FORWARDER, to be deleted."""

from visualizer.charts.sheet import *  # noqa: F403
