"""An exactly separated equitable allocation for a given order (Theorem 5.5).

Of two exactly separated partitions, each has a piece that contains its counterpart in the other
(Lemma 5.6). So an order has only one common value, which is the best target of its chain.

The greedy pass for that target may leave cake over, where worthless stretches give a choice of
cuts. So the pieces are placed backward from the cake's end. Each starts as early as its value
allows, but no earlier than in the greedy pass, which leaves enough for the agents before it.
"""

from collections.abc import Sequence

from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Piece
from exactcake.model.setting import Setting
from exactcake.solvers.chain.greedy import Chain
from exactcake.solvers.chain.max_min import max_min
from exactcake.solvers.optimum import Optimum


def equitable(agents: Sequence[Cumulative], cake: Setting) -> Optimum:
    """Return the common value, and pieces from left to right that have exactly that value.

    >>> from exactcake import Instance
    >>> instance = Instance([[1, 1, 1], [0, 1, 2]], separation=1)
    >>> value, pieces = equitable(instance.cumulatives, instance.setting)
    >>> print(value, *(f"[{start}, {end}]" for start, end in pieces))
    4/9 [0, 4/3] [7/3, 3]
    """
    value, greedy_pieces = max_min(Chain.of(agents, cake))
    pieces = []
    end = cake.end
    for v, greedy_piece in zip(reversed(agents), reversed(greedy_pieces)):
        leftmost = v.point(v.level(end) - value * v.total)
        assert leftmost is not None
        start = max(leftmost, greedy_piece.start)
        pieces.append(Piece(start, end))
        end = start - cake.separation
    return Optimum(value, tuple(reversed(pieces)))
