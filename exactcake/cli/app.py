"""Parse the command line, run a command, and turn every failure into one message."""

import io
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module

from exactcake import __version__
from exactcake.cli.options import Parser
from exactcake.cli.output import require_safe_targets
from exactcake.cli.pictures import plot_form
from exactcake.cli.searches import watching
from exactcake.display.notation import printable, whole_fractions
from exactcake.display.status import line_cleared, status_line
from exactcake.model.errors import CertificateError, ExactCakeError, naming_flags

# Each command has a module of its name. Only the one that is needed is imported.
_COMMANDS = (
    "mms",
    "allocate",
    "assess",
    "check",
    "curve",
    "feasible",
    "best-ratio",
    "compare",
    "protocol",
    "paper",
    "verify",
    "sweep",
    "hunt",
    "examples",
)
FAILED, BAD_INPUT, CLOSED_PIPE = 1, 2, 141


def parse(words: list[str]) -> Namespace:
    parser = Parser(
        prog="exactcake",
        description="Exact fair division of a cake or a pie when pieces must lie apart.",
        epilog="example:\n  exactcake allocate --example street-fair\n\n"
        "exit status: 0 done; 1 a check or claim failed; 2 bad input or a limit;\n"
        "3 check could not decide within a limit",
    )
    parser.add_argument("--version", action="version", version=f"exactcake {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    named = words[0] if words and words[0] in _COMMANDS else None
    for module in [named] if named else _COMMANDS:
        import_module(f"exactcake.cli.{module.replace('-', '_')}").register(commands)
    if named:  # lets options stand between positionals
        return commands.choices[named].parse_intermixed_args(words[1:])
    return parser.parse_args(words or ["--help"])


def run_safely(argv: Sequence[str] | None) -> int:
    """Run the command line and return the exit status."""
    if sys.stdout is None:
        return _fail("standard output is closed", BAD_INPUT)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        status = _run(words)
        sys.stdout.flush()
    except ExactCakeError as error:
        return _fail(str(error), FAILED if isinstance(error, CertificateError) else BAD_INPUT)
    except MemoryError:
        return _fail("out of memory", BAD_INPUT)
    except OSError as error:
        # Python flushes standard output again as it exits; give that somewhere to go.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return CLOSED_PIPE if isinstance(error, BrokenPipeError) else _fail(str(error), BAD_INPUT)
    return status


def _run(words: list[str]) -> int:
    try:
        args = parse(words)
    except SystemExit:  # --help or --version has been printed
        return 0
    plot_form(args)
    require_safe_targets(args)
    with (
        warnings.catch_warnings(),
        naming_flags(),
        whole_fractions(args.exact),
        status_line() as show,
        watching(args, show),
    ):
        warnings.showwarning = lambda message, *_, **__: _say(f"note: {message}")
        return int(args.run(args))


def _fail(message: str, status: int) -> int:
    _say(message)
    return status


def _say(message: str) -> None:
    with line_cleared():
        print(f"exactcake: {printable(message)}", file=sys.stderr)
