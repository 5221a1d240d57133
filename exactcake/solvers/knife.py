"""The moving knife of Theorems 3.1 and 4.1, for valuations that are known in full.

It gives the same pieces as `exactcake.queries.knife`. The knife's place becomes a very long
fraction, so the agents first mark from a short one just left of it. That can only move a mark
left, so only those who could still be leftmost have to mark exactly.
"""

from collections import Counter
from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.checker.lemmas.turns import Turns
from exactcake.model.cumulative import Cumulative
from exactcake.model.errors import CertificateError
from exactcake.model.geometry import Partition, Piece
from exactcake.model.progress import tick
from exactcake.model.setting import Setting

_BITS = (30, 240)


def knife(agents: Sequence[Cumulative], shares: Sequence[mpq], setting: Setting) -> Partition:
    """Return each agent's piece. The shares must be ones that the theorems guarantee."""
    (x, end), s = setting.cut_open().span, setting.separation
    worths = [share * v.total for v, share in zip(agents, shares)]
    # Of agents who always mark alike, only the one listed first need mark.
    holders = Counter(shares)
    kinds = [(v.signature, r) if holders[r] > 1 else r for v, r in zip(agents, shares)]
    after = Turns.any_order(kinds).after
    twin = {before: i for i, before in enumerate(after)}
    waiting, pieces = [i for i, before in enumerate(after) if before is None], dict[int, Piece]()

    def mark(i: int, start: mpq) -> mpq:
        v = agents[i]
        y = v.point(v.level(start) + worths[i]) if worths[i] else start
        if y is None:
            raise CertificateError("the knife ran out of cake")
        return y

    while waiting:
        tick(lambda: f"the knife: {len(pieces):,} of {len(agents):,} agents served")
        rivals = waiting
        for bits in _BITS:
            if len(rivals) > 2:
                grain = setting.length / 2**bits
                rough = setting.start + grain * ((x - setting.start) // grain)
                bounds = [mark(i, rough) for i in rivals]
                best = mark(rivals[bounds.index(min(bounds))], x)
                ceiling = grain * (best // grain + 1)
                rivals = [i for i, bound in zip(rivals, bounds) if bound <= ceiling]
        y, winner = min((mark(i, x), i) for i in rivals)
        is_last = len(pieces) == len(agents) - 1
        pieces[winner], x = Piece(x, end if is_last and not setting.is_pie else y), y + s
        waiting.remove(winner)
        if winner in twin:
            waiting.append(twin[winner])
    return tuple(pieces[i] for i in range(len(agents)))
