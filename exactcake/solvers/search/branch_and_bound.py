"""Complete branch-and-bound over the sequences of owners and the places of the cuts.

The relaxation of a box bounds every allocation in it from above, and the true score of the
relaxation's own cuts is a bound from below. A box of single stretches is exact, so the two meet.
The finished trees are the proof that `exactcake.checker.proofs.trees` verifies.
"""

import heapq
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import count, islice
from math import prod
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.certificates import Forest, Node, Split, Squeeze, Threshold, Tree
from exactcake.checker.claims.lineups import Box, Lineups
from exactcake.checker.claims.searches import SearchClaim
from exactcake.checker.proofs.pooling import ruled_out_from
from exactcake.checker.proofs.squeezing import Thresholds, all_thresholds, squeezed, tightest
from exactcake.display.notation import decimal
from exactcake.model.geometry import Partition
from exactcake.model.progress import tick
from exactcake.model.rational import ceiling
from exactcake.solvers.lp.hulls import Tableau
from exactcake.solvers.search.pooling import pooling_weights
from exactcake.solvers.search.relaxation import Point, Relaxation, in_integers

# So many sequences are searched together, best bound first.
_BATCH = 64
# With more boxes than this waiting, the search goes depth first, which keeps its memory flat.
_CROWD = 2000
# The range of the l-th lowest value is split down to this fine a part of itself, where that leaves
# so many times fewer cells. Demands are rounded down to keep them short.
_FINEST, _SHRINK, _GRAIN = 256, 4, mpq(1, 2**32)


class Found(NamedTuple):
    """Pieces from left to right, with the bundle that each belongs to."""

    score: mpq
    owners: tuple[int, ...]
    pieces: Partition


@dataclass
class _Node:
    owners: tuple[int, ...]
    relaxation: Relaxation
    box: Box
    parent: Tableau | None
    levels: Thresholds
    steps: list[Node] = field(default_factory=list)
    children: list["_Node"] = field(default_factory=list)


def maximise(claim: SearchClaim) -> tuple[Found | None, Forest]:
    """Return the best bundles that refute the claim, if any do, and a proof that none are better.

    A strict claim is refuted by the first such bundles, and then the proof is unfinished.
    """
    return _Search(claim).run()


class _Search:
    def __init__(self, claim: SearchClaim) -> None:
        self.claim = claim
        self.found: Found | None = None
        self.solved, self.bound = 0, claim.value
        self.lineups = Lineups(claim.search)
        self.in_integers = cache(in_integers)
        self.weights = pooling_weights(claim.search)

    def run(self) -> tuple[Found | None, Forest]:
        trees: dict[tuple[int, ...], Tree] = {}
        for length in self.claim.search.lengths():
            if length >= (ruled_out_from(self.claim, self.weights) or length + 1):
                break
            sequences = self.claim.search.sequences(length)
            while roots := list(map(self.root, islice(sequences, _BATCH))):
                self.exhaust(roots)
                if self.found and self.claim.strict:
                    return self.found, Forest({})
                trees |= {root.owners: list(_in_preorder(root)) for root in roots}
        return self.found, Forest(trees, self.weights)

    def root(self, owners: tuple[int, ...]) -> _Node:
        lineup = self.lineups.of(owners)
        return _Node(
            owners,
            Relaxation(lineup, self.in_integers),
            lineup.whole(),
            None,
            all_thresholds(self.claim.search),
        )

    def status(self) -> str:
        status = f"search: {self.solved:,} programs solved"
        if self.claim.strict:
            return status
        return f"{status}, between {decimal(self.claim.value)} and {decimal(self.bound)}"

    def exhaust(self, roots: list[_Node]) -> None:
        newest_first = count(0, -1)
        heap: list[tuple[mpq, int, _Node]] = []
        stack = roots[::-1]
        while (stack or heap) and not (self.found and self.claim.strict):
            if stack:
                node = stack.pop()
            else:
                negated, _, node = heapq.heappop(heap)
                self.bound = max(-negated, self.claim.value)
            bound = self.visit(node)
            self.bound = max(self.bound, bound)
            for child in node.children:
                if len(heap) > _CROWD:
                    stack.append(child)
                else:
                    heapq.heappush(heap, (-bound, next(newest_first), child))

    def visit(self, node: _Node) -> mpq:
        """Close the box with a leaf, or split it. Return its bound."""
        relaxation, parent, search = node.relaxation, node.parent, self.claim.search
        node.parent, box = None, self.squeeze(node)
        if box is None:
            return self.claim.value
        tableau, self.solved = (
            relaxation.start() if parent is None else parent.child(),
            self.solved + 1,
        )
        if (leaf := relaxation.solve(tableau, box, self.claim, self.status)) is not None:
            node.steps.append(leaf)
            return self.claim.value
        bound, point = mpq(tableau.objective[0], tableau.det), relaxation.point(tableau)
        score = relaxation.score(point)
        if score is not None and not self.claim.follows_from(score, mpq(1)):
            self.found = Found(score, node.owners, search.setting.between_cuts(point.cuts))
            self.claim = self.claim._replace(value=score)
        if score == bound:
            node.steps.append(relaxation.leaf(tableau, tableau.objective, box))
            return bound
        if (at := self.level_to_split(node, box, bound)) is not None:
            node.steps.append(Threshold(at))
            parts = [(box, node.levels._replace(high=at)), (box, node.levels._replace(low=at))]
        else:
            j, index = _where_to_split(relaxation, tableau, point)
            node.steps.append(Split(j, relaxation.lineup.cuts[j].kinks[index]))
            parts = [(half, node.levels) for half in relaxation.lineup.halves(box, j, index)]
        node.children = [_Node(node.owners, relaxation, b, tableau, levels) for b, levels in parts]
        return bound

    def squeeze(self, node: _Node) -> Box | None:
        """What greedy passes leave of the box, in the search for an l-out-of-k share."""
        if self.claim.search.lowest == 1:
            return node.box
        demands, box = self.squeezed(node, node.box, node.levels)
        if box != node.box:
            node.steps.append(demands)
        return box

    def squeezed(self, node: _Node, box: Box, levels: Thresholds) -> tuple[Squeeze, Box | None]:
        tick(self.status, search=True)
        demands = Squeeze(*(_GRAIN * (r // _GRAIN) for r in tightest(self.claim, levels)))
        return demands, squeezed(self.claim.search, node.relaxation.lineup, box, demands)

    def level_to_split(self, node: _Node, box: Box, bound: mpq) -> mpq | None:
        """Where to split the range of the l-th lowest value, if that shrinks the box enough."""
        lowest, levels = self.claim.search.lowest, node.levels
        low, high = max(levels.low, self.claim.value / lowest), levels.high
        if (lowest - 1) * (high - low) <= max((bound - self.claim.value) / 4, high / _FINEST):
            return None
        at = _short_between(low, high)
        halves = (
            self.squeezed(node, box, half)
            for half in (levels._replace(high=at), levels._replace(low=at))
        )
        left = [_cells(smaller) for _, smaller in halves if smaller is not None]
        return at if len(left) < 2 or _SHRINK * sum(left) <= _cells(box) else None


def _cells(box: Box) -> int:
    return prod(last - first for first, last in box)


def _short_between(low: mpq, high: mpq) -> mpq:
    """A short fraction near the middle."""
    grain = mpq(1, 2 ** (ceiling(8 / (high - low)).bit_length()))
    return grain * ((low + high) / 2 // grain)


def _where_to_split(relaxation: Relaxation, tableau: Tableau, point: Point) -> tuple[int, int]:
    """A cut that is overrated and widely mixed, and a grid point that parts its mix."""
    cuts, gaps = relaxation.lineup.cuts, relaxation.overrated(tableau, point)
    used = ([index for index, _ in mix] for mix in tableau.mixes())
    mixed = {j: (min(ks), max(ks)) for j, ks in enumerate(used) if max(ks) - min(ks) > 1}

    def promise(j: int) -> tuple[mpq, int]:
        first, last = mixed[j]
        (_, low, *_), (_, high, *_) = cuts[j].corners[first], cuts[j].corners[last]
        return gaps[j] * (high - low), last - first

    j = max(mixed, key=promise)
    grid, (first, last) = cuts[j].kinks, mixed[j]
    x = (2 * point.cuts[j] + grid[first] + grid[last]) / 4
    index = bisect_left(grid, x, first + 1, last - 1)
    if index > first + 1 and x - grid[index - 1] < grid[index] - x:
        index -= 1
    return j, index


def _in_preorder(root: _Node) -> Iterator[Node]:
    stack = [root]
    while stack:
        node = stack.pop()
        yield from node.steps
        stack += reversed(node.children)
