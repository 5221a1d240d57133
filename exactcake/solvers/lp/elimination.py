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
    """The LU factors of a square matrix, given as sparse rows."""

    def __init__(self, matrix: Sequence[Vector]) -> None:
        self._size = len(matrix)
        rows = {i: {j: a for j, a in row.items() if a} for i, row in enumerate(matrix)}
        holders: list[set[int]] = [set() for _ in matrix]
        for i, row in rows.items():
            for j in row:
                holders[j].add(i)
        self._pivots: list[tuple[int, int, mpq, dict[int, mpq]]] = []
        self._subtractions: list[tuple[int, int, mpq]] = []
        # Short rows and rare columns first: both keep the fill small.
        for i in sorted(rows, key=lambda i: len(rows[i])):
            row = rows[i]
            if not row:
                raise SingularError
            for j in row:
                holders[j].discard(i)
            column = min(row, key=lambda j: len(holders[j]))
            pivot = row.pop(column)
            self._pivots.append((i, column, pivot, row))
            for target in holders[column]:
                other = rows[target]
                factor = other.pop(column) / pivot
                self._subtractions.append((target, i, factor))
                for j, a in row.items():
                    other[j] = other.get(j, ZERO) - factor * a
                    if other[j]:
                        holders[j].add(target)
                    else:
                        del other[j]
                        holders[j].discard(target)

    def solve(self, right: Sequence[mpq]) -> list[mpq]:
        """Return the x with ``matrix x = right``."""
        right = list(right)
        for target, source, factor in self._subtractions:
            right[target] -= factor * right[source]
        x = [ZERO] * self._size
        for i, column, pivot, row in reversed(self._pivots):
            rest = right[i]
            for j, a in row.items():
                rest -= a * x[j]
            x[column] = rest / pivot
        return x

    def combination(self, target: Vector) -> list[mpq]:
        """Return the weights with which the rows add up to `target`."""
        rest = dict(target)
        weights = [ZERO] * self._size
        for i, column, pivot, row in self._pivots:
            if rest.get(column):
                weights[i] = weight = rest[column] / pivot
                for j, a in row.items():
                    rest[j] = rest.get(j, ZERO) - weight * a
        for changed, source, factor in reversed(self._subtractions):
            if weights[changed]:
                weights[source] -= factor * weights[changed]
        return weights
