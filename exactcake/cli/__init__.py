"""The command line: arguments, output and exit codes. There is no mathematics here.

`app` parses the line and reports failures. Each command has a module of its name, in which
`register` adds its arguments and `run` carries it out. The commands share `options` for instances,
limits and proofs, `output` and `pictures` for showing a result, and `assessments` and `findings`
for the two kinds of verdict.
"""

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
    """Run `main` as a whole process, where collecting garbage would be a tenth of a small run."""
    gc.set_threshold(50_000)
    status = main()
    gc.freeze()  # This spares the collection at exit.
    return status
