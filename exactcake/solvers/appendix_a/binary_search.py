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
from functools import partial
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
    if not greater(Agent(valuation), parts, separation, ZERO):
        pieces = Setting(valuation.span, separation).equal_lengths(parts)
        return Trace(ZERO, pieces, intervals=(), steps=())
    p = valuation.breakpoints
    last_segment = len(valuation.densities)
    probes = _Probes(valuation, parts, separation, guesser)
    chosen = probes.chosen
    for k in range(1, parts + 1):
        left = 1
        if k > 1:  # Then l(k) is among the segments that r(k - 1) meets when it is moved by s.
            previous = chosen[-1].right
            first = max(previous, bisect_left(p, p[previous - 1] + separation))
            last = min(bisect_right(p, p[previous] + separation), last_segment)
            left = _first_no(min(first, last_segment), last, partial(probes.starts_after, k))
        right = last_segment
        if k < parts:
            right = _first_no(left, last_segment, partial(probes.ends_after, k, left))
        chosen.append(Segments(left, right))

    program, solution = probes.solve(chosen, p[-1])
    if solution.point is None or solution.optimum is None:
        raise CertificateError("appendix A chose intervals that hold no partition")
    cuts = solution.point[:-1]  # The last variable is the share.
    pieces = tuple(Piece(x + separation, y) for x, y in pairwise(cuts))
    intervals = tuple((left, right) for left, right in chosen)
    steps = (*probes.steps, Step("share", last_segment, program, solution, None))
    return Trace(solution.optimum, pieces, intervals, steps)


class _Probes:
    """The questions of the binary searches, given the segments `chosen`. Each is kept as a step."""

    def __init__(self, valuation: Valuation, parts: int, separation: mpq, guesser: Guesser) -> None:
        self.v = valuation
        self.n = parts
        self.s = separation
        self.p = valuation.breakpoints
        self.guesser = guesser
        self.chosen: list[Segments] = []
        self.steps: list[Step] = []

    def starts_after(self, k: int, j: int) -> bool:
        """Probe for l(k), by letting piece k start at breakpoint j."""
        start = self.p[j]
        previous_end = start - self.s
        program, solution = self.solve(self.chosen, previous_end)
        if solution.optimum is None:
            # The paper is silent here. Only an end right of segment r(k - 1) means "too far".
            answer = previous_end <= self.p[self.chosen[-1].right]
        else:
            answer = self._rest_matches(start, self.n - k + 1, solution.optimum)
        self.steps.append(Step(f"l({k})", j, program, solution, answer))
        return answer

    def ends_after(self, k: int, left: int, j: int) -> bool:
        """Probe for r(k), by letting piece k end at breakpoint j. The first needs no program."""
        end = self.p[j]
        program = solution = None
        if k > 1:
            program, solution = self.solve([*self.chosen, Segments(left, j)], end)
        value = self.v.eval(self.p[0], end) if solution is None else solution.optimum
        # With no value, the first k pieces do not even fit yet.
        answer = value is None or self._rest_matches(end + self.s, self.n - k, value)
        self.steps.append(Step(f"r({k})", j, program, solution, answer))
        return answer

    def _rest_matches(self, start: mpq, parts: int, value: mpq) -> bool:
        """Say whether so many pieces of this value fit right of `start` (Theorem 3.5)."""
        rest = Agent(self.v).within(start, self.p[-1])
        return bool(at_least(rest, parts, self.s, value))

    def solve(self, chosen: list[Segments], t: mpq) -> tuple[Program, Solution]:
        """Return LP_k(chosen, t) with its exact solution."""
        tick(lambda: f"appendix A: piece {len(chosen)} of {self.n}")
        program = linear_program(self.v.cumulative, self.s, chosen, t)
        return program, simplex.solve(program, self.guesser(program))


def _first_no(first: int, last: int, probe: Callable[[int], bool]) -> int:
    """Bisect for the first segment whose probe says no. It is `last` if all before it say yes."""
    return bisect_left(range(last), True, lo=first, key=lambda j: not probe(j))
