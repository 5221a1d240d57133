"""The exact dual simplex method, started from any guess.

A basis is one tight constraint for each variable. All variables are bounded, so the corner of
their box that is best for the objective is always a dual feasible basis to fall back on.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.model.errors import CertificateError
from exactcake.model.progress import Status, tick
from exactcake.model.rational import ONE
from exactcake.solvers.lp.elimination import Factors, SingularError
from exactcake.solvers.lp.program import Program, Solution, bound_index, dot, proves


def solve(
    program: Program, guess: Sequence[int] | None = None, status: Status | None = None
) -> Solution:
    """Return the proved optimum or infeasibility. A wrong `guess` at the basis only costs time.

    Every pivot is a `tick`, with the caller's `status` if there is one.
    """
    solution = _pivot(program, guess, status or (lambda: program.name))
    if not proves(program, solution):
        raise CertificateError(f"the solution of {program.name} failed its post-check")
    return solution


def _pivot(program: Program, guess: Sequence[int] | None, status: Status) -> Solution:
    constraints = program.constraints
    basis, factors, duals, repaired = _start(program, guess)
    # The worst violation is the quickest rule; Bland's rule, which cannot cycle, takes over.
    patience = 4 * len(constraints)
    while True:
        tick(status)
        point = factors.solve([constraints[i].bound for i in basis])
        tight = set(basis)
        violated = {
            i: excess
            for i, row in enumerate(constraints)
            if i not in tight and (excess := dot(row.terms, point) - row.bound) > 0
        }
        if not violated:
            optimum = dot(program.objective, point)
            multipliers = {i: y for i, y in zip(basis, duals) if y}
            return Solution(tuple(point), optimum, multipliers, tuple(basis), repaired)
        ranked = sorted(violated, key=lambda i: -violated[i]) if patience > 0 else [*violated]
        # A solver that stopped at infeasibility does not say which violated row proved it.
        for entering in reversed(ranked if not repaired else ranked[:1]):
            weights = factors.combination(constraints[entering].terms)
            if max(weights) <= 0:
                ray = {i: -w for i, w in zip(basis, weights) if w} | {entering: ONE}
                return Solution(None, None, ray, tuple(basis), repaired)
        ratio, _, leaving = min((duals[k] / w, basis[k], k) for k, w in enumerate(weights) if w > 0)
        duals = [y - ratio * w if w else y for y, w in zip(duals, weights)]
        basis[leaving], duals[leaving] = entering, ratio
        factors = Factors([constraints[i].terms for i in basis])
        repaired, patience = True, patience - 1


def _start(
    program: Program, guess: Sequence[int] | None
) -> tuple[list[int], Factors, list[mpq], bool]:
    """Return a dual feasible basis, its factors and duals, and whether the guess was dropped."""
    size, constraints = len(program.variables), program.constraints
    if guess and len(guess) == size and all(0 <= i < len(constraints) for i in guess):
        basis = list(guess)
        try:
            factors = Factors([constraints[i].terms for i in basis])
        except SingularError:
            pass
        else:
            duals = factors.combination(program.objective)
            # A bound with a negative dual is on the wrong side: take the variable's other one.
            if all(y >= 0 or i < 2 * size for i, y in zip(basis, duals)):
                flipped = [
                    bound_index(i // 2, upper=i % 2 == 0) if y < 0 else i
                    for i, y in zip(basis, duals)
                ]
                if flipped != basis:
                    factors = Factors([constraints[i].terms for i in flipped])
                return flipped, factors, [abs(y) for y in duals], False
    basis = [bound_index(j, upper=program.objective.get(j, 0) > 0) for j in range(size)]
    factors = Factors([constraints[i].terms for i in basis])
    return basis, factors, factors.combination(program.objective), True
