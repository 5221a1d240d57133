"""The maximin guarantee that most rules give, and the notes that describe it."""

from collections.abc import Sequence

from exactcake.display.notation import first_few
from exactcake.model.closed import is_all_closed
from exactcake.model.demand import Demand
from exactcake.model.errors import InputError, option
from exactcake.model.geometry import Partition, Piece
from exactcake.model.progress import ticking
from exactcake.model.setting import ShareKind
from exactcake.results.allocation import Allocation
from exactcake.rules.rule import Guarantee
from exactcake.solvers.knife import serve_somehow
from exactcake.solvers.line.base import Line, Served
from exactcake.solvers.shares import solve_share

_MOST_NAMED = 6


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
        raise unmet_guarantees()
    return served


def unmet_guarantees() -> InputError:
    """The error for guarantees that cannot all be met, which takes unequal bounds on length."""
    return InputError(
        "the bounds on length leave some agent no partition of her own, and no piece for her fits "
        f"beside the others' shares; loosen them, or use leximin with {option('fair', 'none')}"
    )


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
    setting = allocation.setting
    n = len(allocation) if agents is None else agents
    names = [portion.agent for portion in allocation]
    listed = [setting.guaranteed_share(n, portion.lowest) for portion in allocation]
    if "entitlements" in allocation.details:
        listed = setting.entitled_shares(names, allocation.details["entitlements"])
    pinned = {pin.name for pin in setting.constraints.pin}
    kinds = {name: kind for name, kind in zip(names, listed) if name not in pinned}
    notes = ["A pinned agent's guarantee is the value of her pin."] if pinned else []
    if len(set(kinds.values())) != 1:
        for kind in dict.fromkeys(kinds.values()):
            owners = first_few([name for name in kinds if kinds[name] == kind], _MOST_NAMED)
            notes.append(f"The guarantee of {owners} is the {kind} maximin share.")
        return notes
    (kind,) = set(kinds.values())
    worst = "the worst" if kind.lowest == 1 else f"the {kind.lowest} worst"
    allowed = "separated, allowed" if setting.is_constrained else "separated"
    pieces = f"{kind.parts} {allowed} pieces{' away from the pins' if pinned else ''}"
    return [
        *notes,
        f"Each {'other ' if pinned else ''}guarantee is the agent's {kind} maximin share: the most "
        f"that she could be sure of by cutting {pieces} and keeping {worst}.",
    ]
