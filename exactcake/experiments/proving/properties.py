"""Test the required properties on pieces whose ends are unknown.

The geometry is judged by the checker's own definitions. Those about values are restated, because
the checker's versions look for the worst case, and that would fork at every order of the values.
"""

from collections.abc import Callable, Iterable, Sequence
from types import SimpleNamespace
from typing import cast

from gmpy2 import mpq

from exactcake.checker.checks import verdicts
from exactcake.checker.checks.plans import Plan, on_cake
from exactcake.experiments.proving.oracles import UnknownOracle
from exactcake.model.axis import PLAIN
from exactcake.model.geometry import Partition, Piece
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting
from exactcake.results.assessment import ordinal_parts


class UnknownPlan(Plan):
    """A plan whose values come from the `oracles` of unknown agents."""

    def __init__(
        self,
        names: tuple[str, ...],
        setting: Setting,
        oracles: Sequence[UnknownOracle],
        given: Sequence[Partition],
    ) -> None:
        self.oracles = oracles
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


def _have_shares(plan: UnknownPlan, parts: int) -> bool:
    return all(value >= agent.share(parts) for agent, value in zip(plan.oracles, plan.values))


def _is_envy_free(plan: UnknownPlan) -> bool:
    # With all the values in hand first, the comparisons follow each other and go to z3 together.
    rows = [[plan.value(i, bundle) for bundle in plan.bundles] for i in range(len(plan.names))]
    return all(other <= own for row, own in zip(rows, plan.values) for other in row)


PROVABLE: dict[str, Callable[[UnknownPlan], bool]] = {
    "separated": lambda plan: verdicts.not_separated(plan) is None,
    "exactly-separated": lambda plan: verdicts.not_exactly_separated(plan) is None,
    "connected": lambda plan: verdicts.not_connected(plan) is None,
    "mms-fair": lambda plan: _have_shares(plan, len(plan.names)),
    "proportional": lambda plan: all(value * len(plan.names) >= 1 for value in plan.values),
    "envy-free": _is_envy_free,
    "equitable": lambda plan: all(value == plan.values[0] for value in plan.values),
}


def has_property(plan: UnknownPlan, name: str) -> bool:
    """Say whether the plan has the property on the sample, and so all along its path."""
    parts = ordinal_parts(name)
    return PROVABLE[name](plan) if parts is None else _have_shares(plan, parts)
