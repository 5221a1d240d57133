"""The options of the commands that can search: a time limit, and a file for the proof."""

from argparse import Namespace
from contextlib import AbstractContextManager

from exactcake.cli.options import Parser
from exactcake.model.progress import Progress, watch

_SECONDS = 300


def add_time_limit(parser: Parser, default: str = f"searches stop after {_SECONDS}") -> None:
    about = f"stop after this long, or 'none' (default: {default})"
    parser.add_argument("--time-limit", metavar="SECONDS", help=about)


def add_search(parser: Parser) -> None:
    add_time_limit(parser)
    parser.add_argument("--proof", metavar="FILE", help="save the proof, for check to verify")


def watching(args: Namespace, progress: Progress | None) -> AbstractContextManager[None]:
    """A limit that is given stops anything. The default stops only exponential searches."""
    given = getattr(args, "time_limit", "none")
    if given is None and not getattr(args, "own_default_limit", False):
        return watch(_SECONDS, progress, searches_only=True)
    return watch(None if given == "none" else given, progress)
