"""The command line."""

from shopweave.cli.program import main

__all__ = ["main"]
