"""The time limit and the progress line of the commands that search."""

import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypedDict

from exactcake.cli.options import Parser
from exactcake.explicit.deadline import Progress

# Into a log, as opposed to a terminal, progress is written only this often.
_LOG_SECONDS = 5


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
    terminal, logged = sys.stderr.isatty(), time.monotonic()

    def show(status: str) -> None:
        nonlocal logged
        if terminal:
            print(f"\r\x1b[K{status[:79]}", end="", file=sys.stderr, flush=True)
        elif time.monotonic() - logged >= _LOG_SECONDS:
            logged = time.monotonic()
            print(status, file=sys.stderr)

    try:
        yield {
            "time_limit": None if args.time_limit == "none" else args.time_limit,
            "progress": show,
        }
    finally:
        if terminal:
            show("")
