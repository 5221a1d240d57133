"""The pivot that both searches use to follow their paths, on a basis inverse kept in integers.

Each row of the inverse belongs to a basic variable, and begins with its value. As a new variable
rises, the first to fall to 0 leaves. The lexicographic rule settles ties by the rest of the rows,
as if the right-hand side were perturbed by ever smaller amounts. No two rows are proportional, so
just one variable leaves, and a path can neither fork nor cycle.
"""

from collections.abc import Sequence
from math import gcd
from operator import mul


def pivot(inverse: list[list[int]], column: Sequence[int]) -> int:
    """Bring a column into the basis, update `inverse`, and return the row that the column takes.

    Each row is only right up to a positive factor, which affects no later choice.
    """
    rates = [sum(map(mul, row, column)) for row in inverse]
    # The row that leaves is the lexicographically least, once divided by its positive rate.
    leaving, *others = [i for i, rate in enumerate(rates) if rate > 0]
    for i in others:
        # Multiplying crosswise keeps the comparison in integers.
        challenger = [entry * rates[leaving] for entry in inverse[i]]
        holder = [entry * rates[i] for entry in inverse[leaving]]
        if challenger < holder:
            leaving = i
    pivot_row = inverse[leaving]
    pivot_rate = rates[leaving]
    for i, rate in enumerate(rates):
        if rate and i != leaving:
            row = [pivot_rate * own - rate * other for own, other in zip(inverse[i], pivot_row)]
            divisor = gcd(*row)
            inverse[i] = [entry // divisor for entry in row]
    return leaving
