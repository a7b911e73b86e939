"""FORWARDER, to be deleted."""

from scenarios.job_table.table import *  # noqa: F403
