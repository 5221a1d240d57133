"""The statements that the checker accepts only with a certificate.

The checker builds each claim from the instance and the result, so a solver cannot choose what is
proved. A claim's `problem` is the question without the answer. A solver that has solved a problem
has a certificate for every true claim about it.
"""

from collections.abc import Hashable
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.claims.searches import SearchClaim
from exactcake.checker.claims.welfare import WelfareClaim
from exactcake.model.cumulative import Cumulative
from exactcake.model.demand import Demand
from exactcake.model.instance import Instance
from exactcake.model.setting import Setting


class CurveClaim(NamedTuple):
    """The agent's 1-out-of-`parts` share of a cake follows a given curve."""

    agent: Cumulative
    parts: int

    @property
    def problem(self) -> Hashable:
        """What a solver has to solve for this claim."""
        return self


class ReachClaim(NamedTuple):
    """Some partition into so many `parts` has a worst piece of exactly this `value`."""

    agent: Cumulative
    setting: Setting
    parts: int
    value: mpq

    @property
    def problem(self) -> Hashable:
        """What a solver has to solve for this claim."""
        return self


class DemandsClaim(NamedTuple):
    """No allocation of the instance, which has a grid, meets these `demands`."""

    instance: Instance
    demands: tuple[Demand, ...]

    @property
    def problem(self) -> Hashable:
        """What a solver has to solve for this claim."""
        return self.demands


Claim: TypeAlias = DemandsClaim | SearchClaim | WelfareClaim | CurveClaim | ReachClaim


class NoProofError(Exception):
    """Whoever was asked for a certificate has none. The message says why."""
