"""The time limit and the progress line of the commands that search."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypedDict

from exactcake.cli.options import Parser
from exactcake.display.status import status_line
from exactcake.model.progress import Progress


class SearchOptions(TypedDict):
    time_limit: str | None
    progress: Progress


def add_search(parser: Parser, seconds: int = 300) -> None:
    parser.add_argument(
        "--time-limit",
        metavar="SECONDS",
        default=str(seconds),
        help=f"stop an exponential search after this long, or 'none' (default: {seconds})",
    )


@contextmanager
def searching(args: Namespace) -> Iterator[SearchOptions]:
    with status_line() as show:
        time_limit = None if args.time_limit == "none" else args.time_limit
        yield {"time_limit": time_limit, "progress": show}
