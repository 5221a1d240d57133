"""The maximin guarantee that most rules give, and the notes that describe it."""

from collections.abc import Sequence

from exactcake.model.instance import Instance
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
    for v, kind in zip(instance.valuations, kinds or [setting.guaranteed_share(n)] * n):
        if not setting.fits(kind.parts):
            guarantees.append(Guarantee(ZERO, kind.lowest))
            continue
        value, pieces = solve_share(v, setting, kind)
        witness = pieces if setting.is_pie or kind.lowest > 1 else ()
        guarantees.append(Guarantee(value, kind.lowest, witness))
    return guarantees


def maximin_notes(allocation: Allocation, agents: int | None = None) -> list[str]:
    """Say which shares the guarantees are: those of so many `agents`, by default all there are."""
    n = len(allocation) if agents is None else agents
    kinds = {p.agent: guaranteed_share(allocation.shape, n, p.lowest) for p in allocation}
    distinct = set(kinds.values())
    if len(distinct) == 1:
        return [f"Each guarantee is the agent's {distinct.pop()} maximin share."]
    return [
        f"The guarantee of {agent} is the {kind} maximin share." for agent, kind in kinds.items()
    ]


def opening_notes(allocation: Allocation) -> list[str]:
    """For the rules that turn a pie into a cake."""
    if allocation.shape != "pie":
        return []
    return ["The pie was cut open at its end; another opening may do better."]
