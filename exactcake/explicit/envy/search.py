"""Run the two complete searches side by side, and take the first answer."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.explicit.deadline import Deadline
from exactcake.explicit.envy.boxes import exhaust
from exactcake.explicit.envy.cells import Cake
from exactcake.explicit.envy.simplicial import refine
from exactcake.model.geometry import Partition, Span, equal_lengths
from exactcake.model.valuation import Valuation

# Refinement nearly always wins. Near-ties stall it, and do not trouble the search of cells.
_HEAD_START, _PIVOTS_PER_BOX = 5_000, 8


def envy_free(valuations: Sequence[Valuation], s: mpq, span: Span, deadline: Deadline) -> Partition:
    """Return each agent's piece. Turns go by steps, not time, so the answer is reproducible."""
    n = len(valuations)
    if n == 1 or span[1] - span[0] == (n - 1) * s:
        return equal_lengths(span, n, s)
    pieces, step = None, 0

    def tick() -> None:
        deadline.tick(lambda: f"envy-free search: {step:,} steps")

    cake = Cake(valuations, s, span, tick)
    pivots, boxes = refine(cake), exhaust(cake)
    while pieces is None:
        step += 1
        tick()
        pieces = next(boxes if step > _HEAD_START and step % _PIVOTS_PER_BOX == 0 else pivots)
    return pieces
