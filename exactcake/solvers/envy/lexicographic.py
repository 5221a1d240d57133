"""A pivot by the lexicographic rule, which cannot cycle, on a basis inverse kept in integers."""

from collections.abc import Sequence
from math import gcd


def pivot(inverse: list[list[int]], column: Sequence[int]) -> int:
    """Bring in a column, and return the row that it takes. Rows are only right up to a factor."""
    rates = [sum(map(int.__mul__, row, column)) for row in inverse]
    first, *others = (k for k, rate in enumerate(rates) if rate > 0)
    for k in others:
        if [a * rates[first] for a in inverse[k]] < [a * rates[k] for a in inverse[first]]:
            first = k
    for k, rate in enumerate(rates):
        if rate and k != first:
            row = [rates[first] * a - rate * b for a, b in zip(inverse[k], inverse[first])]
            divisor = gcd(*row)
            inverse[k] = [a // divisor for a in row]
    return first
