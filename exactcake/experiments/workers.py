"""Where a sweep runs: in this process, in local ones, or on a Dask cluster."""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from exactcake.model import limits
from exactcake.model.errors import ExactCakeError, InputError, option, quoted
from exactcake.model.rational import count

S = TypeVar("S")
T = TypeVar("T")
_CONNECT_SECONDS = 5


class Workers(NamedTuple):
    """So many local processes, or the Dask cluster at the address `scheduler`."""

    jobs: int = 1
    scheduler: str | None = None


def as_workers(jobs: object, scheduler: str | None) -> Workers:
    workers = Workers(count(jobs, "jobs", limits.JOBS), scheduler)
    if workers.jobs > 1 and scheduler is not None:
        raise InputError("give either jobs or a scheduler, not both")
    return workers


@contextmanager
def executor_for(workers: Workers) -> Iterator[tuple[Executor | None, int]]:
    """Yield an executor, or None for this process, and the number of its workers."""
    jobs, scheduler = workers
    if scheduler is not None:
        with _dask(scheduler) as cluster:
            yield cluster
    elif jobs == 1:
        yield None, 1
    else:
        # loky starts clean processes, and can send them a function typed into a notebook.
        from loky import ProcessPoolExecutor

        pool = ProcessPoolExecutor(jobs, initializer=_serve, initargs=(os.getpid(),))
        try:
            with _deaf():
                pool.submit(int)  # starts the workers
            yield pool, jobs
        finally:
            pool.shutdown(kill_workers=True)


def in_order(
    executor: Executor | None, workers: int, work: Callable[[S], T], items: Iterable[S]
) -> Iterator[T]:
    """`map` with a few items in flight for each worker, so that memory stays flat."""
    if executor is None:
        yield from map(work, items)
        return
    flying: deque[Future[T]] = deque()
    try:
        for item in items:
            flying.append(executor.submit(work, item))
            if len(flying) >= 4 * workers:
                yield flying.popleft().result()
        while flying:
            yield flying.popleft().result()
    except (BrokenExecutor, CancelledError):
        raise ExactCakeError(
            f"the workers were lost; with {option('out', ...)}, the same call resumes"
        ) from None


@contextmanager
def _dask(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'a scheduler needs Dask: install the extra, as in pip install ".[dask]"'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"no Dask scheduler answers at {quoted(address)}: {error}") from None
    with client:
        yield client.get_executor(pure=False), max(1, sum(client.nthreads().values()))


@contextmanager
def _deaf() -> Iterator[None]:
    """Ignore Ctrl-C for a moment, so that processes started now ignore it from birth."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _serve(parent: int) -> None:
    """Make a worker leave Ctrl-C to its parent, and exit if the parent is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
