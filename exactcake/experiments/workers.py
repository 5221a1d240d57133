"""Where a sweep or a hunt runs: in this process, in local ones, or on a Dask cluster."""

import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future, wait
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing import Pipe
from typing import Any, NamedTuple, TypeVar

from exactcake.experiments.cluster import cluster_at, lost
from exactcake.model import limits
from exactcake.model.errors import InputError
from exactcake.model.progress import Status, tick
from exactcake.model.rational import count

_POLL_SECONDS = 0.1

S = TypeVar("S")
T = TypeVar("T")


class Workers(NamedTuple):
    """So many local processes, or the Dask cluster at the address `scheduler`."""

    jobs: int = 1
    scheduler: str | None = None


def as_workers(jobs: object, scheduler: str | None) -> Workers:
    """Check the options that say where work runs."""
    workers = Workers(count(jobs, "jobs", limits.JOBS), scheduler)
    if workers.jobs > 1 and scheduler is not None:
        raise InputError("give either jobs or a scheduler, not both")
    return workers


class Pool(NamedTuple):
    """`submit` starts a task and returns a function that waits for it. `size` run at once.

    The wait heeds the time limit, and is given the status to report.
    """

    submit: Callable[[Callable[[Any], Any], Any], Callable[[Status], Any]]
    size: int


@contextmanager
def pool_of(workers: Workers) -> Iterator[Pool | None]:
    """Start the workers for the length of the block. None stands for this process alone."""
    if workers.scheduler is not None:
        with cluster_at(workers.scheduler) as cluster:
            yield Pool(cluster.submit, cluster.threads())
    elif workers.jobs > 1:
        with _local_pool(workers.jobs) as pool:
            yield pool
    else:
        yield None


@contextmanager
def _local_pool(jobs: int) -> Iterator[Pool]:
    # loky starts clean processes, and can send them a function typed into a notebook.
    from loky import ProcessPoolExecutor

    lifeline, held = Pipe(duplex=False)
    executor = ProcessPoolExecutor(jobs, initializer=_serve, initargs=(lifeline,))
    try:
        with _ignoring_ctrl_c():
            executor.submit(int)  # Any task starts the workers.
        yield Pool(lambda work, item: partial(_result, executor.submit(work, item)), jobs)
    except (BrokenExecutor, CancelledError):
        raise lost("the workers were lost") from None
    finally:
        executor.shutdown(kill_workers=True)
        held.close()
        lifeline.close()


def _result(future: Future[T], status: Status) -> T:
    """Wait for a task, and heed the time limit meanwhile."""
    while not wait([future], _POLL_SECONDS).done:
        tick(status, search=True)
    return future.result()


def in_order(
    pool: Pool | None, work: Callable[[S], T], items: Iterable[S], status: Status
) -> Iterator[T]:
    """Yield ``work(item)`` for each item, with only a few in flight so that memory stays flat."""
    if pool is None:
        yield from map(work, items)
        return
    pending: deque[Callable[[Status], T]] = deque()
    for item in items:
        pending.append(pool.submit(work, item))
        if len(pending) >= 4 * pool.size:
            result = pending.popleft()
            yield result(status)
    while pending:
        result = pending.popleft()
        yield result(status)


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """Ignore Ctrl-C for a moment, so that processes started now ignore it from birth."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _serve(lifeline: Any) -> None:
    """Make a worker leave Ctrl-C to its parent, and exit if the parent is killed.

    Only the parent holds the other end of the pipe, which every system closes when it dies.
    """

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
