"""The options of the commands that can search: a time limit, and a file for the proof."""

from argparse import Namespace
from contextlib import AbstractContextManager

from exactcake.cli.options import Parser
from exactcake.model.progress import Progress, watch

_SECONDS = 300


def add_time_limit(parser: Parser, default: str = f"searches stop after {_SECONDS}") -> None:
    """Add the option that `watching` obeys. `default` tells the help what happens without it."""
    about = f"stop after this long, or 'none' (default: {default})"
    parser.add_argument("--time-limit", metavar="SECONDS", help=about)


def add_search(parser: Parser) -> None:
    """Add the options for a time limit and for saving the proof."""
    add_time_limit(parser)
    parser.add_argument("--proof", metavar="FILE", help="save the proof, for check to verify")


def watching(args: Namespace, progress: Progress | None) -> AbstractContextManager[None]:
    """Report progress, and enforce the command's time limit.

    A limit that the user gives stops anything. The default stops only exponential searches, and a
    command that sets `own_default_limit` does without it.
    """
    limit = getattr(args, "time_limit", "none")
    if limit == "none":
        return watch(None, progress)
    if limit is None and not getattr(args, "own_default_limit", False):
        return watch(_SECONDS, progress, searches_only=True)
    return watch(limit, progress)
