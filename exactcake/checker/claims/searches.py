"""A search for bundles of pieces that meet linear conditions, with a score z as high as can be."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.lemmas.turns import Turns, rotations
from exactcake.model.cumulative import Cumulative
from exactcake.model.progress import tick
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting, ShareKind


class Term(NamedTuple):
    """`factor` times the value of a bundle to an agent."""

    agent: int
    bundle: int
    factor: mpq = ONE


class Condition(NamedTuple):
    """Any `picked` of the `sums` of terms add up to at least ``floor + weight * z``."""

    sums: tuple[tuple[Term, ...], ...]
    floor: mpq = ZERO
    weight: mpq = ZERO
    picked: int = 1


@dataclass(frozen=True)
class Search:
    """Bundle b has from 1 to ``pieces[b]`` pieces, and all pieces are exactly separated.

    Where no factor is negative that loses nothing, since pieces can grow into any spare room.
    `turns` says in which order the bundles may first appear, unless there is one fixed `order`.
    """

    setting: Setting
    agents: tuple[Cumulative, ...]
    pieces: tuple[int, ...]
    conditions: tuple[Condition, ...]
    turns: Turns
    order: tuple[int, ...] | None = None
    lowest: int = 1
    """Above 1, this is the search for an l-out-of-k share, and this is l."""

    @property
    def is_plain(self) -> bool:
        """Whether condition b is just that bundle b is worth enough to agent b."""
        own = [((Term(b, b),),) for b in range(len(self.pieces))]
        return [condition.sums for condition in self.conditions] == own

    def lengths(self) -> list[int]:
        """The numbers of pieces that there can be in all."""
        lengths = range(len(self.pieces), sum(self.pieces) + 1)
        return [length for length in lengths if self.setting.fits(length)]

    def sequences(self, length: int) -> Iterator[tuple[int, ...]]:
        """Every way in which so many pieces, from left to right, can belong to the bundles.

        Neighbouring pieces of one bundle are worth more as one piece, so they are left out.
        """
        if self.order is not None:
            yield from rotations(self.order) if self.setting.is_pie else [self.order]
            return
        stack: list[tuple[int, ...]] = [()]
        while stack:
            tick(lambda: f"orders of {length} pieces", search=True)
            owners = stack.pop()
            if len(self.pieces) - len(set(owners)) > length - len(owners):
                continue
            if len(owners) < length:
                stack += ((*owners, b) for b in reversed(self._next_bundles(owners)))
            elif not self.setting.is_pie or length == 1 or owners[0] != owners[-1]:
                yield owners

    def _next_bundles(self, owners: tuple[int, ...]) -> list[int]:
        return [
            b
            for b, before in enumerate(self.turns.after)
            if owners[-1:] != (b,)
            and owners.count(b) < self.pieces[b]
            and (before is None or before in owners)
        ]


class SearchClaim(NamedTuple):
    """No bundles score more than `value`; or, if `strict`, even as much."""

    search: Search
    value: mpq
    strict: bool = False

    @property
    def problem(self) -> Search:
        return self.search

    def follows_from(self, bound: mpq, weight: mpq) -> bool:
        """Whether the claim holds where ``weight * z <= bound``, for a `weight` of 0 or more."""
        if self.strict or weight == 0:
            return bound < weight * self.value
        return bound <= weight * self.value


def _lowest_search(v: Cumulative, setting: Setting, kind: ShareKind) -> Search:
    """The score is the sum of the l least of k pieces."""
    values = tuple((Term(0, piece),) for piece in range(kind.parts))
    least = Condition(values, weight=ONE, picked=kind.lowest)
    return Search(
        setting,
        (v,),
        (1,) * kind.parts,
        (least,),
        Turns.fixed(range(kind.parts)),
        lowest=kind.lowest,
    )


def bundle_search(
    agents: Sequence[Cumulative],
    setting: Setting,
    pieces: int,
    floors: Sequence[mpq],
    weights: Sequence[mpq],
) -> Search:
    """Agent i needs a bundle worth ``floors[i] + weights[i] * z``."""
    conditions = tuple(
        Condition(((Term(i, i),),), floor, weight)
        for i, (floor, weight) in enumerate(zip(floors, weights))
    )
    turns = Turns.any_order(zip((v.signature for v in agents), floors, weights))
    return Search(setting, tuple(agents), (pieces,) * len(agents), conditions, turns)


def demand_search(
    agents: Sequence[Cumulative], setting: Setting, pieces: int, demands: Sequence[mpq]
) -> Search:
    """The score is the least that any agent has beyond her demand."""
    return bundle_search(agents, setting, pieces, demands, [ONE] * len(agents))


def share_search(v: Cumulative, setting: Setting, kind: ShareKind) -> Search:
    """The score is the share: each bundle, scaled by the entitlements, must be worth that."""
    if kind.lowest > 1:
        return _lowest_search(v, setting, kind)
    return bundle_search([v] * kind.parts, setting, kind.pieces, [ZERO] * kind.parts, kind.weights)


def envy_free_search(
    agents: Sequence[Cumulative],
    setting: Setting,
    order: tuple[int, ...] | None,
    goals: Sequence[Condition],
) -> Search:
    """One piece each, with no envy. The goals must treat all agents alike."""
    everyone = range(len(agents))
    no_envy = [
        Condition(((Term(i, i), Term(i, j, -ONE)),)) for i in everyone for j in everyone if i != j
    ]
    turns = Turns.any_order(v.signature for v in agents)
    return Search(setting, tuple(agents), (1,) * len(agents), (*goals, *no_envy), turns, order)


def total_goal(agents: int, shared: bool) -> Condition:
    """The score adds up the owners' values; or, if `shared`, everyone's for every piece."""
    pairs = ((i, j) for i in range(agents) for j in range(agents) if shared or i == j)
    return Condition((tuple(Term(i, j) for i, j in pairs),), weight=ONE)


def leximin_goals(agents: int, least_sums: Sequence[mpq]) -> list[Condition]:
    """The k least values add up to ``least_sums[k - 1]``. The score is the next such sum.

    These sums compare, first difference first, just as the sorted values do.
    """
    values = tuple((Term(i, i),) for i in range(agents))
    settled = [Condition(values, floor, picked=k) for k, floor in enumerate(least_sums, 1)]
    return [Condition(values, weight=ONE, picked=len(settled) + 1), *settled]
