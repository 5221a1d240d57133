"""The maximin guarantee that most rules give, and the notes that describe it."""

from collections.abc import Sequence

from exactcake.model.closed import is_all_closed
from exactcake.model.demand import Demand
from exactcake.model.errors import InputError, option
from exactcake.model.geometry import Partition, Piece
from exactcake.model.progress import ticking
from exactcake.model.setting import ShareKind, guaranteed_share
from exactcake.results.allocation import Allocation
from exactcake.rules.rule import Guarantee
from exactcake.solvers.knife import serve_somehow
from exactcake.solvers.line.base import Line, Served
from exactcake.solvers.shares import solve_share


def maximin_guarantees(line: Line, kinds: Sequence[ShareKind] = ()) -> list[Guarantee]:
    """Each agent's share of her kind; by default, the one that Theorems 3.1 and 4.1 promise.

    A share whose pieces do not fit is 0. A witness comes with those that the checker cannot
    reach by a greedy pass.
    """
    n = len(line.agents)
    kinds = kinds or [line.setting.guaranteed_share(n)] * n
    guarantees = []
    for agent, kind in ticking(enumerate(kinds), "the agents' shares"):
        if kind.lowest == 1:
            value, witness = line.guarantee(agent, kind.parts)
            guarantees.append(Guarantee(value, witness=witness))
        else:
            share, certificates = solve_share(line, agent, kind)
            guarantees.append(Guarantee(share.value, kind.lowest, share.partition, certificates))
    return guarantees


def floors_of(guarantees: Sequence[Guarantee]) -> list[Demand]:
    """Each agent's demand for her guarantee."""
    return [Demand(agent, guarantee.value) for agent, guarantee in enumerate(guarantees)]


def serve_floors(line: Line, floors: Sequence[Demand]) -> Served:
    """Meet the guarantees, as the knife does if every agent's own partition fits."""
    served = serve_somehow(line, floors)
    if served is None:
        raise InputError(
            "longest: it leaves some agent no partition of her own, and no piece for her fits "
            f"beside the others' shares; raise it, or use leximin with {option('fair', 'none')}"
        )
    return served


def knife_pieces(line: Line, guarantees: Sequence[Guarantee]) -> Partition:
    """The moving knife's pieces. On a cake, the last to be served takes all that is left."""
    floors = floors_of(guarantees)
    served = serve_floors(line, floors)
    return line.pieces(floors, served if line.setting.is_pie else line.with_rest(floors, served))


def allowed_or_knife(
    line: Line, pieces: Sequence[Piece], guarantees: Sequence[Guarantee]
) -> Sequence[Piece]:
    """A protocol knows no closed time. If it leaves a piece there, the knife serves instead."""
    if any(is_all_closed(line.setting, piece) for piece in pieces):
        return knife_pieces(line, guarantees)
    return pieces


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
