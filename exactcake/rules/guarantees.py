"""The maximin guarantee that most rules give, and the notes that describe it."""

from collections.abc import Sequence

from exactcake.explicit.chain.max_min import cake_share_value
from exactcake.model.instance import Instance
from exactcake.model.progress import ticking
from exactcake.model.rational import ZERO
from exactcake.model.setting import ShareKind, guaranteed_share
from exactcake.questions.shares import solve_share
from exactcake.results.allocation import Allocation
from exactcake.rules.rule import Guarantee


def maximin_guarantees(instance: Instance, kinds: Sequence[ShareKind] = ()) -> list[Guarantee]:
    """Each agent's share of her kind; by default, the one that Theorems 3.1 and 4.1 promise.

    A share whose pieces do not fit is 0. A witness comes with those that the checker cannot
    reach by a greedy pass.
    """
    setting, n = instance.setting, len(instance.names)
    guarantees = []
    kinds = kinds or [setting.guaranteed_share(n)] * n
    for v, kind in ticking(zip(instance.valuations, kinds), "the agents' shares"):
        if not setting.fits(kind.parts):
            guarantees.append(Guarantee(ZERO, kind.lowest))
        elif setting.is_pie or kind.lowest > 1:
            value, witness = solve_share(v, setting, kind)
            guarantees.append(Guarantee(value, kind.lowest, witness))
        else:
            guarantees.append(Guarantee(cake_share_value(v.cumulative, setting, kind.parts)))
    return guarantees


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
