"""The checker's verdict."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias, TypeVar

from exactcake.checker.certificates import Certificate, Proof
from exactcake.checker.claims import Claim, NoProofError
from exactcake.display.notation import printable

C = TypeVar("C")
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


def _no_source(name: str, claim: Claim) -> Certificate:
    raise NoProofError("there is no proof")


class Audit:
    """Collects a report, and in `proof` the certificates that it has accepted."""

    def __init__(self, source: Source = _no_source, proof: Proof | None = None) -> None:
        self.reasons: list[str] = []
        self.checked: list[str] = []
        self.unchecked: list[str] = []
        self.proof = {} if proof is None else proof
        self._source = source

    def fail(self, reason: str) -> bool:
        """Record `reason`, and return False."""
        self.reasons.append(reason)
        return False

    def require(self, condition: object, reason: str) -> bool:
        """Record `reason` unless the condition holds, and return whether it does."""
        if not condition:
            return self.fail(reason)
        return True

    def prove(
        self, name: str, claim: Claim, kind: type[C], fault: Callable[[C], str | None]
    ) -> None:
        """Fetch a claim's certificate, and record what `fault` finds wrong with it."""
        if self.reasons:  # the verdict is settled, and a proof can take long to make
            return
        while name in self.proof:  # long names of agents are cut short, and may then agree
            name += "'"
        try:
            certificate = self._source(name, claim)
        except NoProofError as error:
            self.fail(f"{name} is not proved: {error}")
            return
        found = fault(certificate) if isinstance(certificate, kind) else "it is of another kind"
        self.require(found is None, f"{name} is not proved, as its proof is wrong: {found}")
        self.proof[name] = certificate

    def report(self, complete: bool = True) -> Report:
        lists = map(_distinct, (self.reasons, self.checked, self.unchecked))
        return Report(*lists, complete=complete)


def _distinct(lines: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(lines))
