"""A line on standard error that says how a long computation is going."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

# Into a log, as opposed to a terminal, a line is written only this often.
_LOG_SECONDS = 5
# A terminal's line first appears after this long, and is then redrawn a few times a second.
_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.25


class _Screen:
    """The status line, which tqdm draws, if one is showing; and the lock on the terminal."""

    lock = threading.RLock()
    line: Any = None


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Yield a function that sets the status. On a terminal a clock runs, with or without one."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield _occasional_log()
        return
    status = "working"
    began = time.monotonic()
    finished = threading.Event()

    def remember(text: str) -> None:
        nonlocal status
        status = text

    def redraw() -> None:
        pause = _QUIET_SECONDS
        while not finished.wait(pause):
            with _Screen.lock:
                _show(f"[{time.monotonic() - began:.0f} s] {status}")
            pause = _REDRAW_SECONDS

    clock = threading.Thread(target=redraw, daemon=True)
    clock.start()
    try:
        yield remember
    finally:
        finished.set()
        clock.join()
        _clear()


def _occasional_log() -> Callable[[str], None]:
    """Return a function that prints a status only if none was printed lately."""
    logged = time.monotonic()

    def log(text: str) -> None:
        nonlocal logged
        if time.monotonic() - logged >= _LOG_SECONDS:
            logged = time.monotonic()
            print(text, file=sys.stderr)

    return log


@contextmanager
def line_cleared() -> Iterator[None]:
    """Keep the status line off the screen while something else is written."""
    with _Screen.lock:
        _clear()
        yield


def _show(text: str) -> None:
    from tqdm import tqdm

    if _Screen.line is None:
        _Screen.line = tqdm(file=sys.stderr, bar_format="{desc}", leave=False, dynamic_ncols=True)
    _Screen.line.set_description_str(text)


def _clear() -> None:
    if _Screen.line is not None:
        _Screen.line.close()
        _Screen.line = None


def bar(done: int, total: int, seconds: float, unit: str) -> str:
    """Write a progress bar for work of a known size, with the time that is left."""
    from tqdm import tqdm

    return str(tqdm.format_meter(done, total, seconds, ncols=70, unit=unit, ascii=True))


def shown_progress(
    progress: bool | Callable[[str], object],
) -> AbstractContextManager[Callable[[str], object] | None]:
    """Choose who hears of progress: the function given, a status line for True, or nobody."""
    if callable(progress):
        return nullcontext(progress)
    return status_line() if progress else nullcontext()
