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

    # PuLP 4 builds expressions through class methods, and PuLP 3 through the constructor.
    expression = getattr(pulp.LpAffineExpression, "from_dict", pulp.LpAffineExpression)

    def linear(terms: Vector) -> Any:
        return expression({variables[j]: float(factor) for j, factor in terms.items()})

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
    import pulp
    from highspy import HighsBasisStatus

    problem = to_pulp(_scaled(program))
    try:
        # Presolve would find infeasibility without leaving a basis to prove it from.
        problem.solve(pulp.HiGHS(msg=False, mip=False, presolve="off"))
    except pulp.PulpSolverError:
        return None
    basis = problem.solverModel.getBasis()
    if not basis.valid:
        return None
    # The bounds and rows that are not basic for HiGHS are the tight ones.
    numbers = {variable.name: j for j, variable in enumerate(program.variables)}
    tight = []
    for variable, state in zip(problem.variables(), basis.col_status):
        # PuLP 3 may add a dummy variable, which has no number.
        if state != HighsBasisStatus.kBasic and variable.name in numbers:
            tight.append(bound_index(numbers[variable.name], state == HighsBasisStatus.kUpper))
    rows = enumerate(basis.row_status, program.first_row)
    return tight + [i for i, state in rows if state != HighsBasisStatus.kBasic]


def conditioned(program: Program) -> Program:
    """Return a well scaled program with the same optimum, for solvers that work in floats.

    Each variable stands for its place between its bounds, and one more, fixed at 1, carries the
    constant that this adds to the objective.
    """
    scaled = _scaled(program)
    variables = [*scaled.variables, Variable("one", ONE, ONE)]
    rows = [row._replace(name=original.name) for row, original in zip(scaled.rows, program.rows)]
    lows = [variable.low for variable in program.variables]
    objective = _stretched(program, program.objective)
    objective[len(variables) - 1] = dot(program.objective, lows)
    return Program(program.name, variables, rows, objective)


def _scaled(program: Program) -> Program:
    """Return the same program with every variable in [0, 1] and every coefficient in [-1, 1]."""
    variables = []
    for name, low, high in program.variables:
        variables.append(Variable(name, ZERO, ZERO if low == high else ONE))
    lows = [variable.low for variable in program.variables]
    rows = [
        _normalised(_stretched(program, row.terms), row.bound - dot(row.terms, lows))
        for row in program.rows
    ]
    objective = _normalised(_stretched(program, program.objective), ZERO).terms
    return Program(program.name, variables, rows, objective)


def _stretched(program: Program, terms: Vector) -> dict[int, mpq]:
    """Return the coefficients that apply once each variable's range counts as one unit."""
    variables = program.variables
    return {j: factor * (variables[j].high - variables[j].low) for j, factor in terms.items()}


def _normalised(terms: Vector, bound: mpq) -> Row:
    """Divide a row in variables from 0 to 1 by its largest coefficient."""
    largest = max(map(abs, terms.values()), default=ZERO)
    divisor = largest or abs(bound) or ONE
    # Beyond its reach a row is always or never met, and a huge bound would overflow.
    reach = ONE + len(terms)
    clipped = max(-reach, min(reach, bound / divisor))
    return Row({j: factor / divisor for j, factor in terms.items()}, clipped)
