"""x"""

from typing import NamedTuple, TypeAlias

from exactcake.checker.claims.searches import SearchClaim
from exactcake.checker.claims.welfare import WelfareClaim
from exactcake.model.cumulative import Cumulative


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
