"""The claims that the checker accepts only with a certificate."""

from typing import NamedTuple, TypeAlias

from exactcake.model.cumulative import Cumulative
from exactcake.proofs.searches import SearchClaim
from exactcake.proofs.welfare import WelfareClaim


class CurveClaim(NamedTuple):
    """The 1-out-of-`parts` share of a cake follows a given curve."""

    agent: Cumulative
    parts: int

    @property
    def problem(self) -> "CurveClaim":
        """What a solver was asked. Its certificate serves any true claim about that."""
        return self


Claim: TypeAlias = SearchClaim | CurveClaim | WelfareClaim


class NoProofError(Exception):
    """Whoever was asked for a certificate has none. The message says why."""
