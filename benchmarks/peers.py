"""Other ways to get a cake share: z3's exact optimiser, a float MILP and float bisection."""

from bisect import bisect_left, bisect_right
from itertools import pairwise
from typing import Any

import pulp
import z3
from gmpy2 import mpq

from benchmarks.floor import Floor


def by_z3(cake: Floor, parts: int, s: mpq, time_limit: float) -> mpq | None:
    """Maximise the least value, as the definition says. None if time runs out."""
    optimiser, share = z3.Optimize(), z3.Real("share")
    optimiser.set(timeout=int(1000 * time_limit))
    points, total = cake.points, cake.levels[-1]

    def real(number: mpq) -> Any:
        return z3.RealVal(str(number))

    def level(x: Any, first: int = 0, last: int = len(cake.densities)) -> Any:
        if last - first == 1:
            rise = real(cake.densities[first] / total) * (x - real(points[first]))
            return real(cake.levels[first] / total) + rise
        middle = (first + last) // 2
        return z3.If(x < real(points[middle]), level(x, first, middle), level(x, middle, last))

    cuts = [real(points[0] - s), *(z3.Real(f"x{j}") for j in range(1, parts)), real(points[-1])]
    for before, end in pairwise(cuts):
        optimiser.add(before + real(s) <= end, level(end) - level(before + real(s)) >= share)
    optimiser.maximize(share)
    return mpq(optimiser.model()[share].as_string()) if optimiser.check() == z3.sat else None


def by_milp(cake: Floor, parts: int, s: mpq, time_limit: float) -> float | None:
    """The incremental model of a piecewise linear function, for each endpoint, through HiGHS.

    At the time limit it gives the best partition found, or None.
    """
    length, total = cake.points[-1] - cake.points[0], cake.levels[-1]
    widths = [float((b - a) / length) for a, b in pairwise(cake.points)]
    worths = [float((b - a) / total) for a, b in pairwise(cake.levels)]
    problem = pulp.LpProblem("share", pulp.LpMaximize)
    share = problem.add_variable("share", 0, 1)
    problem.setObjective(1 * share)

    def endpoint(name: str) -> tuple[Any, Any]:
        filled = [problem.add_variable(f"{name}_{j}", 0, 1) for j in range(len(widths))]
        for j, (this, following) in enumerate(pairwise(filled)):
            full = problem.add_variable(f"{name}_full_{j}", cat="Binary")
            problem.addConstraint(following <= full)
            problem.addConstraint(full <= this)
        return pulp.lpDot(widths, filled), pulp.lpDot(worths, filled)

    level: Any = 0
    for j in range(1, parts):
        (end, reached), (start, resumed) = endpoint(f"end{j}"), endpoint(f"start{j}")
        problem.addConstraint(start - end == float(s / length))
        problem.addConstraint(reached - level >= share)
        level = resumed
    problem.addConstraint(share + level <= 1)
    problem.solve(pulp.HiGHS(msg=False, timeLimit=time_limit, gapRel=0, gapAbs=0))
    return float(share.value()) if problem.solverModel.getSolution().value_valid else None


class Bisection:
    """Bisect on the greedy pass in doubles. The float arrays are made outside the timed part."""

    def __init__(self, cake: Floor) -> None:
        total = cake.levels[-1]
        self._xs, self._ys = list(map(float, cake.points)), [float(y / total) for y in cake.levels]
        self._densities = [float(density / total) for density in cake.densities]

    def share(self, parts: int, s: float) -> float:
        low, high = 0.0, 1.0
        while low < (middle := (low + high) / 2) < high and high > 1e-30:
            low, high = (middle, high) if self._reaches(parts, s, middle) else (low, middle)
        return low

    def _reaches(self, parts: int, s: float, r: float) -> bool:
        xs, ys, densities = self._xs, self._ys, self._densities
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
