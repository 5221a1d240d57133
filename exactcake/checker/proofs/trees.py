"""Verify a finished branch-and-bound: a tree for each sequence in which the pieces can be owned.

The checker lists those sequences itself, so none can be skipped. Pooling may rule out the long
ones. For each of the others, it walks the tree with a stack of open *cases*. A case is a box for
the cuts and a range for the threshold of `squeezing`. The first case holds every allocation. Each
node takes the next case off the stack, and puts back cases that still hold every allocation in it
that would refute the claim:

- a split puts back the two halves of one cut's range, or of the threshold's;
- a squeeze puts back what the greedy passes leave of the box;
- a leaf puts back nothing.

So if the stack ends empty, nothing refutes the claim.

A leaf adds up multiples of the lineup's inequalities, which all allocations meet. No multiple is
negative, so the sum holds too. It says that weight * z is at most a constant, plus a function of
the first cut, plus a function of the second, and so on. Each function is linear between its cut's
kinks, so it is largest at a kink in the box. Adding those maxima bounds z throughout the box.
"""

from bisect import bisect_left
from operator import mul
from typing import NamedTuple

from exactcake.checker.certificates import Forest, Leaf, Multiple, Node, Split, Threshold, Tree
from exactcake.checker.claims.lineups import Box, Inequality, Lineup, Lineups
from exactcake.checker.claims.searches import SearchClaim
from exactcake.checker.proofs.pooling import ruled_out_from
from exactcake.checker.proofs.squeezing import Thresholds, all_thresholds, squeezed, tightest
from exactcake.checker.report import Rejected
from exactcake.model.progress import tick
from exactcake.model.rational import ZERO


class _Case(NamedTuple):
    """The allocations with their cuts in this box, and their threshold in this range."""

    box: Box
    thresholds: Thresholds


def verify_forest(claim: SearchClaim, forest: Forest) -> None:
    """Raise `Rejected` unless the forest proves the claim."""
    search = claim.search
    lineups = Lineups(search)
    first_ruled_out = ruled_out_from(claim, forest.weights)
    for length in search.lengths():
        if length == first_ruled_out:
            return
        for owners in search.sequences(length):
            if owners not in forest.trees:
                raise Rejected(f"it skips the order {list(owners)}")
            try:
                _verify_tree(claim, lineups.of(owners), forest.trees[owners])
            except Rejected as fault:
                raise Rejected(f"in the order {list(owners)}, {fault}") from None


def _verify_tree(claim: SearchClaim, lineup: Lineup, tree: Tree) -> None:
    open_cases = [_Case(lineup.whole(), all_thresholds(claim.search))]
    for number, node in enumerate(tree):
        tick(lambda: f"checking a tree of {len(tree):,} nodes", search=True)
        if not open_cases:
            raise Rejected(f"node {number} is one too many")
        try:
            cases = _cases_left(claim, lineup, open_cases.pop(), node)
        except Rejected as fault:
            raise Rejected(f"node {number} {fault}") from None
        open_cases += reversed(cases)
    if open_cases:
        raise Rejected("a leaf is missing")


def _cases_left(claim: SearchClaim, lineup: Lineup, case: _Case, node: Node) -> list[_Case]:
    """The cases that a node leaves open, in the order in which their trees follow."""
    box, thresholds = case
    if isinstance(node, Leaf):
        _verify_leaf(claim, lineup, box, node)
        return []
    if isinstance(node, Split):
        return [_Case(half, thresholds) for half in _halves(lineup, box, node)]
    if claim.search.lowest == 1:
        raise Rejected("is only for an l-out-of-k share")
    if isinstance(node, Threshold):
        below = Thresholds(thresholds.low, node.at)
        above = Thresholds(node.at, thresholds.high)
        return [_Case(box, below), _Case(box, above)]
    highest = tightest(claim, thresholds)
    if not (0 <= node.usual <= highest.usual and 0 <= node.least <= highest.least):
        raise Rejected("has demands that do not follow")
    smaller = squeezed(claim.search, lineup, box, node)
    return [] if smaller is None else [_Case(smaller, thresholds)]


def _halves(lineup: Lineup, box: Box, split: Split) -> list[Box]:
    if not 0 <= split.cut < len(box):
        raise Rejected("splits a cut that is not there")
    kinks = lineup.cuts[split.cut].kinks
    first, last = box[split.cut]
    kink = bisect_left(kinks, split.at)
    if not first < kink < last or kinks[kink] != split.at:
        raise Rejected("does not split its box at a breakpoint")
    return lineup.halves(box, split.cut, kink)


def _verify_leaf(claim: SearchClaim, lineup: Lineup, box: Box, leaf: Leaf) -> None:
    """Add up the multiples to ``weight * z <= bound``, and see that the claim follows."""
    factors = [[ZERO] * len(cut.corners[0]) for cut in lineup.cuts]  # One for each feature.
    weight = ZERO
    bound = ZERO
    for multiple in leaf.multiples:
        row = _row_of(lineup, multiple)
        times = multiple.times
        weight += times * row.weight
        bound -= times * row.floor
        for k in multiple.sums:
            form = row.forms[k]
            bound += times * form.constant
            for (j, feature), coefficient in form.coefficients.items():
                factors[j][feature] += times * coefficient
    for cut, own, (first, last) in zip(lineup.cuts, factors, box):
        if any(own):
            bound += max([sum(map(mul, own, corner)) for corner in cut.corners[first : last + 1]])
    if bound != leaf.bound:
        raise Rejected("does not add up to its bound")
    if not claim.follows_from(bound, weight):
        raise Rejected("has a bound that is too weak")


def _row_of(lineup: Lineup, multiple: Multiple) -> Inequality:
    """The inequality that a multiple names, if the multiple follows from it."""
    if not 0 <= multiple.row < len(lineup.rows):
        raise Rejected("uses a row that is not there")
    if multiple.times < 0:
        raise Rejected("uses a negative multiple")
    row = lineup.rows[multiple.row]
    if len(multiple.sums) != row.picked:
        raise Rejected(f"does not pick {row.picked} of the sums in row {multiple.row}")
    if len(set(multiple.sums)) < row.picked:
        raise Rejected(f"picks a sum in row {multiple.row} twice")
    if not all(0 <= k < len(row.forms) for k in multiple.sums):
        raise Rejected(f"picks a sum that is not in row {multiple.row}")
    return row
