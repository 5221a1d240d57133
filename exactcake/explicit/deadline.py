"""A time limit and a progress display for the searches that can take exponential time."""

import time
from collections.abc import Callable
from typing import TypeAlias

from exactcake.model.errors import InputError, TimeLimitError
from exactcake.model.notation import brief
from exactcake.model.rational import Number, rational

Progress: TypeAlias = Callable[[str], object]

_REPORT_SECONDS = 0.25


class Deadline:
    """Searches call `tick` as they go. It reports progress, and raises when time is up."""

    def __init__(self, time_limit: Number | None = None, progress: Progress | None = None) -> None:
        self._limit = None if time_limit is None else rational(time_limit, "time limit")
        if self._limit is not None and self._limit <= 0:
            raise InputError(
                f"time limit: {brief(self._limit)} is not a positive number of seconds"
            )
        self._progress = progress
        self._began = self._reported = time.monotonic()

    def tick(self, status: Callable[[], str]) -> None:
        now = time.monotonic()
        if self._limit is not None and self._limit < now - self._began:
            raise TimeLimitError(
                f"the time limit of {brief(self._limit)} s ran out with no exact answer "
                f"({status()}); a higher time limit lets the search go on"
            )
        if self._progress and now - self._reported >= _REPORT_SECONDS:
            self._reported = now
            self._progress(status())
