"""Verify a finished branch-and-bound. There is no search here, and no linear program is solved.

A tree splits the places of the cuts into boxes. Each leaf adds up multiples of rows that all
solutions meet. The sum is a function of one cut plus a function of the next, and so on, and each of
those is largest at a point of its grid. That bounds the score throughout the box.
"""

from bisect import bisect_left
from operator import mul

from gmpy2 import mpq

from exactcake.checker.certificates import Forest, Leaf, Split, Threshold, Tree
from exactcake.checker.claims.lineups import Box, Lineup, Lineups
from exactcake.checker.claims.searches import SearchClaim
from exactcake.checker.lemmas.pooling import ruled_out_from
from exactcake.checker.lemmas.squeezing import all_thresholds, squeezed, tightest
from exactcake.model.progress import tick
from exactcake.model.rational import ZERO


def forest_fault(claim: SearchClaim, forest: Forest) -> str | None:
    """What is wrong with the proof, or None if it proves the claim."""
    lineups = Lineups(claim.search)
    too_many = ruled_out_from(claim, forest.weights)
    for length in claim.search.lengths():
        if too_many is not None and length >= too_many:
            break
        for owners in claim.search.sequences(length):
            if owners not in forest.trees:
                return f"it skips the order {list(owners)}"
            if fault := _tree_fault(claim, lineups.of(owners), forest.trees[owners]):
                return f"in the order {list(owners)}, {fault}"
    return None


def _tree_fault(claim: SearchClaim, lineup: Lineup, tree: Tree) -> str | None:
    search = claim.search
    waiting = [(lineup.whole(), all_thresholds(search))]  # still to be covered; the next is last
    for number, node in enumerate(tree):
        tick(lambda: f"checking a tree of {len(tree):,} nodes", search=True)
        if not waiting:
            return f"node {number} is one too many"
        box, levels = waiting.pop()
        if isinstance(node, Leaf):
            if fault := _leaf_fault(claim, lineup, box, node):
                return f"node {number} {fault}"
        elif isinstance(node, Split):
            if not 0 <= node.cut < len(box):
                return f"node {number} splits a cut that is not there"
            grid, (first, last) = lineup.cuts[node.cut].kinks, box[node.cut]
            point = bisect_left(grid, node.at)
            if not first < point < last or grid[point] != node.at:
                return f"node {number} does not split its box at a breakpoint"
            waiting += ((half, levels) for half in reversed(lineup.halves(box, node.cut, point)))
        elif search.lowest == 1:
            return f"node {number} is only for an l-out-of-k share"
        elif isinstance(node, Threshold):
            waiting += (box, levels._replace(low=node.at)), (box, levels._replace(high=node.at))
        elif not all(0 <= asked <= due for asked, due in zip(node, tightest(claim, levels))):
            return f"node {number} demands more than follows"
        elif (smaller := squeezed(search, lineup, box, node)) is not None:
            waiting.append((smaller, levels))
    return "a leaf is missing" if waiting else None


def _leaf_fault(claim: SearchClaim, lineup: Lineup, box: Box, leaf: Leaf) -> str | None:
    coefficients = [[ZERO] * len(cut.corners[0]) for cut in lineup.cuts]
    bound = weight = ZERO
    for number, sums, times in leaf.multiples:
        if not 0 <= number < len(lineup.rows) or times < 0:
            return "uses a row that is not there, or a negative multiple"
        row = lineup.rows[number]
        if len(sums) != row.picked or len(set(sums) & set(range(len(row.forms)))) != row.picked:
            return f"does not pick {row.picked} of the sums in row {number}"
        weight += times * row.weight
        bound -= times * row.floor
        for form in (row.forms[k] for k in sums):
            bound += times * form.constant
            for (j, feature), coefficient in form.coefficients.items():
                coefficients[j][feature] += times * coefficient
    for cut, factors, (first, last) in zip(lineup.cuts, coefficients, box):
        bound += _largest(factors, cut.corners[first : last + 1])
    if bound != leaf.bound:
        return "does not add up to its bound"
    return None if claim.follows_from(bound, weight) else "has a bound that is too weak"


def _largest(factors: list[mpq], corners: list[list[mpq]]) -> mpq:
    return (
        max([sum(map(mul, factors, corner), ZERO) for corner in corners]) if any(factors) else ZERO
    )
