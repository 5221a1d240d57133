"""The exact dual simplex method, started from any guess.

A *basis* is one tight constraint for each variable, and so names a point. Its *duals* are the
weights with which those constraints add up to the objective. While no dual is negative, the basis
is *dual feasible*: no feasible point beats its point. So if that point violates no constraint, it
is optimal. Otherwise a violated constraint enters the basis, and the one that leaves is chosen so
that no dual turns negative.

All variables are bounded, so the corner of their box that is best for the objective is always a
dual feasible basis to fall back on.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.errors import CertificateError
from exactcake.model.progress import Status, tick
from exactcake.model.rational import ONE
from exactcake.solvers.lp.elimination import Factors, SingularError
from exactcake.solvers.lp.program import Program, Solution, bound_index, dot, opposite_bound, proves

# Taking the worst violation is quickest, but may cycle. After so many pivots for each constraint
# the first violation is taken, which is Bland's rule and cannot cycle.
_PATIENCE = 4


class _Basis(NamedTuple):
    """The indices of the `tight` constraints, the `factors` of their matrix, and their `duals`."""

    tight: list[int]
    factors: Factors
    duals: list[mpq]


def solve(
    program: Program, guess: Sequence[int] | None = None, status: Status | None = None
) -> Solution:
    """Return the proved optimum or infeasibility. A wrong `guess` at the basis only costs time.

    Every pivot is a `tick`, with the caller's `status` if there is one.

    >>> from exactcake.solvers.lp.program import Row, Variable
    >>> x = Variable("x", mpq(0), mpq(5))
    >>> solve(Program("small", [x], [Row({0: mpq(3)}, mpq(2))], {0: mpq(1)})).optimum
    mpq(2,3)
    """
    solution = _dual_simplex(program, guess, status or (lambda: program.name))
    if not proves(program, solution):
        raise CertificateError(f"the solution of {program.name} failed its post-check")
    return solution


def _dual_simplex(program: Program, guess: Sequence[int] | None, status: Status) -> Solution:
    """Pivot until no constraint is violated, or a violated one cannot be met."""
    constraints = program.constraints
    basis = _guessed_basis(program, guess)
    repaired = basis is None
    if basis is None:  # Hold each variable at the bound that the objective prefers.
        gains = [program.objective.get(j, 0) for j in range(len(program.variables))]
        basis = _basis_of(program, [bound_index(j, upper=gain > 0) for j, gain in enumerate(gains)])
    patience = _PATIENCE * len(constraints)
    while True:
        tick(status)
        point = basis.factors.solve([constraints[i].bound for i in basis.tight])
        violated = _violated(program, basis, point, worst_first=patience > 0)
        if not violated:  # The point is feasible, and the duals prove it optimal.
            multipliers = {i: dual for i, dual in zip(basis.tight, basis.duals) if dual}
            optimum = dot(program.objective, point)
            return Solution(tuple(point), optimum, multipliers, tuple(basis.tight), repaired)
        entering = violated[0]
        # A guesser that stopped at infeasibility does not say which violated constraint showed it.
        # So at its basis all are tried, ending with the one that enters.
        suspects = [entering] if repaired else violated[::-1]
        for suspect in suspects:
            weights = basis.factors.combination(constraints[suspect].terms)
            if max(weights) <= 0:
                # Adding the tight constraints, with the opposite weights, cancels all the suspect's
                # terms and leaves a negative bound. That is a Farkas proof.
                multipliers = {i: -weight for i, weight in zip(basis.tight, weights) if weight}
                multipliers[suspect] = ONE
                return Solution(None, None, multipliers, tuple(basis.tight), repaired)
        basis = _pivot(program, basis, entering, weights)
        repaired = True
        patience -= 1


def _guessed_basis(program: Program, guess: Sequence[int] | None) -> _Basis | None:
    """Return the guess as a dual feasible basis, or None if it is too far from being one."""
    if not guess or len(guess) != len(program.variables):
        return None
    if min(guess) < 0 or max(guess) >= len(program.constraints):
        return None
    try:
        basis = _basis_of(program, list(guess))
    except SingularError:
        return None
    negative = {i for i, dual in zip(basis.tight, basis.duals) if dual < 0}
    if not negative:
        return basis
    if max(negative) >= program.first_row:
        return None
    # Holding a variable at its other bound changes the sign of that dual, and no other dual.
    tight = [opposite_bound(i) if i in negative else i for i in basis.tight]
    return _Basis(tight, _factors(program, tight), list(map(abs, basis.duals)))


def _basis_of(program: Program, tight: list[int]) -> _Basis:
    factors = _factors(program, tight)
    return _Basis(tight, factors, factors.combination(program.objective))


def _factors(program: Program, tight: Sequence[int]) -> Factors:
    return Factors([program.constraints[i].terms for i in tight])


def _violated(
    program: Program, basis: _Basis, point: Sequence[mpq], worst_first: bool
) -> list[int]:
    """Return the constraints that the basis's point violates, the worst first or else by index."""
    tight = set(basis.tight)
    excesses = {}
    for i, row in enumerate(program.constraints):
        if i in tight:
            continue
        excess = dot(row.terms, point) - row.bound
        if excess > 0:
            excesses[i] = excess
    if worst_first:
        return sorted(excesses, key=excesses.__getitem__, reverse=True)
    return list(excesses)


def _pivot(program: Program, basis: _Basis, entering: int, weights: Sequence[mpq]) -> _Basis:
    """Bring in a constraint, whose terms are those of the tight ones with these `weights`.

    As its dual rises from 0, each other dual falls by its weight times as much. The first to reach
    0 leaves, and of several, that of the constraint with the lowest index.
    """
    falling = [place for place, weight in enumerate(weights) if weight > 0]
    leaving = min(
        falling, key=lambda place: (basis.duals[place] / weights[place], basis.tight[place])
    )
    rise = basis.duals[leaving] / weights[leaving]
    duals = list(basis.duals)
    for place, weight in enumerate(weights):
        if weight:
            duals[place] -= rise * weight
    duals[leaving] = rise
    tight = list(basis.tight)
    tight[leaving] = entering
    return _Basis(tight, _factors(program, tight), duals)
