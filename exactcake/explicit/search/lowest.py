"""The exact l-out-of-k share of a cake or a pie (appendix D), by branch-and-bound."""

from exactcake.explicit.optimum import Optimum
from exactcake.explicit.proving import keep
from exactcake.explicit.search.branch_and_bound import maximise
from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Partition
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting, ShareKind
from exactcake.proofs.searches import SearchClaim, share_search


def lowest_share(
    v: Cumulative, setting: Setting, kind: ShareKind, start_from: Partition
) -> Optimum:
    """Improve on a partition until the sum of its worst pieces is the largest possible."""
    known = sum(sorted(map(v.value, start_from))[: kind.lowest], ZERO)
    search = share_search(v, setting, kind)
    found, forest = maximise(SearchClaim(search, known))
    keep(search, forest)
    if found is None:
        return Optimum(known, setting.arrange(start_from))
    return Optimum(found.score, setting.arrange(found.pieces))
