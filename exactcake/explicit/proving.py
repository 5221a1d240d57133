"""Keep the certificates that solvers come by, until the checker asks for them."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from exactcake.proofs.certificates import Certificate

_kept: ContextVar[dict[Hashable, Certificate] | None] = ContextVar("kept", default=None)


@contextmanager
def keeping() -> Iterator[None]:
    token = _kept.set({})
    try:
        yield
    finally:
        _kept.reset(token)


def keep(problem: Hashable, certificate: Certificate) -> None:
    certificates = _kept.get()
    if certificates is not None:
        certificates[problem] = certificate


def kept(problem: Hashable) -> Certificate | None:
    return (_kept.get() or {}).get(problem)
