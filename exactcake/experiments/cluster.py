"""Run work on a Dask cluster.

Tasks and results travel as opaque bytes, so the scheduler needs no exactcake, and a worker that
lacks it survives to say so.
"""

import logging
import operator
import pickle
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any
from uuid import uuid4

from exactcake.model.errors import ExactCakeError, InputError, missing_extra, option, quoted
from exactcake.model.progress import Status, tick

_CONNECT_SECONDS = 5
_NO_WORKERS_SECONDS = 20
_POLL_SECONDS = 0.5


def lost(cause: str) -> ExactCakeError:
    """Make the error for work that was cut short, which says how to resume it."""
    return ExactCakeError(f"{cause}; with {option('out', ...)}, the same call resumes")


class Cluster:
    """A connection to a scheduler, which trusts a worker only once its versions are checked."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._checked: set[str] = set()
        self._last_seen = time.monotonic()

    def threads(self) -> int:
        """Wait for a worker, check each new one, and return how many tasks can run at once."""
        while not (workers := self._client.nthreads()):
            tick(lambda: "waiting for a worker")
            if time.monotonic() - self._last_seen > _NO_WORKERS_SECONDS:
                raise lost(f"the cluster has had no workers for {_NO_WORKERS_SECONDS} s")
            time.sleep(_POLL_SECONDS)
        self._last_seen = time.monotonic()
        if workers.keys() - self._checked:
            self._check_versions()
        return int(sum(workers.values()))

    def _check_versions(self) -> None:
        # A nested function travels by value, so a worker can run it without exactcake.
        def version() -> str:
            try:
                from exactcake import __version__
            except ImportError:
                return "no exactcake"
            return f"exactcake {__version__}"

        our_python = "Python {}.{}".format(*sys.version_info)
        for address, found in self._client.get_versions()["workers"].items():
            their_python = "Python {}.{}".format(*found["packages"]["python"].split("."))
            _require_same(address, their_python, our_python)
        for address, found in self._client.run(version, on_error="ignore").items():
            _require_same(address, found, version())
            self._checked.add(address)

    def submit(self, work: Callable[[Any], Any], item: object) -> Callable[[Status], Any]:
        """Start ``work(item)``, and return a function that waits for its result."""
        import cloudpickle  # type: ignore[import-untyped]

        task = pickle.dumps(partial(_outcome, cloudpickle.dumps((work, item))))
        # The scheduler sees only standard functions: unpickle the task, then call it.
        key = f"exactcake-{uuid4().hex}"
        graph = {key: (operator.call, (pickle.loads, task))}
        return partial(self._result, self._client.get(graph, key, sync=False))

    def _result(self, future: Any, status: Status) -> Any:
        from distributed import KilledWorker

        while not future.done():
            tick(status)
            self.threads()
            with suppress(TimeoutError):
                future.exception(_POLL_SECONDS)
        if self._client.nthreads().keys() - self._checked:  # A newcomer may have done the work.
            self._check_versions()
        try:
            succeeded, outcome = pickle.loads(future.result())
        except KilledWorker:
            raise lost("a task kept killing its workers") from None
        if not succeeded:
            raise outcome
        return outcome


def _require_same(worker: str, theirs: str, ours: str) -> None:
    if theirs != ours:
        raise InputError(f"the worker at {worker} has {theirs}; it needs {ours}, as here")


def _outcome(task: bytes) -> bytes:
    """Run a task on a worker. An error is returned, since the scheduler could not unpickle it."""
    import cloudpickle

    try:
        work, item = pickle.loads(task)
        return bytes(cloudpickle.dumps((True, work(item))))
    except Exception as error:
        return bytes(cloudpickle.dumps((False, error)))


@contextmanager
def _without_client_logs() -> Iterator[None]:
    """Dask logs a traceback for each broken connection, where we report the loss in one line."""

    def drop(record: logging.LogRecord) -> bool:
        return False

    loggers = [logging.getLogger(f"distributed.{name}") for name in ("client", "batched")]
    for logger in loggers:
        logger.addFilter(drop)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(drop)


@contextmanager
def cluster_at(address: str) -> Iterator[Cluster]:
    """Connect to the Dask scheduler at `address` for the length of the block."""
    try:
        from distributed import Client
        from distributed.comm import CommClosedError
    except ImportError:
        raise missing_extra("a scheduler needs", "distributed") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"no Dask scheduler answers at {quoted(address)}: {error}") from None
    try:
        with _without_client_logs(), client:
            yield Cluster(client)
    except (CommClosedError, CancelledError):
        raise lost("the scheduler was lost") from None
    except OSError as error:
        # The client may notice the loss only when it next connects. Dask has no class for that.
        if "Timed out trying to connect" not in str(error):
            raise
        raise lost("the scheduler was lost") from None
