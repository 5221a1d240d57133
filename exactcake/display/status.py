"""A line on standard error that says how a long computation is going."""

import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Into a log, as opposed to a terminal, a line is written only this often.
_LOG_SECONDS = 5
# A terminal's line first appears after this long, and is then redrawn a few times a second.
_QUIET_SECONDS, _REDRAW_SECONDS = 1, 0.25
_CLEAR = "\r\x1b[K"


class _Screen:
    lock = threading.RLock()
    has_line = False


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Yield a function that sets the status. On a terminal a clock runs, with or without one."""
    status, began, finished = "working", time.monotonic(), threading.Event()
    logged = began

    def remember(text: str) -> None:
        nonlocal status
        status = text

    def log(text: str) -> None:
        nonlocal logged
        if time.monotonic() - logged >= _LOG_SECONDS:
            logged = time.monotonic()
            print(text, file=sys.stderr)

    def redraw() -> None:
        pause: float = _QUIET_SECONDS
        while not finished.wait(pause):
            with _Screen.lock:
                line = f"[{time.monotonic() - began:.0f} s] {status}"
                print(
                    _CLEAR + line[: shutil.get_terminal_size().columns - 1],
                    end="",
                    file=sys.stderr,
                    flush=True,
                )
                _Screen.has_line, pause = True, _REDRAW_SECONDS

    if sys.stderr is None or not sys.stderr.isatty():
        yield log
        return
    clock = threading.Thread(target=redraw, daemon=True)
    clock.start()
    try:
        yield remember
    finally:
        finished.set()
        clock.join()
        _clear()


@contextmanager
def line_cleared() -> Iterator[None]:
    """Keep the status line off the screen while something else is written."""
    with _Screen.lock:
        _clear()
        yield


def _clear() -> None:
    if _Screen.has_line:
        _Screen.has_line = False
        print(_CLEAR, end="", file=sys.stderr, flush=True)


def bar(done: int, total: int, seconds: float, unit: str) -> str:
    """A status for work of a known size, with the time that is left."""
    from tqdm import tqdm

    return str(tqdm.format_meter(done, total, seconds, ncols=70, unit=unit, ascii=True))
