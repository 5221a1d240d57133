"""The best envy-free allocation, by branch-and-bound. No order need have one."""

from collections.abc import Hashable, Sequence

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
from exactcake.model.geometry import Partition, by_agent
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting
from exactcake.solvers.optimum import Solved
from exactcake.solvers.search.branch_and_bound import Found, maximise


def envy_free_total(
    agents: Sequence[Cumulative], setting: Setting, order: tuple[int, ...] | None, shared: bool
) -> Solved[Partition | None]:
    search = envy_free_search(agents, setting, order, [total_goal(len(agents), shared)])
    found, forest = _improve(search, None)
    return Solved(found and by_agent(found.owners, found.pieces), {search: forest})


def envy_free_leximin(
    agents: Sequence[Cumulative], setting: Setting, order: tuple[int, ...] | None
) -> Solved[Partition | None]:
    """Make the least value largest, then the sum of the two least, and so on."""
    sums: list[mpq] = []
    found = None
    forests: dict[Hashable, Forest] = {}
    for k in range(1, len(agents) + 1):
        if found is not None:
            values = sorted(agents[i].value(piece) for i, piece in zip(found.owners, found.pieces))
            found = found._replace(score=sum(values[:k], ZERO))
        search = envy_free_search(agents, setting, order, leximin_goals(len(agents), sums))
        found, forests[search] = _improve(search, found)
        if found is None:
            return Solved(None)
        sums.append(found.score)
    return Solved(found and by_agent(found.owners, found.pieces), forests)


def _improve(search: Search, known: Found | None) -> tuple[Found | None, Forest]:
    claim = SearchClaim(search, -ONE if known is None else known.score)
    found, forest = maximise(claim)
    if found is None and known is None:
        try:
            verify_forest(claim, forest)
        except Rejected as fault:
            raise CertificateError(f"the proof that there is none is wrong: {fault}") from None
    return found or known, forest
