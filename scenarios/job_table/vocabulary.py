"""FORWARDER, to be deleted."""

from scenarios.job_table.headings import *  # noqa: F403
