"""The parts of a proof. Anyone may have written them; the checker trusts none."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq


class Split(NamedTuple):
    """Cut number `cut` lies left of the position `at`, or right of it."""

    cut: int
    at: mpq


class Multiple(NamedTuple):
    """`times` the inequality that row number `row` states for these of its `sums`."""

    row: int
    sums: tuple[int, ...]
    times: mpq


class Leaf(NamedTuple):
    """Added up, the multiples say that some weight times the score is at most `bound`."""

    multiples: tuple[Multiple, ...]
    bound: mpq


class Threshold(NamedTuple):
    """The l-th lowest value is at most `at`, or at least that."""

    at: mpq


class Squeeze(NamedTuple):
    """All but l - 1 pieces are worth at least `usual`, and those at least `least`."""

    usual: mpq
    least: mpq


Node: TypeAlias = Split | Threshold | Squeeze | Leaf
Tree: TypeAlias = Sequence[Node]
"""Each split is followed by the tree of its left half, then by that of its right half. A
squeeze is followed by the tree of what it leaves, if anything."""


class Forest(NamedTuple):
    """A tree for each sequence of owners, except those that pooling with `weights` rules out."""

    trees: Mapping[tuple[int, ...], Tree]
    weights: tuple[mpq, ...] = ()


class Stops(NamedTuple):
    """The separations between which both greedy passes along a curve are linear."""

    stops: Sequence[mpq]


class Lines(NamedTuple):
    """The function ``slopes[k] * x + intercepts[k]``, from ``xs[k]`` up to ``xs[k + 1]``."""

    xs: Sequence[mpq]
    slopes: Sequence[mpq]
    intercepts: Sequence[mpq]

    def line(self, x: mpq) -> tuple[mpq, mpq]:
        k = bisect_right(self.xs, x) - 1
        return self.slopes[k], self.intercepts[k]

    def at(self, x: mpq) -> mpq:
        slope, intercept = self.line(x)
        return slope * x + intercept


class Cover(NamedTuple):
    """For first pieces that start from `low` to `high`, a table for each bit set of agents.

    A fixed order on a pie begins with its agent number `rotation`.
    """

    rotation: int
    low: mpq
    high: mpq
    tables: Mapping[int, Lines]


class Tables(NamedTuple):
    covers: Sequence[Cover]


Certificate: TypeAlias = Forest | Stops | Tables
Proof: TypeAlias = dict[str, Certificate]
"""A certificate for each claim of a result that needs one, under the claim's name."""
