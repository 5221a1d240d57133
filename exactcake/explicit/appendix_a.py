"""The maximin share by the linear programs of appendix A (Theorem 3.10).

Working from left to right, binary searches find the segments l(k) and r(k) in which piece k of
some maximin partition starts and ends. Each probe solves one program and asks Theorem 3.5
whether the rest of the cake can match its optimum. Segments are numbered from 1, as in the paper.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable

from gmpy2 import mpq

from exactcake.explicit.trace import Step, Trace
from exactcake.lp import simplex
from exactcake.lp.floating import Guesser, highs_basis
from exactcake.lp.program import Program, Row, Solution, Variable
from exactcake.model.errors import CertificateError
from exactcake.model.geometry import Piece, equal_lengths
from exactcake.model.rational import ONE, ZERO
from exactcake.model.valuation import Valuation
from exactcake.queries.cake import at_least, greater
from exactcake.queries.oracle import Agent

Intervals = list[tuple[int, int]]


def appendix_a(
    valuation: Valuation, parts: int, separation: mpq, guesser: Guesser = highs_basis
) -> Trace:
    """Return the share with its trace. The answer does not depend on `guesser` being right."""
    return _Search(valuation, parts, separation, guesser).run()


class _Search:
    def __init__(self, valuation: Valuation, parts: int, separation: mpq, guesser: Guesser) -> None:
        self.v, self.n, self.s, self.guesser = valuation, parts, separation, guesser
        self.p, self.d = valuation.breakpoints, len(valuation.densities)
        self.agent = Agent(valuation)
        self.intervals: Intervals = []
        self.steps: list[Step] = []

    def run(self) -> Trace:
        if not greater(self.agent, self.n, self.s, ZERO):
            return Trace(ZERO, equal_lengths(self.v.span, self.n, self.s), (), ())
        for k in range(1, self.n + 1):
            left = self.left_interval(k)
            self.intervals.append((left, self.right_interval(k, left)))
        program, solution = self.solve(self.intervals, self.p[-1])
        self.steps.append(Step("share", self.d, program, solution, None))
        if solution.point is None or solution.optimum is None:
            raise CertificateError("appendix A chose intervals that hold no partition")
        x = solution.point[:-1]
        pieces = tuple(Piece(a + self.s, b) for a, b in zip(x, x[1:]))
        return Trace(solution.optimum, pieces, tuple(self.intervals), tuple(self.steps))

    def left_interval(self, k: int) -> int:
        if k == 1:
            return 1
        p, s, previous = self.p, self.s, self.intervals[-1][1]

        def go_on(j: int) -> bool:
            program, solution = self.solve(self.intervals, p[j] - s)
            if solution.optimum is None:
                # The paper is silent here. Only an end right of I_r(k-1) means "too far".
                answer = p[j] - s <= p[previous]
            else:
                answer = self.rest_matches(p[j], self.n - k + 1, solution.optimum)
            self.steps.append(Step(f"l({k})", j, program, solution, answer))
            return answer

        first = max(previous, bisect_left(p, p[previous - 1] + s))
        return _first_no(min(first, self.d), min(bisect_right(p, p[previous] + s), self.d), go_on)

    def right_interval(self, k: int, left: int) -> int:
        if k == self.n:
            return self.d

        def go_on(j: int) -> bool:
            rest = self.p[j] + self.s
            if k == 1:
                answer = self.rest_matches(rest, self.n - 1, self.v.eval(self.p[0], self.p[j]))
                self.steps.append(Step("r(1)", j, None, None, answer))
                return answer
            program, solution = self.solve([*self.intervals, (left, j)], self.p[j])
            optimum = solution.optimum
            answer = optimum is None or self.rest_matches(rest, self.n - k, optimum)
            self.steps.append(Step(f"r({k})", j, program, solution, answer))
            return answer

        return _first_no(left, self.d, go_on)

    def rest_matches(self, start: mpq, parts: int, value: mpq) -> bool:
        """Theorem 3.5 on the cake right of `start`."""
        return bool(at_least(self.agent.within(start, self.p[-1]), parts, self.s, value))

    def solve(self, intervals: Intervals, t: mpq) -> tuple[Program, Solution]:
        program = linear_program(self.v, self.s, intervals, t)
        return program, simplex.solve(program, self.guesser(program))


def linear_program(v: Valuation, s: mpq, intervals: Intervals, t: mpq) -> Program:
    """LP_k(intervals, t), in the variables x0, ..., xk and c. Piece q is [x(q-1) + s, xq]."""
    p, k = v.breakpoints, len(intervals)
    c = k + 1
    variables = [Variable("x0", p[0] - s, p[0] - s)]
    rows: list[Row] = []
    for q, (left, right) in enumerate(intervals, 1):
        low, high = p[right - 1], p[right]
        if q < k:
            following = intervals[q][0]
            low, high = max(low, p[following - 1] - s), min(high, p[following] - s)
        variables.append(Variable(f"x{q}", low, high))
        if left == right:  # otherwise the intervals already keep the ends in order
            rows.append(Row({q - 1: ONE, q: -ONE}, -s, f"order{q}"))
        into, out = v.densities[left - 1], v.densities[right - 1]
        constant = (
            (p[left] - s) * into + v._levels[right - 1] - v._levels[left] - p[right - 1] * out
        )
        terms = {c: ONE, q - 1: into / v.total, q: -out / v.total}
        rows.append(Row(terms, constant / v.total, f"value{q}"))
    rows += Row({k: ONE}, t, "end_at_most"), Row({k: -ONE}, -t, "end_at_least")
    return Program(f"LP_{k}", [*variables, Variable("c", ZERO, ONE)], rows, {c: ONE})


def _first_no(first: int, last: int, go_on: Callable[[int], bool]) -> int:
    """Binary search for the first No; `last` is the answer if all before it say Yes."""
    return bisect_left(range(last), True, first, key=lambda j: not go_on(j))
