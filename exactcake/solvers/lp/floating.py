"""Float copies of a program, for PuLP and HiGHS. They guess a basis and decide nothing."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from gmpy2 import mpq

from exactcake.model.errors import LimitError
from exactcake.model.rational import ONE, ZERO
from exactcake.solvers.lp.program import Program, Row, Variable, Vector, bound_index, dot

Guesser: TypeAlias = Callable[[Program], Sequence[int] | None]
"""Guesses which of a program's constraints are tight at the optimum, or gives up."""


def to_pulp(program: Program) -> Any:
    """Return the program as a ``pulp.LpProblem``, with every number rounded to a float."""
    import pulp

    def linear(terms: Vector) -> Any:
        pairs = {variables[j]: float(a) for j, a in terms.items()}
        # PuLP 4 builds expressions through class methods; PuLP 3 through the constructor.
        return getattr(pulp.LpAffineExpression, "from_dict", pulp.LpAffineExpression)(pairs)

    problem = pulp.LpProblem(program.name, pulp.LpMaximize)
    try:
        variables = [
            problem.add_variable(name, float(low), float(high))
            for name, low, high in program.variables
        ]
        problem.setObjective(linear(program.objective))
        for i, row in enumerate(program.rows):
            problem.addConstraint(linear(row.terms) <= float(row.bound), row.name or f"row{i}")
    except OverflowError:
        raise LimitError(f"{program.name} has a number too large for PuLP's floats") from None
    return problem


def highs_basis(program: Program) -> list[int] | None:
    """Solve a scaled float copy through PuLP, and return the basis at which HiGHS stopped."""
    import highspy
    import pulp

    problem = to_pulp(_scaled(program))
    try:
        # Presolve would find infeasibility without leaving a basis to prove it from.
        problem.solve(pulp.HiGHS(msg=False, mip=False, presolve="off"))
    except pulp.PulpSolverError:
        return None
    basis, status = problem.solverModel.getBasis(), highspy.HighsBasisStatus
    if not basis.valid:
        return None
    index = {variable.name: j for j, variable in enumerate(program.variables)}
    bounds = [
        bound_index(index[variable.name], upper=state == status.kUpper)
        for variable, state in zip(problem.variables(), basis.col_status)
        if state != status.kBasic and variable.name in index  # PuLP 3 may add a dummy
    ]
    first_row = 2 * len(program.variables)
    return bounds + [
        i for i, state in enumerate(basis.row_status, first_row) if state != status.kBasic
    ]


def conditioned(program: Program) -> Program:
    """The scaled program with the optimum of the original, for solvers that work in floats.

    Each variable stands for its place between its bounds, and a fixed one carries the constant.
    """
    scaled, lows = _scaled(program), [variable.low for variable in program.variables]
    objective = {j: a * (program.variables[j].high - lows[j]) for j, a in program.objective.items()}
    return Program(
        program.name,
        [*scaled.variables, Variable("one", ONE, ONE)],
        [row._replace(name=old.name) for row, old in zip(scaled.rows, program.rows)],
        objective | {len(lows): dot(program.objective, lows)},
    )


def _scaled(program: Program) -> Program:
    """The same program with every variable in [0, 1] and every coefficient in [-1, 1]."""
    lows = [variable.low for variable in program.variables]
    widths = [high - low for _, low, high in program.variables]

    def scale(terms: Vector, bound: mpq) -> Row:
        stretched = {j: a * widths[j] for j, a in terms.items()}
        largest = max(map(abs, stretched.values()), default=ZERO) or abs(bound) or ONE
        # Beyond its reach a row is always or never met, and a huge bound would overflow.
        reach = ONE + len(terms)
        clipped = max(-reach, min(reach, bound / largest))
        return Row({j: a / largest for j, a in stretched.items()}, clipped)

    return Program(
        program.name,
        [Variable(v.name, ZERO, ONE if w else ZERO) for v, w in zip(program.variables, widths)],
        [scale(row.terms, row.bound - dot(row.terms, lows)) for row in program.rows],
        scale(program.objective, ZERO).terms,
    )
