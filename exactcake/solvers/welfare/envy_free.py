"""The best envy-free allocation, by branch-and-bound.

Envy-freeness is a set of linear conditions on the agents' values for the pieces, and so are the
goals here. A fixed order may have no envy-free allocation at all.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace

from gmpy2 import mpq

from exactcake.checker.certificates import Forest
from exactcake.checker.claims.searches import (
    Search,
    SearchClaim,
    envy_free_search,
    leximin_goals,
    total_goal,
)
from exactcake.checker.proofs.trees import verify_forest
from exactcake.checker.report import Rejected
from exactcake.model.cumulative import Cumulative
from exactcake.model.errors import CertificateError
from exactcake.model.geometry import Partition, Piece, by_agent
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Constraints, Setting
from exactcake.solvers.optimum import Solved
from exactcake.solvers.search.branch_and_bound import Found, maximise, refute


def envy_free_total(
    agents: Sequence[Cumulative], setting: Setting, order: tuple[int, ...] | None, shared: bool
) -> Solved[Partition | None]:
    """Return each agent's piece in the envy-free allocation with the highest total, if any exists.

    A piece adds its owner's value to the total; or, if `shared`, everyone's value for it.
    """
    search = envy_free_search(agents, setting, order, [total_goal(len(agents), shared)])
    best, forest = _best_of_all(search)
    pieces = None if best is None else by_agent(best.owners, best.pieces)
    return Solved(pieces, {search: forest})


def envy_free_leximin(
    agents: Sequence[Cumulative], setting: Setting, order: tuple[int, ...] | None
) -> Solved[Partition | None]:
    """Return each agent's piece in the leximin envy-free allocation, if any is envy-free.

    The least value is made largest. With that kept, so is the sum of the two least, and so on.
    """
    n = len(agents)
    search = envy_free_search(agents, setting, order, leximin_goals(n, []))
    best, forest = _best_of_all(search)
    if best is None:
        return Solved(None)
    forests: dict[Hashable, Forest] = {search: forest}
    settled_sums: list[mpq] = []
    for k in range(2, n + 1):
        settled_sums.append(best.score)
        search = envy_free_search(agents, setting, order, leximin_goals(n, settled_sums))
        # The best allocation so far keeps all the settled sums, so it is the one to beat.
        best = best._replace(score=_sum_of_least(agents, best, k))
        better, forest = maximise(SearchClaim(search, best.score))
        forests[search] = forest
        if better is not None:
            best = better
    return Solved(by_agent(best.owners, best.pieces), forests)


def envy_free_in_open_time(
    agents: Sequence[Cumulative], setting: Setting, opening: mpq | None
) -> Partition | None:
    """Return each agent's piece in an envy-free allocation of allowed pieces, if there is one.

    Theorem 5.4 does not promise one, since it may put a piece wholly in closed time. On a pie, a
    piece starts at the `opening`, if that is given.
    """
    if opening is not None:
        # The pie is turned so that it starts with the separator before the opening.
        start = setting.turned(opening - setting.separation)
        turned = setting._replace(span=(start, start + setting.length))
        closed = turned.arrange(Piece(*stretch) for stretch in setting.constraints.closed)
        setting = turned._replace(constraints=Constraints(closed=closed))
        agents = [v.from_start(start) for v in agents]
    search = envy_free_search(agents, setting, None, [total_goal(len(agents), shared=False)])
    found, _ = _best_of_all(replace(search, is_opened=opening is not None), refute)
    return None if found is None else by_agent(found.owners, found.pieces)


def _best_of_all(
    search: Search, solve: Callable[[SearchClaim], tuple[Found | None, Forest]] = maximise
) -> tuple[Found | None, Forest]:
    """Return the best allocation of a search, or None if it has none, with the proof."""
    # No score is negative, so any allocation at all refutes this claim.
    claim = SearchClaim(search, -ONE)
    best, forest = solve(claim)
    if best is None:
        # There will be no result for the checker to see, so the proof is verified here.
        try:
            verify_forest(claim, forest)
        except Rejected as fault:
            raise CertificateError(f"the proof that there is none is wrong: {fault}") from None
    return best, forest


def _sum_of_least(agents: Sequence[Cumulative], found: Found, k: int) -> mpq:
    """Add up the k least of the values that the agents have for their own pieces."""
    values = sorted(agents[i].value(piece) for i, piece in zip(found.owners, found.pieces))
    return sum(values[:k], ZERO)
