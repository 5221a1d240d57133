"""Complete branch-and-bound over the sequences of owners and the places of the cuts.

A *box* gives each cut a range between two of its kinks. Its relaxation bounds the score of every
allocation in it from above, and the true score of the relaxation's own cuts is a bound from below.
A box that could hold something better than the best score so far is split. Once each range lies
between neighbouring kinks the two bounds meet, so the search ends.

For an l-out-of-k share (appendix D), a node also has a range for the *threshold*, the l-th lowest
value. That range makes a demand of every piece, with which greedy passes *squeeze* the box. A
narrower range squeezes harder, so it may be split in place of a cut's range.

A piece must not lie strictly inside a closed stretch. Where the relaxation puts one there, the box
is split into the cases that the piece starts before the stretch, and that it ends after it.

The finished trees are the proof that `exactcake.checker.proofs.trees` verifies.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, islice
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.certificates import (
    ClosedSplit,
    Forest,
    Node,
    Split,
    Squeeze,
    Threshold,
    Tree,
)
from exactcake.checker.claims.formulations import Box
from exactcake.checker.claims.searches import SearchClaim
from exactcake.checker.proofs.pooling import ruled_out_from
from exactcake.checker.proofs.squeezing import Thresholds, all_thresholds, squeezed, tightest
from exactcake.display.notation import decimal
from exactcake.model.closed import closed_at, is_all_closed
from exactcake.model.geometry import Partition
from exactcake.model.progress import tick
from exactcake.model.rational import ONE
from exactcake.solvers.lp.hulls import Tableau
from exactcake.solvers.search.branching import kink_to_split, shrinks_enough, threshold_to_split
from exactcake.solvers.search.pooling import pooling_weights
from exactcake.solvers.search.relaxation import Placement, Relaxation, Relaxations

# So many sequences of owners are searched together, best bound first.
_BATCH = 64
# With more boxes than this waiting, the search goes depth first, which keeps its memory flat.
_CROWD = 2000
# Demands are rounded down to a multiple of this, to keep them short.
_GRAIN = mpq(1, 2**32)


class Found(NamedTuple):
    """Pieces from left to right, the bundle that each belongs to, and the score that they reach.

    Each piece holds an open point, but may still have closed time at its ends.
    """

    score: mpq
    owners: tuple[int, ...]
    pieces: Partition


@dataclass
class _Subproblem:
    """A node of the search: one sequence of owners, a box, and a range for the threshold.

    `inherited` is the parent's last tableau, and is dropped once used. `steps` are this node's part
    of the proof.
    """

    owners: tuple[int, ...]
    relaxation: Relaxation
    box: Box
    thresholds: Thresholds
    inherited: Tableau | None = None
    steps: list[Node] = field(default_factory=list)
    children: list["_Subproblem"] = field(default_factory=list)

    def add_child(self, box: Box, thresholds: Thresholds, tableau: Tableau) -> None:
        self.children.append(_Subproblem(self.owners, self.relaxation, box, thresholds, tableau))

    def proof(self) -> Iterator[Node]:
        """Yield the steps of this node and of all those below it, in preorder."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield from node.steps
            stack += reversed(node.children)


def maximise(claim: SearchClaim) -> tuple[Found | None, Forest]:
    """Return the best bundles that refute the claim, if any do, and a proof that none are better.

    A strict claim is refuted by the first such bundles, and then the proof is unfinished.
    """
    return _BranchAndBound(claim, first_will_do=claim.strict).run()


def refute(claim: SearchClaim) -> tuple[Found | None, Forest]:
    """Return the first bundles that refute the claim; or None, with a proof of the claim."""
    return _BranchAndBound(claim, first_will_do=True).run()


class _BranchAndBound:
    """One search. Its `claim` rises to the score of the best bundles `found` so far."""

    def __init__(self, claim: SearchClaim, first_will_do: bool) -> None:
        self.claim = claim
        self.first_will_do = first_will_do
        self.search = claim.search
        self.found: Found | None = None
        # A closed split needs a kink where a piece starts as a stretch closes, or ends as it opens.
        setting = self.search.setting
        edges = [
            (closes - setting.separation, opens) for closes, opens in setting.constraints.closed
        ]
        self.places = tuple(setting.turned(x) for pair in edges for x in pair)
        self.relaxations = Relaxations(claim.search, self.places)
        # These two serve only to report progress.
        self.programs_solved = 0
        self.upper_bound = claim.value

    def run(self) -> tuple[Found | None, Forest]:
        """Search the sequences of owners, shortest first, until pooling rules out the rest."""
        weights = pooling_weights(self.search)
        trees: dict[tuple[int, ...], Tree] = {}
        for length in self.search.lengths():
            too_many = ruled_out_from(self.claim, weights)
            if too_many is not None and length >= too_many:
                break
            for roots in self._batches(length):
                self._exhaust(roots)
                if self._may_stop():
                    return self.found, Forest({})
                trees |= {root.owners: list(root.proof()) for root in roots}
        return self.found, Forest(trees, weights, self.places)

    def _batches(self, length: int) -> Iterator[list[_Subproblem]]:
        """Yield the roots for all sequences of so many pieces, a batch at a time."""
        sequences = self.search.sequences(length)
        while roots := [self._root(owners) for owners in islice(sequences, _BATCH)]:
            yield roots

    def _root(self, owners: tuple[int, ...]) -> _Subproblem:
        relaxation = self.relaxations.of(owners)
        box = relaxation.formulation.whole()
        return _Subproblem(owners, relaxation, box, all_thresholds(self.search))

    def _may_stop(self) -> bool:
        """Say whether the claim has been refuted, and nothing better is sought."""
        return self.first_will_do and self.found is not None

    def _exhaust(self, roots: list[_Subproblem]) -> None:
        """Visit the roots, and then their descendants, those with the highest bound first."""
        urgent = roots[::-1]
        waiting: list[tuple[mpq, int, _Subproblem]] = []
        newest_first = count(0, -1)
        while (urgent or waiting) and not self._may_stop():
            if urgent:
                node = urgent.pop()
            else:
                negated_bound, _, node = heapq.heappop(waiting)
                self.upper_bound = max(-negated_bound, self.claim.value)
            bound = self._visit(node)
            self.upper_bound = max(self.upper_bound, bound)
            for child in node.children:
                if len(waiting) > _CROWD:
                    urgent.append(child)
                else:
                    heapq.heappush(waiting, (-bound, next(newest_first), child))

    def _visit(self, node: _Subproblem) -> mpq:
        """Close the node or give it children, and return a bound on the scores in its box."""
        relaxation = node.relaxation
        inherited = node.inherited
        node.inherited = None
        box = self._squeeze(node)
        if box is None:
            return self.claim.value

        tableau = relaxation.start() if inherited is None else inherited.child()
        self.programs_solved += 1
        leaf = relaxation.solve(tableau, box, self.claim, self._status)
        if leaf is not None:
            node.steps.append(leaf)
            return self.claim.value

        bound = mpq(tableau.z, tableau.determinant)
        placement = relaxation.placement(tableau)
        score = relaxation.score(placement)
        if score is not None and not self.claim.follows_from(score, ONE):
            pieces = self.search.setting.between_cuts(placement.cuts)
            for j, piece in enumerate(pieces):
                if is_all_closed(self.search.setting, piece):
                    self._split_closed(node, box, tableau, ClosedSplit(j, placement.cuts[j]))
                    return bound
            # These cuts refute the claim, so from now on it is that nothing beats them.
            self.found = Found(score, node.owners, pieces)
            self.claim = self.claim._replace(value=score)
        if score == bound:
            node.steps.append(relaxation.leaf(tableau, tableau.objective, box))
            return bound

        threshold = threshold_to_split(self.claim, node.thresholds, bound)
        if threshold is not None and self._split_pays(node, box, threshold):
            _split_thresholds(node, box, tableau, threshold)
        else:
            _split_cut(node, box, tableau, placement)
        return bound

    def _split_closed(
        self, node: _Subproblem, box: Box, tableau: Tableau, split: ClosedSplit
    ) -> None:
        """Give the node a child for each way in which a piece can leave a closed stretch."""
        node.steps.append(split)
        closed = closed_at(self.search.setting, split.at)
        for side in node.relaxation.formulation.outside(box, split.piece, closed):
            node.add_child(side, node.thresholds, tableau)

    def _squeeze(self, node: _Subproblem) -> Box | None:
        """Return what greedy passes leave of the node's box, and note any gain in the proof."""
        if self.search.lowest == 1:
            return node.box
        demands = self._demands(node.thresholds)
        box = self._squeezed(node, node.box, demands)
        if box != node.box:
            node.steps.append(demands)
        return box

    def _split_pays(self, node: _Subproblem, box: Box, threshold: mpq) -> bool:
        """Say whether the box is squeezed much harder on the two sides of this threshold."""
        boxes = [
            self._squeezed(node, box, self._demands(half))
            for half in _either_side(node.thresholds, threshold)
        ]
        return shrinks_enough(box, boxes)

    def _demands(self, thresholds: Thresholds) -> Squeeze:
        """Return what the pieces must be worth to beat the claim with a threshold in this range."""
        exact = tightest(self.claim, thresholds)
        return Squeeze(_GRAIN * (exact.usual // _GRAIN), _GRAIN * (exact.least // _GRAIN))

    def _squeezed(self, node: _Subproblem, box: Box, demands: Squeeze) -> Box | None:
        tick(self._status, search=True)
        return squeezed(self.search, node.relaxation.formulation, box, demands)

    def _status(self) -> str:
        status = f"search: {self.programs_solved:,} programs solved"
        if self.claim.strict:
            return status
        return f"{status}, between {decimal(self.claim.value)} and {decimal(self.upper_bound)}"


def _split_cut(node: _Subproblem, box: Box, tableau: Tableau, placement: Placement) -> None:
    """Give the node a child for each side of a kink on which some cut can lie."""
    formulation = node.relaxation.formulation
    j, kink = kink_to_split(node.relaxation, tableau, placement)
    node.steps.append(Split(j, formulation.cuts[j].kinks[kink]))
    for half in formulation.halves(box, j, kink):
        node.add_child(half, node.thresholds, tableau)


def _split_thresholds(node: _Subproblem, box: Box, tableau: Tableau, threshold: mpq) -> None:
    """Give the node a child for the thresholds up to this one, and another for those from it."""
    node.steps.append(Threshold(threshold))
    for half in _either_side(node.thresholds, threshold):
        node.add_child(box, half, tableau)


def _either_side(thresholds: Thresholds, at: mpq) -> list[Thresholds]:
    return [Thresholds(thresholds.low, at), Thresholds(at, thresholds.high)]
