"""Follow a user's own property on unknown values, with the guards that a protocol has."""

from collections.abc import Callable, Iterator
from functools import partial

from gmpy2 import mpq

from exactcake.checker.checks.fairness import OwnProperty
from exactcake.experiments.proving.environment import Environment
from exactcake.experiments.proving.linear import NOT_NEGATIVE, Linear, SignCondition
from exactcake.experiments.proving.paths import Fork, ProtocolPath, UndecidedError
from exactcake.experiments.proving.set_order import SetWatch
from exactcake.experiments.proving.smtlib import all_of, formula
from exactcake.experiments.proving.solver import PathSolver
from exactcake.experiments.proving.sources import bare_function
from exactcake.experiments.proving.tracing import TracedRun, run_traced
from exactcake.experiments.proving.unknowns import number, value_of
from exactcake.model import limits
from exactcake.model.errors import UsageError


def followed_exactly(own: OwnProperty, values: list[list[mpq]], path: ProtocolPath) -> bool:
    """Say whether the property holds all along the path.

    Like a protocol, it runs again with plain numbers, and once more with its sets watched.
    """
    function = bare_function(own.function)
    bare = OwnProperty(own).judged_by(function)
    environment = Environment(function)
    sets = SetWatch(function, environment.functions)

    def run_on(read: Callable[[mpq], mpq]) -> TracedRun[bool]:
        matrix = [list(map(read, row)) for row in values]
        return run_traced(partial(bare.holds, matrix), str, limits.PATH_INSTRUCTIONS)

    run = run_on(lambda x: x)
    plain = run_on(value_of)
    with sets.watching():
        watched = run_on(value_of)
    if isinstance(plain.error, UsageError):
        raise plain.error
    if plain.error is not None:
        raise UndecidedError(f"{own} raises {plain.error!r} on some values from 0 to 1")
    if doubt := path.obstacle or environment.change() or environment.doubt() or sets.doubt:
        raise UndecidedError(doubt)
    if (
        run != plain
        or run.returned is None
        or run.returned != watched.returned
        or not run.is_traced
    ):
        raise UndecidedError(f"{own} does not end, or treats an unknown number unlike a rational")
    return run.returned


def entry_name(n: int, i: int, j: int) -> str:
    """Name the variable for agent i's value for the piece of agent j."""
    return f"x{n * i + j}"


def regions(own: OwnProperty, n: int, solver: PathSolver) -> Iterator[list[SignCondition]]:
    """List the paths on which the property holds, each as conditions on the matrix of values.

    The solver finds values in [0, 1] that lie on no path so far, until there are none.
    """
    forms = [[Linear.variable(entry_name(n, i, j)) for j in range(n)] for i in range(n)]
    bounds = [side for row in forms for x in row for side in (x, Linear(1).minus(x))]
    unexplored = [formula(SignCondition(side, NOT_NEGATIVE)) for side in bounds]
    while (sample := solver.solve(unexplored)) is not None:
        if len(unexplored) > limits.PROPERTY_PATHS:
            raise UndecidedError(f"{own} has more than {limits.PROPERTY_PATHS:,} paths")
        path = ProtocolPath()
        values = [[number(path, x, x.at(sample)) for x in row] for row in forms]
        is_true = followed_exactly(own, values, path)
        conditions = [c for step in path.steps if isinstance(step, Fork) for c in step.taken]
        if is_true:
            yield conditions
        unexplored.append(f"(not {all_of(['true', *map(formula, conditions)])})")
