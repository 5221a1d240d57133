"""The exact l-out-of-k share of a cake or a pie (appendix D)."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.explicit.optimum import Optimum
from exactcake.explicit.search.branch_and_bound import maximise
from exactcake.explicit.search.relaxation import Goal, Layout
from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Partition
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting


def lowest_share(v: Cumulative, setting: Setting, lowest: int, start_from: Partition) -> Optimum:
    """Improve on a partition until the sum of its `lowest` worst pieces is the largest possible.

    That sum is the largest ``lowest * t - sum(u)`` with each u at least 0 and at least t less
    its piece's value.
    """
    parts = len(start_from)

    def score(values: Sequence[mpq]) -> mpq:
        return sum(sorted(values)[:lowest], ZERO)

    t = parts
    objective = {t: mpq(lowest)} | dict.fromkeys(range(parts), -ONE)
    rows = [({j: -ONE}, {t: ONE, j: -ONE}, ZERO) for j in range(parts)]
    value, pieces = maximise(
        Layout([v] * parts, setting),
        Goal(score, parts + 1, objective, rows),
        Optimum(score([v.value(piece) for piece in start_from]), start_from),
        f"{lowest}-out-of-{parts} share",
    )
    return Optimum(value, tuple(sorted(pieces)))
