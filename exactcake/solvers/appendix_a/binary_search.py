"""The maximin share by the linear programs of appendix A (Theorem 3.10).

Working from left to right, binary searches find the segments l(k) and r(k) in which piece k of
some maximin partition starts and ends. With all of them known, one last program gives the share.

Each probe puts that endpoint on a breakpoint, and solves a program for the pieces to its left.
It then asks Theorem 3.5 whether the pieces to its right can match their value. If they can, the
right has cake to spare, and the search goes on that way. Segments are numbered from 1, and `p` is
the list of breakpoints, as in the paper. docs/departures.rst says how gaps in the text are filled.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from itertools import pairwise

from gmpy2 import mpq

from exactcake.model.errors import CertificateError
from exactcake.model.geometry import Piece
from exactcake.model.progress import tick
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting
from exactcake.model.valuation import Valuation
from exactcake.queries.cake_decisions import at_least, greater
from exactcake.queries.oracle import Agent
from exactcake.solvers.appendix_a.programs import Segments, linear_program
from exactcake.solvers.appendix_a.trace import Step, Trace
from exactcake.solvers.lp import simplex
from exactcake.solvers.lp.floating import Guesser, highs_basis
from exactcake.solvers.lp.program import Program, Solution


def appendix_a(
    valuation: Valuation, parts: int, separation: mpq, guesser: Guesser = highs_basis
) -> Trace:
    """Return the 1-out-of-`parts` share of a cake, with a partition and every step taken.

    `guesser` suggests a basis for each program. The answer does not depend on its being right.

    >>> trace = appendix_a(Valuation.from_values([2, 1, 1]), 2, mpq(1))
    >>> trace.value, trace.intervals
    (mpq(1,3), ((1, 1), (2, 3)))
    """
    return _SegmentSearch(valuation, parts, separation, guesser).run()


class _SegmentSearch:
    """One run of appendix A, with the segments `chosen` and the `steps` taken so far."""

    def __init__(self, valuation: Valuation, parts: int, separation: mpq, guesser: Guesser) -> None:
        self.v = valuation
        self.n = parts
        self.s = separation
        self.p = valuation.breakpoints
        self.last_segment = len(valuation.densities)
        self.guesser = guesser
        self.agent = Agent(valuation)
        self.chosen: list[Segments] = []
        self.steps: list[Step] = []

    def run(self) -> Trace:
        """Choose the segments of each piece in turn, and solve the program that they give."""
        share_is_positive = greater(self.agent, self.n, self.s, ZERO)
        if not share_is_positive:
            pieces = Setting(self.v.span, self.s).equal_lengths(self.n)
            return Trace(ZERO, pieces, intervals=(), steps=())
        for k in range(1, self.n + 1):
            left = self._left_segment(k)
            right = self._right_segment(k, left)
            self.chosen.append(Segments(left, right))
        return self._solve_for_the_share()

    def _solve_for_the_share(self) -> Trace:
        program, solution = self._solve(self.chosen, self.p[-1])
        self.steps.append(Step("share", self.last_segment, program, solution, None))
        if solution.point is None or solution.optimum is None:
            raise CertificateError("appendix A chose intervals that hold no partition")
        cuts = solution.point[:-1]  # The last variable is the share.
        pieces = tuple(Piece(x + self.s, y) for x, y in pairwise(cuts))
        intervals = tuple((left, right) for left, right in self.chosen)
        return Trace(solution.optimum, pieces, intervals, tuple(self.steps))

    def _left_segment(self, k: int) -> int:
        """Return l(k), which is among the segments that r(k - 1) meets when it is moved by s."""
        if k == 1:
            return 1
        p = self.p
        previous = self.chosen[-1].right
        first = max(previous, bisect_left(p, p[previous - 1] + self.s))
        last = bisect_right(p, p[previous] + self.s)
        first = min(first, self.last_segment)
        last = min(last, self.last_segment)
        return _first_no(first, last, lambda j: self._starts_further_right(k, j))

    def _right_segment(self, k: int, left: int) -> int:
        """Return r(k), given that l(k) is `left`."""
        if k == self.n:
            return self.last_segment
        if k == 1:
            return _first_no(left, self.last_segment, self._first_ends_further_right)
        return _first_no(left, self.last_segment, lambda j: self._ends_further_right(k, left, j))

    def _starts_further_right(self, k: int, j: int) -> bool:
        """Probe for l(k), by letting piece k start at breakpoint j."""
        start = self.p[j]
        previous_end = start - self.s
        program, solution = self._solve(self.chosen, previous_end)
        if solution.optimum is None:
            # The paper is silent here. Only an end right of segment r(k - 1) means "too far".
            answer = previous_end <= self.p[self.chosen[-1].right]
        else:
            answer = self._rest_matches(start, self.n - k + 1, solution.optimum)
        self.steps.append(Step(f"l({k})", j, program, solution, answer))
        return answer

    def _first_ends_further_right(self, j: int) -> bool:
        """Probe for r(1), by letting the first piece end at breakpoint j. It needs no program."""
        end = self.p[j]
        value = self.v.eval(self.p[0], end)
        answer = self._rest_matches(end + self.s, self.n - 1, value)
        self.steps.append(Step("r(1)", j, None, None, answer))
        return answer

    def _ends_further_right(self, k: int, left: int, j: int) -> bool:
        """Probe for r(k), by letting piece k end at breakpoint j."""
        end = self.p[j]
        program, solution = self._solve([*self.chosen, Segments(left, j)], end)
        if solution.optimum is None:
            answer = True  # The first k pieces do not even fit yet.
        else:
            answer = self._rest_matches(end + self.s, self.n - k, solution.optimum)
        self.steps.append(Step(f"r({k})", j, program, solution, answer))
        return answer

    def _rest_matches(self, start: mpq, parts: int, value: mpq) -> bool:
        """Say whether so many pieces of this value fit right of `start` (Theorem 3.5)."""
        rest = self.agent.within(start, self.p[-1])
        return bool(at_least(rest, parts, self.s, value))

    def _solve(self, chosen: list[Segments], t: mpq) -> tuple[Program, Solution]:
        """Return LP_k(chosen, t) with its exact solution."""
        tick(lambda: f"appendix A: piece {len(chosen)} of {self.n}")
        program = linear_program(self.v.cumulative, self.s, chosen, t)
        solution = simplex.solve(program, self.guesser(program))
        return program, solution


def _first_no(first: int, last: int, probe: Callable[[int], bool]) -> int:
    """Bisect for the first segment whose probe says no. It is `last` if all before it say yes."""
    return bisect_left(range(last), True, lo=first, key=lambda j: not probe(j))
