"""The paper's results and remarks, and two false conjectures, as runnable claims."""

from collections.abc import Callable, Iterable
from types import ModuleType

from exactcake.model.errors import InputError, quoted
from exactcake.model.instance import Instance
from exactcake.paper.claims import (
    about_allocations,
    about_shares,
    allowed,
    bundles,
    conjectures,
    further,
    impossibility,
    lower_bounds,
    monotone,
    networks,
)
from exactcake.paper.claims.case import Case
from exactcake.paper.claims.claim import Claim

Conjecture = Callable[[Instance], object]
"""True if it holds on the instance, False if it fails, None if it does not apply."""


def _place(id: str) -> tuple[str, int]:
    """Give the key that sorts results as the paper does, with 3.9 before 3.10."""
    section, number = id.split(".")
    return section, int(number)


def _claims_in(*modules: ModuleType) -> dict[str, Claim]:
    items = [item for module in modules for item in vars(module).values()]
    return {item.id: item for item in items if isinstance(item, Claim)}


_UNSORTED = _claims_in(about_shares, about_allocations, impossibility)
NUMBERED = {id: _UNSORTED[id] for id in sorted(_UNSORTED, key=_place)}
FURTHER = _claims_in(monotone, further, bundles, allowed, lower_bounds, networks)
_KNOWN = NUMBERED | FURTHER | _claims_in(conjectures)


def as_list(wanted: str | Conjecture | Iterable[str | Conjecture]) -> list[str | Conjecture]:
    """Read one claim, or several, as a list."""
    if isinstance(wanted, str) or not isinstance(wanted, Iterable):
        return [wanted]
    return list(wanted)


def select(wanted: str | Conjecture | Iterable[str | Conjecture]) -> list[Claim]:
    """Return the claims with these ids, and a claim for each function, without repeats."""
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
