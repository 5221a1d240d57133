"""An exactly separated equitable allocation for a given order (Theorem 5.5).

The common value is the chain's max-min value. The greedy pass gives the earliest start of each
piece; going backward, each piece starts as early as that and its value allow.
"""

from collections.abc import Sequence

from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Piece
from exactcake.model.setting import Setting
from exactcake.solvers.chain.greedy import Chain
from exactcake.solvers.chain.max_min import max_min
from exactcake.solvers.optimum import Optimum


def equitable(agents: Sequence[Cumulative], cake: Setting) -> Optimum:
    """Return the common value, and pieces from left to right that are worth exactly that."""
    value, earliest = max_min(Chain.of(agents, cake))
    pieces = []
    end = cake.end
    for v, greedy in zip(reversed(agents), reversed(earliest)):
        start = v.point(v.level(end) - value * v.total)
        assert start is not None
        pieces.append(Piece(max(start, greedy.start), end))
        end = pieces[-1].start - cake.separation
    return Optimum(value, tuple(reversed(pieces)))
