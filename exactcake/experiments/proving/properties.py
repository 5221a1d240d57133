"""Test the required properties on pieces whose ends are unknown.

The definitions are the checker's own.
"""

from collections.abc import Iterable, Sequence
from types import SimpleNamespace
from typing import cast

from gmpy2 import mpq

from exactcake.checker.checks.fairness import OwnProperty, definition_of, holds, value_matrix
from exactcake.checker.checks.plans import Plan, on_cake
from exactcake.checker.checks.verdicts import GEOMETRIC
from exactcake.experiments.proving.oracles import UnknownOracle
from exactcake.experiments.proving.own_properties import followed_exactly
from exactcake.experiments.proving.paths import ProtocolPath
from exactcake.model.axis import PLAIN
from exactcake.model.geometry import Partition, Piece
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting


class UnknownPlan(Plan):
    """A plan whose values come from the `oracles` of unknown agents."""

    def __init__(
        self,
        names: tuple[str, ...],
        setting: Setting,
        oracles: Sequence[UnknownOracle],
        given: Sequence[Partition],
        path: ProtocolPath,
    ) -> None:
        self.oracles = oracles
        self.path = path
        without_valuations = SimpleNamespace(names=names, setting=setting, axis=PLAIN)
        super().__init__(cast(Instance, without_valuations), given)

    def value(self, agent: int, pieces: Iterable[Piece]) -> mpq:
        """An agent's value for disjoint pieces, of which one may wrap round a pie."""
        oracle = self.oracles[agent]
        total = ZERO
        for piece in pieces:
            start, end = on_cake(piece, self.setting)
            if end > 1:
                total += oracle.eval(start, ONE) + oracle.eval(ZERO, end - 1)
            else:
                total += oracle.eval(start, end)
        return total


def has_property(plan: UnknownPlan, name: str) -> bool:
    """Say whether the plan has the property on the sample, and so all along its path."""
    definition = definition_of(name)
    if definition is None:
        return GEOMETRIC[name](plan) is None
    worths = plan.worths(lambda agent, parts: plan.oracles[agent].share(parts))
    if isinstance(name, OwnProperty):
        return followed_exactly(name, value_matrix(worths), plan.path)
    # With all the values in hand first, the comparisons follow each other and go to z3 together.
    clauses = list(definition(worths))
    return holds(lambda _: iter(clauses), worths)
