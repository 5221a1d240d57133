"""Other ways to get a cake share: z3's exact optimiser, a float MILP and float bisection."""

from bisect import bisect_left, bisect_right
from itertools import pairwise
from typing import Any

import pulp
import z3
from gmpy2 import mpq

from benchmarks.greedy import Greedy


def by_z3(cake: Greedy, parts: int, s: mpq, time_limit: float) -> mpq | None:
    """Maximise the least value, as the definition says. Return None if time runs out."""
    share = z3.Real("share")
    optimiser = z3.Optimize()
    optimiser.set(timeout=int(1000 * time_limit))
    points = cake.points
    total = cake.levels[-1]

    def real(number: mpq) -> Any:
        return z3.RealVal(str(number))

    def left_of(x: Any, first: int = 0, last: int = len(cake.densities)) -> Any:
        """Write the value left of `x` as a binary search among these segments."""
        if last - first == 1:
            rise = real(cake.densities[first] / total) * (x - real(points[first]))
            return real(cake.levels[first] / total) + rise
        middle = (first + last) // 2
        return z3.If(x < real(points[middle]), left_of(x, first, middle), left_of(x, middle, last))

    cuts = [real(points[0] - s), *(z3.Real(f"x{j}") for j in range(1, parts)), real(points[-1])]
    for before, end in pairwise(cuts):
        start = before + real(s)
        optimiser.add(start <= end, left_of(end) - left_of(start) >= share)
    optimiser.maximize(share)
    if optimiser.check() != z3.sat:
        return None
    return mpq(optimiser.model()[share].as_string())


def by_milp(cake: Greedy, parts: int, s: mpq, time_limit: float) -> float | None:
    """Solve a MILP in HiGHS, with the incremental model of the value left of each endpoint.

    At the time limit, return the least value in the best partition found, or None.
    """
    length = cake.points[-1] - cake.points[0]
    total = cake.levels[-1]
    widths = [float((b - a) / length) for a, b in pairwise(cake.points)]
    values = [float((b - a) / total) for a, b in pairwise(cake.levels)]
    problem = pulp.LpProblem("share", pulp.LpMaximize)
    share = problem.add_variable("share", 0, 1)
    problem.setObjective(1 * share)

    def endpoint(name: str) -> tuple[Any, Any]:
        """Return a new point and the value left of it. Each segment fills before the next."""
        filled = [problem.add_variable(f"{name}_{j}", 0, 1) for j in range(len(widths))]
        for j, (this, following) in enumerate(pairwise(filled)):
            full = problem.add_variable(f"{name}_full_{j}", cat="Binary")
            problem.addConstraint(following <= full)
            problem.addConstraint(full <= this)
        return pulp.lpDot(widths, filled), pulp.lpDot(values, filled)

    passed: Any = 0
    for j in range(1, parts):
        end, reached = endpoint(f"end{j}")
        start, resumed = endpoint(f"start{j}")
        problem.addConstraint(start - end == float(s / length))
        problem.addConstraint(reached - passed >= share)
        passed = resumed
    problem.addConstraint(share + passed <= 1)
    problem.solve(pulp.HiGHS(msg=False, timeLimit=time_limit, gapRel=0, gapAbs=0))
    return float(share.value()) if problem.solverModel.getSolution().value_valid else None


class Bisection:
    """Bisect on the greedy pass in doubles. The float arrays are made outside the timed part."""

    def __init__(self, cake: Greedy) -> None:
        total = cake.levels[-1]
        self._xs = [float(x) for x in cake.points]
        self._ys = [float(level / total) for level in cake.levels]
        self._densities = [float(density / total) for density in cake.densities]

    def share(self, parts: int, s: float) -> float:
        """Halve the range of values until floats can halve it no further."""
        low = 0.0
        high = 1.0
        middle = 0.5
        while low < middle < high and high > 1e-30:
            if self._reaches(parts, s, middle):
                low = middle
            else:
                high = middle
            middle = (low + high) / 2
        return low

    def _reaches(self, parts: int, s: float, r: float) -> bool:
        xs = self._xs
        ys = self._ys
        densities = self._densities
        x = xs[0]
        for _ in range(parts):
            if x >= xs[-1]:
                return False
            i = bisect_right(xs, x) - 1
            y = ys[i] + (x - xs[i]) * densities[i] + r
            if y > 1:
                return False
            j = bisect_left(ys, y) - 1
            x = xs[j] + (y - ys[j]) / densities[j] + s
        return True
