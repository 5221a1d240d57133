"""Parse the command line, run a command, and turn every failure into one message."""

import io
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module

from exactcake import __version__
from exactcake.cli.options import Commands, Parser, watching
from exactcake.cli.output import require_safe_targets
from exactcake.cli.pictures import plot_form
from exactcake.display.notation import printable, whole_fractions
from exactcake.display.status import line_cleared, status_line
from exactcake.model.errors import CertificateError, ExactCakeError, naming_flags

# Each command has a module of its name. Only the one that is needed is imported.
_COMMANDS = (
    "show",
    "mms",
    "allocate",
    "assess",
    "check",
    "curve",
    "explore",
    "feasible",
    "best-ratio",
    "compare",
    "protocol",
    "prove",
    "exists",
    "paper",
    "verify",
    "sweep",
    "hunt",
    "examples",
)
FAILED = 1
BAD_INPUT = 2
CLOSED_PIPE = 141


def parse(words: list[str]) -> Namespace:
    """Parse the words after the program's name. With none, print the help."""
    parser = Parser(
        prog="exactcake",
        description="Exact fair division of a cake or a pie when pieces must lie apart.",
        epilog="example:\n  exactcake allocate --example street-fair\n\n"
        "exit status: 0 done; 1 a check or claim failed; 2 bad input or a limit;\n"
        "3 check, prove, exists or sweep could not decide",
    )
    parser.add_argument("--version", action="version", version=f"exactcake {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    if words and words[0] in _COMMANDS:
        name, *arguments = words
        _register(name, commands)
        # Only the command's own parser can let options stand between positional arguments.
        return commands.choices[name].parse_intermixed_args(arguments)
    for name in _COMMANDS:
        _register(name, commands)
    return parser.parse_args(words or ["--help"])


def _register(name: str, commands: Commands) -> None:
    module = import_module(f"exactcake.cli.{name.replace('-', '_')}")
    module.register(commands)


def run_safely(argv: Sequence[str] | None) -> int:
    """Run the command line, report any failure in one line, and return the exit status."""
    if sys.stdout is None:
        return _fail("standard output is closed", BAD_INPUT)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        status = _run(words)
        sys.stdout.flush()
    except CertificateError as error:
        return _fail(str(error), FAILED)
    except ExactCakeError as error:
        return _fail(str(error), BAD_INPUT)
    except MemoryError:
        return _fail("out of memory", BAD_INPUT)
    except OSError as error:
        # Python flushes standard output again as it exits; give that somewhere to go.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return CLOSED_PIPE
        return _fail(str(error), BAD_INPUT)
    return status


def _run(words: list[str]) -> int:
    try:
        args = parse(words)
    except SystemExit:  # --help or --version has been printed.
        return 0
    with (
        warnings.catch_warnings(),
        naming_flags(),
        whole_fractions(args.exact),
        status_line() as show,
        watching(args, show),
    ):
        warnings.showwarning = _show_note
        # A bad request for output should fail before any work is done.
        plot_form(args)
        require_safe_targets(args)
        return int(args.run(args))


def _show_note(message: object, *_: object, **__: object) -> None:
    _say(f"note: {message}")


def _fail(message: str, status: int) -> int:
    _say(message)
    return status


def _say(message: str) -> None:
    with line_cleared():
        print(f"exactcake: {printable(message)}", file=sys.stderr)
