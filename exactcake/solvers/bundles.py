"""Meet demands, or find the best ratio, where an agent may have several pieces.

With one piece each, the line decides. Otherwise branch-and-bound does.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.certificates import Forest
from exactcake.checker.claims.searches import SearchClaim, bundle_search, demand_search
from exactcake.checker.proofs.pooling import ruled_out_from
from exactcake.model.closed import trimmed
from exactcake.model.demand import Demand
from exactcake.model.geometry import Partition, Piece
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting
from exactcake.solvers.knife import knife
from exactcake.solvers.line.base import Line
from exactcake.solvers.max_min import max_min
from exactcake.solvers.optimum import Solved
from exactcake.solvers.orders import serve
from exactcake.solvers.search.pooling import pooling_weights


class Bundles(NamedTuple):
    """Allowed pieces from left to right. Piece j is in the bundle numbered ``owners[j]``."""

    owners: tuple[int, ...]
    pieces: Partition

    @classmethod
    def of(cls, setting: Setting, owners: Iterable[int], pieces: Iterable[Piece]) -> "Bundles":
        """Trim closed time off the pieces, and sort them."""
        placed = sorted(zip((trimmed(setting, piece) for piece in pieces), owners))
        return cls(tuple(owner for _, owner in placed), tuple(piece for piece, _ in placed))


def meet_demands(line: Line, values: Sequence[mpq], most_pieces: int) -> Solved[Bundles | None]:
    """Give each agent her value in at most `most_pieces` pieces; None if that cannot be done.

    The knife often succeeds, and pooling often shows that one piece each cannot. Only if neither
    does are all the orders tried, and only if they fail are there more pieces.
    """
    if max(values) > 1:
        return Solved(None)
    demands = [Demand(i, value) for i, value in enumerate(values)]
    search = demand_search(line.agents, line.setting, most_pieces, values)
    claim = SearchClaim(search, ZERO, strict=True)
    served = knife(line, demands)
    if served is None:
        forest = Forest({}, pooling_weights(search))
        if ruled_out_from(claim, forest.weights) != len(demands):
            served = serve(line, demands)
    if served is not None:
        return Solved(Bundles.of(line.setting, range(len(values)), line.tidied(demands, served)))
    if most_pieces > 1:
        from exactcake.solvers.search.branch_and_bound import refute

        found, forest = refute(claim)
        if found is not None:
            return Solved(Bundles.of(line.setting, found.owners, found.pieces))
    return Solved(None, {search: forest})


def best_bundles(
    line: Line, agents: Sequence[int], weights: Sequence[mpq], most_pieces: int
) -> Solved[Bundles | None]:
    """Return the bundles with the best least ratio of value to weight; None if none fit.

    Bundle b is valued by the agent ``agents[b]``, and has from 1 to `most_pieces` pieces.
    """
    certificates: dict[Hashable, Forest] = {}
    if most_pieces > 1:
        from exactcake.solvers.search.branch_and_bound import maximise

        valuations = [line.agents[agent] for agent in agents]
        search = bundle_search(valuations, line.setting, most_pieces, [ZERO] * len(agents), weights)
        found, certificates[search] = maximise(SearchClaim(search, ZERO))
        if found is not None:
            return Solved(Bundles.of(line.setting, found.owners, found.pieces), certificates)
    # If more pieces reach no more than 0, then one piece each is as good.
    floors = list(map(Demand, agents))
    best = max_min(line, floors, weights)
    if best is None:
        return Solved(None)
    pieces = line.tidied(floors, line.with_rest(floors, best.served))
    return Solved(Bundles.of(line.setting, range(len(agents)), pieces), certificates)
