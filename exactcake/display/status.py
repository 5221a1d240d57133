"""A line on standard error that says how a long computation is going."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Into a log, as opposed to a terminal, a line is written only this often.
_LOG_SECONDS = 5
_CLEAR = "\r\x1b[K"


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Yield a function that shows a status. On a terminal, each replaces the one before."""
    terminal, logged = sys.stderr.isatty(), time.monotonic()

    def show(status: str) -> None:
        nonlocal logged
        if terminal:
            print(_CLEAR + status[:79], end="", file=sys.stderr, flush=True)
        elif time.monotonic() - logged >= _LOG_SECONDS:
            logged = time.monotonic()
            print(status, file=sys.stderr)

    try:
        yield show
    finally:
        if terminal:
            show("")


def bar(done: int, total: int, seconds: float, unit: str) -> str:
    """A status for work of a known size, with the time that is left."""
    from tqdm import tqdm

    return str(tqdm.format_meter(done, total, seconds, ncols=79, unit=unit, ascii=True))
