"""FORWARDER, to be deleted."""

from shopweave_base.sheets import *  # noqa: F403
