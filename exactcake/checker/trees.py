"""Verify a finished branch-and-bound. There is no search here, and no linear program is solved.

A tree splits the places of the cuts into boxes. Each leaf adds up multiples of rows that all
solutions meet. The sum is a function of one cut plus a function of the next, and so on, and each of
those is largest at a point of its grid. That bounds the score throughout the box.
"""

from bisect import bisect_left
from operator import mul

from gmpy2 import mpq

from exactcake.checker.pooling import ruled_out_from
from exactcake.checker.squeezing import all_levels, squeezed, tightest
from exactcake.model.progress import tick
from exactcake.model.rational import ZERO
from exactcake.proofs.certificates import Forest, Leaf, Level, Split, Tree
from exactcake.proofs.layouts import Box, Layout
from exactcake.proofs.searches import SearchClaim


def forest_fault(claim: SearchClaim, forest: Forest) -> str | None:
    """What is wrong with the proof, or None if it proves the claim."""
    too_many = ruled_out_from(claim, forest.weights)
    for length in claim.search.lengths():
        if too_many is not None and length >= too_many:
            break
        for owners in claim.search.sequences(length):
            if owners not in forest.trees:
                return f"it skips the order {list(owners)}"
            if fault := _tree_fault(claim, Layout(claim.search, owners), forest.trees[owners]):
                return f"in the order {list(owners)}, {fault}"
    return None


def _tree_fault(claim: SearchClaim, layout: Layout, tree: Tree) -> str | None:
    search = claim.search
    waiting = [(layout.whole(), all_levels(search))]  # still to be covered; the next is last
    for number, node in enumerate(tree):
        tick(lambda: f"checking a tree of {len(tree):,} nodes", search=True)
        if not waiting:
            return f"node {number} is one too many"
        box, levels = waiting.pop()
        if isinstance(node, Leaf):
            if fault := _leaf_fault(claim, layout, box, node):
                return f"node {number} {fault}"
        elif isinstance(node, Split):
            if not 0 <= node.cut < len(box):
                return f"node {number} splits a cut that is not there"
            grid, (first, last) = layout.cuts[node.cut].grid, box[node.cut]
            point = bisect_left(grid, node.at)
            if not first < point < last or grid[point] != node.at:
                return f"node {number} does not split its box at a breakpoint"
            waiting += ((half, levels) for half in reversed(layout.halves(box, node.cut, point)))
        elif search.lowest == 1:
            return f"node {number} is only for an l-out-of-k share"
        elif isinstance(node, Level):
            waiting += (box, levels._replace(low=node.at)), (box, levels._replace(high=node.at))
        elif not all(0 <= asked <= due for asked, due in zip(node, tightest(claim, levels))):
            return f"node {number} demands more than follows"
        elif (smaller := squeezed(search, layout, box, node)) is not None:
            waiting.append((smaller, levels))
    return "a leaf is missing" if waiting else None


def _leaf_fault(claim: SearchClaim, layout: Layout, box: Box, leaf: Leaf) -> str | None:
    coefficients = [[ZERO] * len(cut.corners[0]) for cut in layout.cuts]
    bound = weight = ZERO
    for number, sums, times in leaf.multiples:
        if not 0 <= number < len(layout.rows) or times < 0:
            return "uses a row that is not there, or a negative multiple"
        row = layout.rows[number]
        if len(sums) != row.picked or len(set(sums) & set(range(len(row.forms)))) != row.picked:
            return f"does not pick {row.picked} of the sums in row {number}"
        weight += times * row.weight
        bound -= times * row.floor
        for form in (row.forms[k] for k in sums):
            bound += times * form.constant
            for (j, feature), coefficient in form.coefficients.items():
                coefficients[j][feature] += times * coefficient
    for cut, factors, (first, last) in zip(layout.cuts, coefficients, box):
        bound += _largest(factors, cut.corners[first : last + 1])
    if bound != leaf.bound:
        return "does not add up to its bound"
    return None if claim.follows_from(bound, weight) else "has a bound that is too weak"


def _largest(factors: list[mpq], corners: list[list[mpq]]) -> mpq:
    return (
        max([sum(map(mul, factors, corner), ZERO) for corner in corners]) if any(factors) else ZERO
    )
