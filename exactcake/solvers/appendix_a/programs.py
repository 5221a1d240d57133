"""The linear program LP_k of appendix A: the best k pieces whose ends lie in given segments.

Once the segments of its two ends are fixed, the value of a piece is linear in those ends. As in
the paper, segments are numbered from 1, so that segment j runs from breakpoint j - 1 to breakpoint
j. Variable q is the paper's x_q, and piece q is [x_(q-1) + s, x_q]. The last variable is c, the
value that every piece must have.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.rational import ONE, ZERO
from exactcake.solvers.lp.program import Program, Row, Variable


class Segments(NamedTuple):
    """The paper's l(k) and r(k): the segments in which piece k starts and ends."""

    left: int
    right: int


def linear_program(v: Cumulative, s: mpq, chosen: Sequence[Segments], t: mpq) -> Program:
    """Return LP_k(chosen, t), which maximises the least value of k pieces that end at `t`."""
    k = len(chosen)
    c = k + 1
    variables = [Variable("x0", v.start - s, v.start - s)]
    rows = []
    for q, (left, right) in enumerate(chosen, 1):
        # The bounds keep x_q in segment r(q), and x_q + s in segment l(q + 1).
        low = v.points[right - 1]
        high = v.points[right]
        if q < k:
            next_left = chosen[q].left
            low = max(low, v.points[next_left - 1] - s)
            high = min(high, v.points[next_left] - s)
        variables.append(Variable(f"x{q}", low, high))
        if left == right:  # Otherwise the segments keep the two ends in order.
            rows.append(Row({q - 1: ONE, q: -ONE}, -s, f"order{q}"))

        # Piece q is worth at least c. It starts at the level start_offset + start_density *
        # x_(q-1), and ends at the level end_offset + end_density * x_q.
        start_density = v.densities[left - 1]
        end_density = v.densities[right - 1]
        start_offset = v.levels[left] + (s - v.points[left]) * start_density
        end_offset = v.levels[right] - v.points[right] * end_density
        terms = {c: ONE, q - 1: start_density / v.total, q: -end_density / v.total}
        rows.append(Row(terms, (end_offset - start_offset) / v.total, f"value{q}"))
    variables.append(Variable("c", ZERO, ONE))
    rows.append(Row({k: ONE}, t, "end_at_most"))
    rows.append(Row({k: -ONE}, -t, "end_at_least"))
    return Program(f"LP_{k}", variables, rows, objective={c: ONE})
