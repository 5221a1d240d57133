"""The checker's verdict, and how it is reached.

A check returns if its conditions hold, and raises `Rejected` at the first that does not. So each
statement of a check may assume all the conditions before it.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeAlias, TypeVar

from exactcake.checker.certificates import Certificate, Proof
from exactcake.checker.claims import Claim, NoProofError
from exactcake.display.notation import printable

T = TypeVar("T")
Source: TypeAlias = Callable[[str, Claim], Certificate]
"""Gives the certificate for a named claim, or raises `NoProofError`. It is not trusted."""


@dataclass(frozen=True)
class Report:
    """True under `bool` if the result is proved. `reasons` says what is wrong with it.

    `checked` lists what was proved, and `unchecked` what was not: a count of queries, which no
    instance can confirm, or the rest of the result if a limit left the check not `complete`.
    """

    reasons: tuple[str, ...]
    checked: tuple[str, ...]
    unchecked: tuple[str, ...]
    complete: bool = field(default=True, kw_only=True)

    @property
    def valid(self) -> bool:
        """Whether every claim was decided, and holds."""
        return self.complete and not self.reasons

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        if self.reasons:
            lines = ["NOT VALID", *(f"- {reason}" for reason in self.reasons)]
        else:
            lines = ["Valid." if self.complete else "UNDECIDED"]
            lines += [f"Checked: {claim}." for claim in self.checked]
            lines += [f"Not checked: {claim}." for claim in self.unchecked]
        return "\n".join(map(printable, lines))


class Rejected(Exception):
    """A condition does not hold. The arguments are the reasons, of which there is at least one."""


class Audit:
    """One run of the checker. It asks `source` for certificates, and keeps them in `proof`."""

    def __init__(self, source: Source, proof: Proof) -> None:
        self._source = source
        self.proof = proof
        self.reasons: list[str] = []
        self.checked: list[str] = []
        self.unchecked: list[str] = []

    def run(self, check: Callable[..., None], *arguments: object) -> None:
        """Run ``check(self, *arguments)``, and record its reasons if it rejects."""
        try:
            check(self, *arguments)
        except Rejected as rejection:
            self.reasons += rejection.args

    def each(self, check: Callable[[T], None], items: Iterable[T]) -> None:
        """Check independent items, such as the agents. Reject at the end, with every reason."""
        for item in items:
            try:
                check(item)
            except Rejected as rejection:
                self.reasons += rejection.args
        if self.reasons:
            raise Rejected(*self.reasons)

    @contextmanager
    def proving(
        self, name: str, claim: Claim, kind: type[T], default: T | None = None
    ) -> Iterator[T]:
        """Fetch the certificate for a claim. The block verifies it.

        A certificate that only saves time has a `default`, for when none is to be had.
        """
        if self.reasons:  # The verdict is settled, and a certificate can take long to make.
            raise Rejected(*self.reasons)
        while name in self.proof:  # Long names of agents are cut short, and may then agree.
            name += "'"
        try:
            certificate = self._source(name, claim)
        except NoProofError as error:
            if default is not None:
                yield default
                return
            raise Rejected(f"{name} is not proved: {error}") from None
        try:
            if not isinstance(certificate, kind):
                raise Rejected("it is of another kind")
            yield certificate
        except Rejected as fault:
            raise Rejected(f"{name} is not proved, as its proof is wrong: {fault}") from None
        self.proof[name] = certificate

    def report(self, complete: bool = True) -> Report:
        """The verdict so far, with each sentence listed once."""
        return Report(
            _distinct(self.reasons),
            _distinct(self.checked),
            _distinct(self.unchecked),
            complete=complete,
        )


def _distinct(lines: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(lines))
