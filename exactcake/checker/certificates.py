"""The data that a solver hands to the checker. Anyone may have written it, so none is trusted.

A `Forest` bounds a search, `Tables` bound a total, `Prices` rule out demands, `Stops` cut a curve
into linear stretches, and a `Witness` reaches a share. The modules in `proofs` say what makes
each of them right.
"""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.model.geometry import Partition


class Split(NamedTuple):
    """A case distinction: cut number `cut` lies left of the position `at`, or right of it."""

    cut: int
    at: mpq


class ClosedSplit(NamedTuple):
    """A case distinction: piece number `piece` starts before a closed stretch, or ends after it.

    It may also start or end on the stretch's edge. The stretch is the one around the position `at`.
    """

    piece: int
    at: mpq


class Threshold(NamedTuple):
    """A case distinction: the l-th lowest value is at most `at`, or at least that."""

    at: mpq


class Squeeze(NamedTuple):
    """A deduction: all but l - 1 pieces have the value `usual` or more, and those have `least`."""

    usual: mpq
    least: mpq


class Multiple(NamedTuple):
    """`times` the inequality that a formulation's row number `row` states for these `sums`."""

    row: int
    sums: tuple[int, ...]
    times: mpq


class Leaf(NamedTuple):
    """The end of a case. Added up, the multiples say that weight * score is at most `bound`."""

    multiples: tuple[Multiple, ...]
    bound: mpq


Node: TypeAlias = Split | ClosedSplit | Threshold | Squeeze | Leaf
Tree: TypeAlias = Sequence[Node]
"""A case distinction is followed by the tree of its lower case, and then by that of its higher
case. A squeeze is followed by the tree of what it leaves, if it leaves anything."""


class Forest(NamedTuple):
    """A tree for each sequence of owners, except those that pooling with `weights` rules out.

    The trees may split any cut at these `places`, besides its own kinks.
    """

    trees: Mapping[tuple[int, ...], Tree]
    weights: tuple[mpq, ...] = ()
    places: tuple[mpq, ...] = ()


class Piecewise(NamedTuple):
    """The function ``slopes[k] * x + intercepts[k]``, from ``xs[k]`` up to ``xs[k + 1]``.

    It may jump, and then takes its new value at once. Its last line goes on for ever.
    """

    xs: Sequence[mpq]
    slopes: Sequence[mpq]
    intercepts: Sequence[mpq]

    def line(self, x: mpq) -> tuple[mpq, mpq]:
        """The slope and the intercept at `x`, which must not lie before ``xs[0]``."""
        k = bisect_right(self.xs, x) - 1
        return self.slopes[k], self.intercepts[k]

    def at(self, x: mpq) -> mpq:
        """The function's value at `x`."""
        slope, intercept = self.line(x)
        return slope * x + intercept


class Cover(NamedTuple):
    """A table for each set of agents, good for first pieces that start from `low` to `high`.

    A set is an integer, in which bit i stands for agent i. If the order round a pie is fixed, the
    first piece belongs to the agent at place number `rotation` in that order.
    """

    rotation: int
    low: mpq
    high: mpq
    tables: Mapping[int, Piecewise]


class Tables(NamedTuple):
    """Covers that together take in every opening."""

    covers: Sequence[Cover]


class Prices(NamedTuple):
    """A price for each slot of a grid, at which the agents' pieces cost more than all there is."""

    prices: Sequence[mpq]


class Stops(NamedTuple):
    """The separations between which both greedy passes along a curve are linear."""

    stops: Sequence[mpq]


class Witness(NamedTuple):
    """A partition whose worst piece has the value of a share."""

    partition: Partition


Certificate: TypeAlias = Forest | Tables | Prices | Stops | Witness
Proof: TypeAlias = dict[str, Certificate]
"""A certificate for each claim of a result that needs one, under the claim's name."""
