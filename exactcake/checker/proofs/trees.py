"""Verify a finished branch-and-bound: a tree for each sequence in which the pieces can be owned.

The checker lists those sequences itself, so none can be skipped. Pooling may rule out the long
ones. For each of the others, it walks the tree with a stack of open *cases*. A case is a box for
the cuts and a range for the threshold of `squeezing`. The first case holds every allocation. Each
node takes the next case off the stack, and puts back cases that still hold every allocation in it
that would refute the claim:

- a split puts back the two halves of one cut's range, or of the threshold's;
- a closed split puts back the two ways in which a piece can have an open point;
- a squeeze puts back what the greedy passes leave of the box;
- a leaf puts back nothing.

So if the stack ends empty, nothing refutes the claim.

A leaf adds up multiples of the formulation's rows, which all allocations meet. No multiple is
negative, so the sum holds too. It says that weight * z is at most a constant, plus a function of
the first cut, plus a function of the second, and so on. Each function is linear between its cut's
kinks, so it is largest at a kink in the box. Adding those maxima bounds z throughout the box.
"""

from bisect import bisect_left
from operator import mul
from typing import NamedTuple

from exactcake.checker.certificates import (
    ClosedSplit,
    Forest,
    Leaf,
    Multiple,
    Node,
    Split,
    Threshold,
    Tree,
)
from exactcake.checker.claims.formulations import Box, Formulation, Formulations, Inequality
from exactcake.checker.claims.searches import SearchClaim
from exactcake.checker.proofs.pooling import ruled_out_from
from exactcake.checker.proofs.squeezing import Thresholds, all_thresholds, squeezed, tightest
from exactcake.checker.report import Audit, Rejected
from exactcake.model.closed import closed_at, is_inside_closed
from exactcake.model.progress import tick
from exactcake.model.rational import ZERO


class _Case(NamedTuple):
    """The allocations with their cuts in this box, and their threshold in this range."""

    box: Box
    thresholds: Thresholds


def prove_search(audit: Audit, name: str, claim: SearchClaim) -> None:
    """Fetch and verify the certificate for a claim."""
    with audit.proving(name, claim, Forest) as forest:
        verify_forest(claim, forest)


def verify_forest(claim: SearchClaim, forest: Forest) -> None:
    """Raise `Rejected` unless the forest proves the claim."""
    search = claim.search
    formulations = Formulations(search, forest.places)
    first_ruled_out = ruled_out_from(claim, forest.weights)
    for length in search.lengths():
        if length == first_ruled_out:
            return
        for owners in search.sequences(length):
            if owners not in forest.trees:
                raise Rejected(f"it skips the order {list(owners)}")
            try:
                _verify_tree(claim, formulations.of(owners), forest.trees[owners])
            except Rejected as fault:
                raise Rejected(f"in the order {list(owners)}, {fault}") from None


def _verify_tree(claim: SearchClaim, formulation: Formulation, tree: Tree) -> None:
    open_cases = [_Case(formulation.whole(), all_thresholds(claim.search))]
    for number, node in enumerate(tree):
        tick(lambda: f"checking a tree of {len(tree):,} nodes", search=True)
        if not open_cases:
            raise Rejected(f"node {number} is one too many")
        try:
            cases = _cases_left(claim, formulation, open_cases.pop(), node)
        except Rejected as fault:
            raise Rejected(f"node {number} {fault}") from None
        open_cases += reversed(cases)
    if open_cases:
        raise Rejected("a leaf is missing")


def _cases_left(
    claim: SearchClaim, formulation: Formulation, case: _Case, node: Node
) -> list[_Case]:
    """The cases that a node leaves open, in the order in which their trees follow."""
    box, thresholds = case
    if isinstance(node, Leaf):
        _verify_leaf(claim, formulation, box, node)
        return []
    if isinstance(node, Split):
        return [_Case(half, thresholds) for half in _halves(formulation, box, node)]
    if isinstance(node, ClosedSplit):
        setting = claim.search.setting
        closed = closed_at(setting, node.at)
        if not (0 if setting.is_pie else 1) <= node.piece < len(box):
            raise Rejected("is not about a piece between two cuts")
        if not is_inside_closed(setting, node.at):
            raise Rejected("is not about a closed stretch")
        return [_Case(side, thresholds) for side in formulation.outside(box, node.piece, closed)]
    if claim.search.lowest == 1:
        raise Rejected("is only for an l-out-of-k share")
    if isinstance(node, Threshold):
        below = Thresholds(thresholds.low, node.at)
        above = Thresholds(node.at, thresholds.high)
        return [_Case(box, below), _Case(box, above)]
    highest = tightest(claim, thresholds)
    if not (0 <= node.usual <= highest.usual and 0 <= node.least <= highest.least):
        raise Rejected("has demands that do not follow")
    smaller = squeezed(claim.search, formulation, box, node)
    return [] if smaller is None else [_Case(smaller, thresholds)]


def _halves(formulation: Formulation, box: Box, split: Split) -> list[Box]:
    if not 0 <= split.cut < len(box):
        raise Rejected("splits a cut that is not there")
    kinks = formulation.cuts[split.cut].kinks
    first, last = box[split.cut]
    kink = bisect_left(kinks, split.at)
    if not first < kink < last or kinks[kink] != split.at:
        raise Rejected("does not split its box at a breakpoint")
    return formulation.halves(box, split.cut, kink)


def _verify_leaf(claim: SearchClaim, formulation: Formulation, box: Box, leaf: Leaf) -> None:
    """Add up the multiples to ``weight * z <= bound``, and see that the claim follows."""
    factors = [[ZERO] * len(cut.corners[0]) for cut in formulation.cuts]  # One for each feature.
    weight = ZERO
    bound = ZERO
    for multiple in leaf.multiples:
        row = _row_of(formulation, multiple)
        times = multiple.times
        weight += times * row.weight
        bound -= times * row.floor
        for k in multiple.sums:
            form = row.forms[k]
            bound += times * form.constant
            for (j, feature), coefficient in form.coefficients.items():
                factors[j][feature] += times * coefficient
    for cut, own, (first, last) in zip(formulation.cuts, factors, box):
        if any(own):
            bound += max([sum(map(mul, own, corner)) for corner in cut.corners[first : last + 1]])
    if bound != leaf.bound:
        raise Rejected("does not add up to its bound")
    if not claim.follows_from(bound, weight):
        raise Rejected("has a bound that is too weak")


def _row_of(formulation: Formulation, multiple: Multiple) -> Inequality:
    """The inequality that a multiple names, if the multiple follows from it."""
    if not 0 <= multiple.row < len(formulation.rows):
        raise Rejected("uses a row that is not there")
    if multiple.times < 0:
        raise Rejected("uses a negative multiple")
    row = formulation.rows[multiple.row]
    if len(multiple.sums) != row.picked:
        raise Rejected(f"does not pick {row.picked} of the sums in row {multiple.row}")
    if len(set(multiple.sums)) < row.picked:
        raise Rejected(f"picks a sum in row {multiple.row} twice")
    if not all(0 <= k < len(row.forms) for k in multiple.sums):
        raise Rejected(f"picks a sum that is not in row {multiple.row}")
    return row
