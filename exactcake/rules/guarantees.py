"""The maximin guarantee that most rules give, and the notes that describe it."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.model.errors import InputError, LimitError, option
from exactcake.model.geometry import Partition, Piece
from exactcake.model.instance import Instance
from exactcake.model.progress import ticking
from exactcake.model.rational import ZERO
from exactcake.model.setting import ShareKind, guaranteed_share
from exactcake.model.slots import GridDemand
from exactcake.results.allocation import Allocation
from exactcake.rules.rule import Guarantee
from exactcake.solvers.chain.max_min import cake_share_value
from exactcake.solvers.closed import open_points, trimmed
from exactcake.solvers.grid.knife import serve_somehow
from exactcake.solvers.grid.max_min import grid_share
from exactcake.solvers.grid.serving import Runs
from exactcake.solvers.knife import knife
from exactcake.solvers.shares import own_share, solve_share


def maximin_guarantees(instance: Instance, kinds: Sequence[ShareKind] = ()) -> list[Guarantee]:
    """Each agent's share of her kind; by default, the one that Theorems 3.1 and 4.1 promise.

    A share whose pieces do not fit is 0. A witness comes with those that the checker cannot
    reach by a greedy pass.
    """
    setting = instance.setting
    n = len(instance.names)
    kinds = kinds or [setting.guaranteed_share(n)] * n
    agents = ticking(enumerate(kinds), "the agents' shares")
    return [_guarantee(instance, agent, kind) for agent, kind in agents]


def _guarantee(instance: Instance, agent: int, kind: ShareKind) -> Guarantee:
    setting = instance.setting
    v = instance.valuations[agent].cumulative
    if not setting.fits(kind.parts):
        return Guarantee(ZERO, kind.lowest)
    if kind.lowest > 1:
        share, certificates = solve_share(v, setting, kind)
        return Guarantee(share.value, kind.lowest, share.pieces, certificates)
    if setting.has_grid:
        slots = instance.slots
        return Guarantee(grid_share(slots, slots.agents[agent], kind.parts).ratio)
    if not setting.is_pie:
        return Guarantee(cake_share_value(v, setting, kind.parts))
    share = own_share(instance, agent, kind.parts)
    return Guarantee(share.value, witness=share.pieces)


def knife_pieces(instance: Instance, shares: Sequence[mpq]) -> Partition:
    """The moving knife's pieces for these shares, where there is no grid."""
    setting = instance.setting
    if setting.is_pie and setting.is_constrained and not any(shares):
        # There may be no room for the knife, which cuts the pie open at its end.
        return open_points(setting, len(shares)) or ()
    return knife(instance.cumulatives, shares, setting)


def in_open_time(
    instance: Instance, pieces: Sequence[Piece], guarantees: Sequence[Guarantee]
) -> Partition:
    """A protocol knows no closed time. If it leaves a piece there, the knife serves instead."""
    try:
        return trimmed(instance.setting, list(map(instance.setting.place, pieces)))
    except LimitError:
        return knife_pieces(instance, [guarantee.value for guarantee in guarantees])


def floors_on_grid(instance: Instance, guarantees: Sequence[Guarantee]) -> list[GridDemand]:
    """Each agent's demand for her guarantee."""
    return [agent.at_least(owed.value) for agent, owed in zip(instance.slots.agents, guarantees)]


def served_on_grid(instance: Instance, floors: Sequence[GridDemand]) -> Runs:
    """Pieces that meet the guarantees, which they must if every agent's own partition fits."""
    runs = serve_somehow(instance.slots, floors)
    if runs is None:
        raise InputError(
            "longest: it leaves some agent no partition of her own, and no piece for her fits "
            f"beside the others' shares; raise it, or use leximin with {option('fair', 'none')}"
        )
    return runs


def maximin_notes(allocation: Allocation, agents: int | None = None) -> list[str]:
    """Say which shares the guarantees are: those of so many `agents`, by default all there are."""
    n = len(allocation) if agents is None else agents
    kinds = {p.agent: guaranteed_share(allocation.shape, n, p.lowest) for p in allocation}
    distinct = set(kinds.values())
    if len(distinct) == 1:
        kind = distinct.pop()
        worst = "the worst" if kind.lowest == 1 else f"the {kind.lowest} worst"
        allowed = "separated, allowed" if allocation.setting.is_constrained else "separated"
        return [
            f"Each guarantee is the agent's {kind} maximin share: the most that she could be sure "
            f"of by cutting {kind.parts} {allowed} pieces and keeping {worst}."
        ]
    return [
        f"The guarantee of {agent} is the {kind} maximin share." for agent, kind in kinds.items()
    ]
