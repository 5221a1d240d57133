"""The maximin guarantee that most rules give, and the notes that describe it."""

from collections.abc import Sequence

from exactcake.model.cumulative import Cumulative
from exactcake.model.instance import Instance
from exactcake.model.progress import ticking
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting, ShareKind, guaranteed_share
from exactcake.results.allocation import Allocation
from exactcake.rules.rule import Guarantee
from exactcake.solvers.chain.max_min import cake_share_value
from exactcake.solvers.shares import solve_share


def maximin_guarantees(instance: Instance, kinds: Sequence[ShareKind] = ()) -> list[Guarantee]:
    """Each agent's share of her kind; by default, the one that Theorems 3.1 and 4.1 promise.

    A share whose pieces do not fit is 0. A witness comes with those that the checker cannot
    reach by a greedy pass.
    """
    setting = instance.setting
    n = len(instance.names)
    kinds = kinds or [setting.guaranteed_share(n)] * n
    agents = ticking(zip(instance.cumulatives, kinds), "the agents' shares")
    return [_guarantee(v, setting, kind) for v, kind in agents]


def _guarantee(v: Cumulative, setting: Setting, kind: ShareKind) -> Guarantee:
    if not setting.fits(kind.parts):
        return Guarantee(ZERO, kind.lowest)
    if not setting.is_pie and kind.lowest == 1:
        return Guarantee(cake_share_value(v, setting, kind.parts))
    share, certificates = solve_share(v, setting, kind)
    return Guarantee(share.value, kind.lowest, share.pieces, certificates)


def maximin_notes(allocation: Allocation, agents: int | None = None) -> list[str]:
    """Say which shares the guarantees are: those of so many `agents`, by default all there are."""
    n = len(allocation) if agents is None else agents
    kinds = {p.agent: guaranteed_share(allocation.shape, n, p.lowest) for p in allocation}
    distinct = set(kinds.values())
    if len(distinct) == 1:
        kind = distinct.pop()
        worst = "the worst" if kind.lowest == 1 else f"the {kind.lowest} worst"
        return [
            f"Each guarantee is the agent's {kind} maximin share: the most that she could be sure "
            f"of by cutting {kind.parts} separated pieces and keeping {worst}."
        ]
    return [
        f"The guarantee of {agent} is the {kind} maximin share." for agent, kind in kinds.items()
    ]
