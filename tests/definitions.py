"""The definitions, written for z3. They share nothing with the solvers."""

from itertools import combinations

import z3
from gmpy2 import mpq


def real(number):
    return z3.RealVal(str(number))


def value(v, a, b, laps=1):
    total = sum((q - p) * d for p, q, d in zip(v.breakpoints, v.breakpoints[1:], v.densities))

    def left_of(x):
        terms = []
        for lap in range(laps):
            for p, q, d in zip(v.breakpoints, v.breakpoints[1:], v.densities):
                low, high = real(p + lap * v.length), real(q + lap * v.length)
                if d:
                    inside = z3.If(x < low, low, z3.If(x > high, high, x))
                    terms.append(real(d / total) * (inside - low))
        return z3.Sum(terms)

    return left_of(b) - left_of(a)


def separated(span, parts, s, shape):
    """Pieces from left to right, and the constraints that keep them s apart."""
    pieces = [z3.Reals(f"a{j} b{j}") for j in range(parts)]
    rules = [real(span[0]) <= pieces[0][0], *(a <= b for a, b in pieces)]
    rules += [left[1] + real(s) <= right[0] for left, right in zip(pieces, pieces[1:])]
    if shape == "cake":
        return pieces, [*rules, pieces[-1][1] <= real(span[1])]
    lap = real(span[1] - span[0])
    return pieces, [
        *rules,
        pieces[0][0] <= real(span[1]),
        pieces[-1][1] + real(s) <= pieces[0][0] + lap,
    ]


def satisfiable(*constraints):
    solver = z3.Solver()
    solver.add(*constraints)
    verdict = solver.check()
    assert verdict != z3.unknown
    return verdict == z3.sat


def is_best(rules, amounts, claimed):
    """Whether `claimed` is the largest minimum that the amounts can have."""
    c = real(mpq(claimed))
    return satisfiable(*rules, *(x >= c for x in amounts)) and not satisfiable(
        *rules, *(x > c for x in amounts)
    )


def is_share(claimed, v, parts, s, shape="cake", lowest=1):
    pieces, rules = separated(v.span, parts, s, shape)
    values = [value(v, a, b, 1 + (shape == "pie")) for a, b in pieces]
    return is_best(rules, [z3.Sum(*group) for group in combinations(values, lowest)], claimed)
