"""The exact l-out-of-k share of a cake or a pie (appendix D)."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.explicit.branching import maximise
from exactcake.explicit.deadline import Deadline
from exactcake.explicit.maxmin import Optimum
from exactcake.explicit.relaxation import Goal, Layout
from exactcake.model.geometry import Partition, Shape
from exactcake.model.rational import ONE, ZERO
from exactcake.model.valuation import Valuation


def lowest_share(
    v: Valuation, lowest: int, start_from: Partition, s: mpq, shape: Shape, deadline: Deadline
) -> Optimum:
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
        Layout([v] * parts, s, v.span, shape),
        Goal(score, parts + 1, objective, rows),
        Optimum(score([v._value(piece) for piece in start_from]), start_from),
        deadline,
        f"{lowest}-out-of-{parts} share",
    )
    return Optimum(value, tuple(sorted(pieces)))
