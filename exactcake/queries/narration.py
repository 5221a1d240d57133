"""Protocols tell what they do, step by step, to whoever is listening."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

from gmpy2 import mpq

from exactcake.display.notation import brief, printable
from exactcake.model.axis import Axis, axis_of
from exactcake.model.geometry import Piece, Span

_listener: ContextVar[tuple[Callable[[str], object], Callable[[mpq], str]] | None] = ContextVar(
    "listener", default=None
)


def explain(
    listen: Callable[[str], object] = print, *, clock: bool = False
) -> AbstractContextManager[None]:
    """Pass each step of the protocols run in this block to `listen`, as a sentence.

    With `clock`, positions are minutes and are written as clock times.
    """
    return listening(listen, axis_of(clock, None))


@contextmanager
def listening(listen: Callable[[str], object], axis: Axis) -> Iterator[None]:
    token = _listener.set((listen, axis.brief))
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def scaled_to(span: Span) -> Iterator[None]:
    """Tell of positions on [0, 1] as the positions on `span` that they stand for."""
    listener, (start, end) = _listener.get(), span
    if listener is not None:
        listen, position = listener
        listener = listen, lambda x: position(start + x * (end - start))
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def quietly() -> Iterator[None]:
    """Keep a subroutine's steps out of the story."""
    token = _listener.set(None)
    try:
        yield
    finally:
        _listener.reset(token)


def is_narrating() -> bool:
    return _listener.get() is not None


def narrate(template: str, *facts: object, at: mpq | None = None) -> None:
    """Fill the template's ``{}`` with `facts`, and its ``{at}`` with a position."""
    listener = _listener.get()
    if listener is None:
        return
    listen, position = listener

    def write(fact: object) -> str:
        if isinstance(fact, Piece):
            return f"[{position(fact.start)}, {position(fact.end)}]"
        return brief(fact) if isinstance(fact, mpq) else printable(str(fact))

    listen(template.format(*map(write, facts), at="" if at is None else position(at)))
