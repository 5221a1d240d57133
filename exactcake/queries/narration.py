"""Protocols tell what they do, step by step, to whoever is listening."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.display.notation import brief, printable
from exactcake.model.axis import Axis, axis_of
from exactcake.model.geometry import Piece, Span


class _Listener(NamedTuple):
    """`listen` takes each sentence, in which `write_position` has written the positions."""

    listen: Callable[[str], object]
    write_position: Callable[[mpq], str]

    def write(self, fact: object) -> str:
        if isinstance(fact, Piece):
            return f"[{self.write_position(fact.start)}, {self.write_position(fact.end)}]"
        if isinstance(fact, mpq):
            return brief(fact)
        return printable(str(fact))


_listener: ContextVar[_Listener | None] = ContextVar("listener", default=None)


def explain(
    listen: Callable[[str], object] = print, *, clock: bool = False
) -> AbstractContextManager[None]:
    """Tell each step of the protocols that run in a ``with`` block, as a sentence.

    Parameters
    ----------
    listen : callable
        Called with each sentence. By default it is printed.
    clock : bool
        Whether positions are minutes, to be written as clock times.

    Returns
    -------
    context manager
        The steps are told for as long as it is open.

    Examples
    --------
    >>> from exactcake.queries import ExplicitOracle, mms_at_least
    >>> with explain():
    ...     decision = mms_at_least(ExplicitOracle([1]), 2, "1/2", "1/4")
    Piece 1 is [0, 1/4], worth 1/4; a separator follows.
    What is left, [3/4, 1], is worth 1/4: yes.
    """
    return listening(listen, axis_of(clock, None))


def listening(listen: Callable[[str], object], axis: Axis) -> AbstractContextManager[None]:
    """Pass each step in this block to `listen`, with positions written as on `axis`."""
    return _heard_by(_Listener(listen, axis.brief))


def scaled_to(span: Span) -> AbstractContextManager[None]:
    """Tell of positions on [0, 1] as the positions on `span` that they stand for."""
    listener = _listener.get()
    if listener is None:
        return quietly()
    start, end = span

    def write_scaled(x: mpq) -> str:
        return listener.write_position(start + x * (end - start))

    return _heard_by(_Listener(listener.listen, write_scaled))


def quietly() -> AbstractContextManager[None]:
    """Keep a subroutine's steps out of the story."""
    return _heard_by(None)


@contextmanager
def _heard_by(listener: _Listener | None) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def is_narrating() -> bool:
    """Say whether anybody is listening."""
    return _listener.get() is not None


def narrate(template: str, *facts: object, at: mpq | None = None) -> None:
    """Tell one step: fill the template's ``{}`` with `facts`, and its ``{at}`` with a position."""
    listener = _listener.get()
    if listener is None:
        return
    position = "" if at is None else listener.write_position(at)
    listener.listen(template.format(*map(listener.write, facts), at=position))
