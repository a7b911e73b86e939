"""The command line."""

import sys
from collections.abc import Sequence

from shopweave.cli.interrupts import INTERRUPTED, interrupts_handled


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the program, and exit with its status."""
    try:
        with interrupts_handled():
            from shopweave.cli.program import run_program  # Slow enough to be interrupted.

            run_program(list(sys.argv[1:] if arguments is None else arguments))
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
