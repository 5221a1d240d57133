"""The command line: arguments, output and exit codes. No mathematics."""

import gc
import sys
from collections.abc import Sequence

INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return the exit status."""
    try:
        # Imported here, so that Ctrl-C is caught while the package is still loading.
        from exactcake.cli.app import run_safely

        return run_safely(argv)
    except KeyboardInterrupt:
        print("exactcake: interrupted", file=sys.stderr)
        return INTERRUPTED


def start() -> int:
    """`main` as a whole process, where collecting garbage would be a tenth of a small run."""
    gc.set_threshold(50_000)
    status = main()
    gc.freeze()  # spares the collection at exit
    return status
