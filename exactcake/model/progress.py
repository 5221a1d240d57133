"""Time limits and progress, for any long loop.

An entry point opens a `watch`. Any loop below it calls `tick`, and needs no parameter for that.
Outside a watch, `tick` does nothing. Watches nest: every limit applies, and progress goes to the
innermost watch that has a listener.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

import gmpy2
from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model.errors import InputError, TimeLimitError
from exactcake.model.rational import Number, rational

T = TypeVar("T")
Progress: TypeAlias = Callable[[str], object]
Status: TypeAlias = Callable[[], str]
"""Says how far the work has come. It is called only when somebody will read the answer."""

_REPORT_SECONDS = 0.25


@dataclass
class _Watch:
    """One open `watch`, with a link to the one around it.

    `began` is None while a limit for searches waits for the first of them. `reported` is when
    `progress` was last called.
    """

    limit: mpq | None
    searches_only: bool
    progress: Progress | None
    outer: "_Watch | None"
    began: float | None
    reported: float


_innermost: ContextVar[_Watch | None] = ContextVar("watch", default=None)


def as_time_limit(seconds: Number | None) -> mpq | None:
    """Convert a positive number of seconds. None stands for no limit."""
    if seconds is None:
        return None
    limit = rational(seconds, "time limit")
    if limit <= 0:
        raise InputError(f"time limit: {brief(limit)} is not a positive number of seconds")
    return limit


@contextmanager
def watch(
    time_limit: Number | None = None, progress: Progress | None = None, searches_only: bool = False
) -> Iterator[None]:
    """Stop the work in this block after `time_limit` seconds, and tell `progress` how it goes.

    With `searches_only`, the limit stops only what can take exponential time.
    """
    limit = as_time_limit(time_limit)
    now = time.monotonic()
    began = None if searches_only else now
    outer = _innermost.get()
    token = _innermost.set(_Watch(limit, searches_only, progress, outer, began, reported=now))
    try:
        with gmpy2.context():  # Guesses must round, whatever the caller's own context says.
            yield
    finally:
        _innermost.reset(token)


def unheard() -> AbstractContextManager[None]:
    """Keep the progress of a step from whoever is following the whole."""
    return watch(progress=lambda _: None)


@contextmanager
def unwatched() -> Iterator[None]:
    """Lift every time limit for a block that hands over the work already done."""
    token = _innermost.set(None)
    try:
        yield
    finally:
        _innermost.reset(token)


def tick(status: Status, search: bool = False) -> None:
    """Report progress if it is time to, and raise `TimeLimitError` if time is up.

    `search` says that this loop can take exponential time.
    """
    current = _innermost.get()
    if current is None:
        return
    now = time.monotonic()
    heard = False
    while current is not None:
        if current.limit is not None and (search or not current.searches_only):
            if current.began is None:
                current.began = now
            if current.limit < now - current.began:
                raise _out_of_time(current.limit, status)
        if current.progress is not None and not heard:
            heard = True
            if now - current.reported >= _REPORT_SECONDS:
                current.reported = now
                current.progress(status())
        current = current.outer


def heed_time_limit(task: str) -> None:
    """Raise `TimeLimitError` if time is up, but report no progress."""
    with unheard():
        tick(lambda: task)


def _out_of_time(limit: mpq, status: Status) -> TimeLimitError:
    return TimeLimitError(
        f"the time limit of {brief(limit)} s ran out with no exact answer "
        f"({status()}); a higher time limit lets the work go on"
    )


def ticking(items: Iterable[T], task: str, every: int = 1) -> Iterator[T]:
    """Pass the items on, with a `tick` before each `every` of them."""
    done = 0

    def status() -> str:
        return f"{task}: {done:,} done"

    for done, item in enumerate(items):
        if done % every == 0:
            tick(status)
        yield item
