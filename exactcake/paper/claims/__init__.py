"""The paper's results and remarks, and two false conjectures, as runnable claims."""

from collections.abc import Callable, Iterable

from exactcake.model.errors import InputError, quoted
from exactcake.model.instance import Instance
from exactcake.paper.claims import (
    allocations,
    conjectures,
    further,
    impossibility,
    monotone,
    shares,
)
from exactcake.paper.claims.case import Case
from exactcake.paper.claims.claim import Claim

Conjecture = Callable[[Instance], object]
"""True if it holds on the instance, False if it fails, None if it does not apply."""


def _place(claim: Claim) -> tuple[str, int]:
    section, number = claim.id.split(".")
    return section, int(number)


def _claims_in(*modules: object) -> list[Claim]:
    return [item for module in modules for item in vars(module).values() if isinstance(item, Claim)]


NUMBERED = {c.id: c for c in sorted(_claims_in(shares, allocations, impossibility), key=_place)}
FURTHER = {claim.id: claim for claim in _claims_in(monotone, further)}
_KNOWN = NUMBERED | FURTHER | {claim.id: claim for claim in _claims_in(conjectures)}


def as_list(wanted: str | Conjecture | Iterable[str | Conjecture]) -> list[str | Conjecture]:
    return [wanted] if isinstance(wanted, str) or not isinstance(wanted, Iterable) else list(wanted)


def select(wanted: str | Conjecture | Iterable[str | Conjecture]) -> list[Claim]:
    """The claims with these ids, and a claim for each function, without repeats."""
    claims: dict[str, Claim] = {}
    for item in dict.fromkeys(as_list(wanted)):
        claim = conjectures.from_function(item) if callable(item) else _by_id(item)
        if claims.setdefault(claim.id, claim) is not claim:
            raise InputError(f"two conjectures are both named {quoted(claim.id)}")
    return list(claims.values())


def _by_id(id: str) -> Claim:
    if not isinstance(id, str):
        raise InputError(f"a claim's id is text, such as '3.10'; got {type(id).__name__}")
    claim = _KNOWN.get(id) or _KNOWN.get(id.upper())
    if claim is None:
        raise InputError(f"there is no claim {quoted(id)}; the claims are {', '.join(_KNOWN)}")
    return claim


__all__ = ["FURTHER", "NUMBERED", "Case", "Claim", "Conjecture", "as_list", "select"]
