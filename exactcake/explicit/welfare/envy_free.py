"""The best envy-free allocation, by branch-and-bound. No order need have one."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.checker.trees import forest_fault
from exactcake.explicit.proving import keep
from exactcake.explicit.search.branch_and_bound import Found, maximise
from exactcake.model.cumulative import Cumulative
from exactcake.model.errors import CertificateError
from exactcake.model.geometry import Partition, by_agent
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting
from exactcake.proofs.searches import (
    Search,
    SearchClaim,
    envy_free_search,
    leximin_goals,
    total_goal,
)


def envy_free_total(
    agents: Sequence[Cumulative], setting: Setting, order: tuple[int, ...] | None, shared: bool
) -> Partition | None:
    search = envy_free_search(agents, setting, order, [total_goal(len(agents), shared)])
    found = _improve(search, None)
    return found and by_agent(found.owners, found.pieces)


def envy_free_leximin(
    agents: Sequence[Cumulative], setting: Setting, order: tuple[int, ...] | None
) -> Partition | None:
    """Make the least value largest, then the sum of the two least, and so on."""
    sums: list[mpq] = []
    found = None
    for k in range(1, len(agents) + 1):
        if found is not None:
            values = sorted(agents[i].value(piece) for i, piece in zip(found.owners, found.pieces))
            found = found._replace(score=sum(values[:k], ZERO))
        search = envy_free_search(agents, setting, order, leximin_goals(len(agents), sums))
        if (found := _improve(search, found)) is None:
            return None
        sums.append(found.score)
    return found and by_agent(found.owners, found.pieces)


def _improve(search: Search, known: Found | None) -> Found | None:
    claim = SearchClaim(search, -ONE if known is None else known.score)
    found, forest = maximise(claim)
    keep(search, forest)
    if found is None and known is None and (fault := forest_fault(claim, forest)):
        raise CertificateError(f"the proof that there is no such allocation is wrong: {fault}")
    return found or known
