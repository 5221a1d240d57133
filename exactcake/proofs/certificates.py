"""The parts of a proof. Anyone may have written them; the checker trusts none."""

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


Tree: TypeAlias = Sequence[Split | Leaf]
"""Each split is followed by the tree of its left half, then by that of its right half."""


class Forest(NamedTuple):
    """A tree for each sequence of owners, except those that pooling with `weights` rules out."""

    trees: Mapping[tuple[int, ...], Tree]
    weights: tuple[mpq, ...] = ()


class Stretches(NamedTuple):
    """The separations between which both greedy passes along a curve are linear."""

    stops: Sequence[mpq]


Certificate: TypeAlias = Forest | Stretches
Proof: TypeAlias = dict[str, Certificate]
"""A certificate for each claim of a result that needs one, under the claim's name."""
