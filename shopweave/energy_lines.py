"""FORWARDER, to be deleted."""

from shopweave.wording import *  # noqa: F403
