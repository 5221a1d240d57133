"""The maximin share by the linear programs of appendix A (Theorem 3.10).

Working from left to right, binary searches find the segments l(k) and r(k) in which piece k of
some maximin partition starts and ends. Each probe solves one program and asks Theorem 3.5
whether the rest of the cake can match its optimum. Segments are numbered from 1, as in the paper.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable

from gmpy2 import mpq

from exactcake.model.errors import CertificateError
from exactcake.model.geometry import Piece
from exactcake.model.progress import tick
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting
from exactcake.model.valuation import Valuation
from exactcake.queries.cake import at_least, greater
from exactcake.queries.oracle import Agent
from exactcake.solvers.appendix_a.programs import Segments, linear_program
from exactcake.solvers.appendix_a.trace import Step, Trace
from exactcake.solvers.lp import simplex
from exactcake.solvers.lp.floating import Guesser, highs_basis
from exactcake.solvers.lp.program import Program, Solution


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
        self.intervals: list[Segments] = []
        self.steps: list[Step] = []

    def run(self) -> Trace:
        if not greater(self.agent, self.n, self.s, ZERO):
            return Trace(ZERO, Setting(self.v.span, self.s).equal_lengths(self.n), (), ())
        for k in range(1, self.n + 1):
            left = self.left_interval(k)
            self.intervals.append(Segments(left, self.right_interval(k, left)))
        program, solution = self.solve(self.intervals, self.p[-1])
        self.steps.append(Step("share", self.d, program, solution, None))
        if solution.point is None or solution.optimum is None:
            raise CertificateError("appendix A chose intervals that hold no partition")
        *x, _ = solution.point
        chosen = tuple((left, right) for left, right in self.intervals)
        pieces = tuple(Piece(a + self.s, b) for a, b in zip(x, x[1:]))
        return Trace(solution.optimum, pieces, chosen, tuple(self.steps))

    def left_interval(self, k: int) -> int:
        if k == 1:
            return 1
        p, s, previous = self.p, self.s, self.intervals[-1].right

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
            program, solution = self.solve([*self.intervals, Segments(left, j)], self.p[j])
            optimum = solution.optimum
            answer = optimum is None or self.rest_matches(rest, self.n - k, optimum)
            self.steps.append(Step(f"r({k})", j, program, solution, answer))
            return answer

        return _first_no(left, self.d, go_on)

    def rest_matches(self, start: mpq, parts: int, value: mpq) -> bool:
        """Theorem 3.5 on the cake right of `start`."""
        return bool(at_least(self.agent.within(start, self.p[-1]), parts, self.s, value))

    def solve(self, intervals: list[Segments], t: mpq) -> tuple[Program, Solution]:
        tick(lambda: f"appendix A: piece {len(intervals)} of {self.n}")
        program = linear_program(self.v.cumulative, self.s, intervals, t)
        return program, simplex.solve(program, self.guesser(program))


def _first_no(first: int, last: int, go_on: Callable[[int], bool]) -> int:
    """Binary search for the first No; `last` is the answer if all before it say Yes."""
    return bisect_left(range(last), True, first, key=lambda j: not go_on(j))
