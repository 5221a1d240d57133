"""The linear program LP_k of appendix A: the best k pieces whose ends lie in given segments."""

from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.rational import ONE, ZERO
from exactcake.solvers.lp.program import Program, Row, Variable


class Segments(NamedTuple):
    """The paper's l(k) and r(k): the segments, from 1, in which piece k starts and ends."""

    left: int
    right: int


def linear_program(v: Cumulative, s: mpq, chosen: Sequence[Segments], t: mpq) -> Program:
    """LP_k(chosen, t), in the variables x0, ..., xk and c. Piece q is [x(q-1) + s, xq]."""
    p, k = v.points, len(chosen)
    c = k + 1
    variables = [Variable("x0", p[0] - s, p[0] - s)]
    rows: list[Row] = []
    for q, (left, right) in enumerate(chosen, 1):
        low, high = p[right - 1], p[right]
        if q < k:
            following = chosen[q].left
            low, high = max(low, p[following - 1] - s), min(high, p[following] - s)
        variables.append(Variable(f"x{q}", low, high))
        if left == right:  # otherwise the segments already keep the ends in order
            rows.append(Row({q - 1: ONE, q: -ONE}, -s, f"order{q}"))
        into, out = v.densities[left - 1], v.densities[right - 1]
        constant = (p[left] - s) * into + v.levels[right - 1] - v.levels[left] - p[right - 1] * out
        terms = {c: ONE, q - 1: into / v.total, q: -out / v.total}
        rows.append(Row(terms, constant / v.total, f"value{q}"))
    rows += Row({k: ONE}, t, "end_at_most"), Row({k: -ONE}, -t, "end_at_least")
    return Program(f"LP_{k}", [*variables, Variable("c", ZERO, ONE)], rows, {c: ONE})
