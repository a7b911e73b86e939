"""FORWARDER, to be deleted."""

from scenarios.validation.calendars import *  # noqa: F403
