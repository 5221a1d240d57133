"""Sparse Gaussian elimination in rationals.

A simplex step solves with a matrix and with its transpose, so the factors are kept. sympy's
sparse solver would eliminate afresh each time, and takes longer to import than most programs
here take to solve.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.model.rational import ZERO
from exactcake.solvers.lp.program import Vector


class SingularError(ArithmeticError):
    """The rows are linearly dependent."""


class Factors:
    """The LU factors of a square matrix, given as sparse rows.

    Each row in turn chooses a pivot column, and is subtracted from the later rows to clear that
    column. What remains of the rows is the triangular factor U, and the subtractions are L.

    >>> factors = Factors([{0: mpq(2), 1: mpq(1)}, {1: mpq(3)}])
    >>> factors.solve([mpq(4), mpq(6)])
    [mpq(1,1), mpq(2,1)]
    >>> factors.combination({0: mpq(4), 1: mpq(5)})
    [mpq(2,1), mpq(1,1)]
    """

    def __init__(self, matrix: Sequence[Vector]) -> None:
        self._rows = [{j: entry for j, entry in row.items() if entry} for row in matrix]
        # For each column, these are the rows still to be eliminated that have an entry there.
        self._holders: list[set[int]] = [set() for _ in matrix]
        for i, row in enumerate(self._rows):
            for j in row:
                self._holders[j].add(i)
        # These are plain tuples, because a named one takes longer to make than its arithmetic.
        self._pivots: list[tuple[int, int, mpq]] = []  # row, column, entry
        self._subtractions: list[tuple[int, int, mpq]] = []  # target row, source row, factor
        # Taking short rows and rare columns first keeps the rows sparse.
        for i in sorted(range(len(matrix)), key=lambda i: len(self._rows[i])):
            self._eliminate(i)

    def solve(self, right: Sequence[mpq]) -> list[mpq]:
        """Return the x with ``matrix x = right``."""
        right = list(right)
        for target, source, factor in self._subtractions:
            right[target] -= factor * right[source]
        x = [ZERO] * len(self._rows)
        for i, column, pivot in reversed(self._pivots):
            rest = right[i]
            for j, entry in self._rows[i].items():
                rest -= entry * x[j]
            x[column] = rest / pivot
        return x

    def combination(self, wanted: Vector) -> list[mpq]:
        """Return the weights with which the matrix's rows add up to `wanted`."""
        rest = dict(wanted)
        weights = [ZERO] * len(self._rows)
        for i, column, pivot in self._pivots:
            if not rest.get(column):
                continue
            weight = rest[column] / pivot
            weights[i] = weight
            for j, entry in self._rows[i].items():
                rest[j] = rest.get(j, ZERO) - weight * entry
        # So far these weigh the rows of U. Undoing the subtractions leads back to the matrix.
        for target, source, factor in reversed(self._subtractions):
            if weights[target]:
                weights[source] -= factor * weights[target]
        return weights

    def _eliminate(self, i: int) -> None:
        """Take a pivot out of row i, and clear its column in the rows still to be eliminated."""
        row = self._rows[i]
        holders = self._holders
        if not row:
            raise SingularError
        for j in row:
            holders[j].discard(i)
        column = min(row, key=lambda j: len(holders[j]))
        pivot = row.pop(column)
        self._pivots.append((i, column, pivot))
        for target in holders[column]:
            other = self._rows[target]
            factor = other.pop(column) / pivot
            self._subtractions.append((target, i, factor))
            for j, entry in row.items():
                other[j] = other.get(j, ZERO) - factor * entry
                if other[j]:
                    holders[j].add(target)
                else:
                    del other[j]
                    holders[j].discard(target)
