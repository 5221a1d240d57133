"""A *search*: give out bundles of pieces that meet linear conditions, with the highest score z.

Shares with several pieces, l-out-of-k shares, demands, best ratios and envy-free optima are all
searches. The functions at the end of this module state each of them.

A search looks only at exactly separated pieces, and never gives two neighbouring pieces to one
bundle. Where the conditions only ask for values to be high, that loses nothing: pieces can grow
into any spare room, and two neighbours can become one piece that takes in their separator. The
envy-free searches do have other conditions. But there each bundle is one piece, and exact
separation is part of what the result states.

A piece that has grown may start or end in closed time, but it still holds an open point.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations, product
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
    """However `picked` of the `sums` are chosen, they add up to at least ``floor + weight * z``.

    Most conditions have one sum. With several, this bounds the total of the `picked` least.
    The weight is never negative.
    """

    sums: tuple[tuple[Term, ...], ...]
    floor: mpq = ZERO
    weight: mpq = ZERO
    picked: int = 1


@dataclass(frozen=True)
class Search:
    """Bundle b has from 1 to ``pieces[b]`` pieces, and the bundles must meet the `conditions`.

    `turns` says in which order the bundles may first appear, unless there is one fixed `order`.
    If `lowest` is above 1, this is the search for an l-out-of-k share, and `lowest` is l. A pie
    that `is_opened` has a separator from its start on.
    """

    setting: Setting
    agents: tuple[Cumulative, ...]
    pieces: tuple[int, ...]
    conditions: tuple[Condition, ...]
    turns: Turns
    order: tuple[int, ...] | None = None
    lowest: int = 1
    is_opened: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether condition b only asks that bundle b have enough value to agent b, for each b."""
        own_values = [(_own_value(b),) for b in range(len(self.pieces))]
        return [condition.sums for condition in self.conditions] == own_values

    def lengths(self) -> list[int]:
        """The numbers of pieces that there can be in all, from the least up."""
        lengths = range(len(self.pieces), sum(self.pieces) + 1)
        return [length for length in lengths if self.setting.fits(length)]

    def sequences(self, length: int) -> Iterator[tuple[int, ...]]:
        """Every way in which so many pieces, from left to right, can belong to the bundles."""
        if self.order is not None:
            yield from rotations(self.order) if self.setting.is_pie else [self.order]
            return
        beginnings: list[tuple[int, ...]] = [()]
        while beginnings:
            tick(lambda: f"orders of {length} pieces", search=True)
            owners = beginnings.pop()
            unserved = len(self.pieces) - len(set(owners))
            if unserved > length - len(owners):
                continue
            if len(owners) < length:
                beginnings += [(*owners, b) for b in reversed(self._next_bundles(owners))]
            elif not self._ends_join(owners):
                yield owners

    def _next_bundles(self, owners: tuple[int, ...]) -> list[int]:
        """The bundles to which the piece after these may belong."""
        bundles = []
        for bundle, predecessor in enumerate(self.turns.after):
            is_neighbour = owners[-1:] == (bundle,)
            is_full = owners.count(bundle) == self.pieces[bundle]
            may_appear = predecessor is None or predecessor in owners
            if may_appear and not is_neighbour and not is_full:
                bundles.append(bundle)
        return bundles

    def _ends_join(self, owners: tuple[int, ...]) -> bool:
        """Whether the last piece and the first are neighbours on a pie, and in one bundle."""
        return self.setting.is_pie and len(owners) > 1 and owners[0] == owners[-1]


class SearchClaim(NamedTuple):
    """No bundles score more than `value`; or, if the claim is `strict`, even as much."""

    search: Search
    value: mpq
    strict: bool = False

    @property
    def problem(self) -> Search:
        """What a solver has to solve for this claim."""
        return self.search

    def follows_from(self, bound: mpq, weight: mpq) -> bool:
        """Whether the claim follows from ``weight * z <= bound``, for a weight of 0 or more.

        With a weight of 0, it follows only if that inequality is absurd.
        """
        if self.strict or weight == 0:
            return bound < weight * self.value
        return bound <= weight * self.value


def _own_value(agent: int) -> tuple[Term, ...]:
    """The sum that is just an agent's value for her own bundle."""
    return (Term(agent, agent),)


def bundle_search(
    agents: Sequence[Cumulative],
    setting: Setting,
    pieces: int,
    floors: Sequence[mpq],
    weights: Sequence[mpq],
) -> Search:
    """Agent i needs a bundle of up to so many `pieces`, of value ``floors[i] + weights[i] * z``."""
    n = len(agents)
    conditions = tuple(Condition((_own_value(i),), floors[i], weights[i]) for i in range(n))
    kinds = [(agents[i].signature, floors[i], weights[i]) for i in range(n)]
    return Search(setting, tuple(agents), (pieces,) * n, conditions, Turns.any_order(kinds))


def demand_search(
    agents: Sequence[Cumulative], setting: Setting, pieces: int, demands: Sequence[mpq]
) -> Search:
    """The score is the least that any agent has beyond her demand."""
    return bundle_search(agents, setting, pieces, demands, [ONE] * len(agents))


def share_search(v: Cumulative, setting: Setting, kind: ShareKind) -> Search:
    """The highest score is the agent's share of this kind."""
    k = kind.parts
    if kind.lowest == 1:
        return bundle_search([v] * k, setting, kind.pieces, [ZERO] * k, kind.weights)
    values = tuple((Term(0, piece),) for piece in range(k))
    lowest_together = Condition(values, weight=ONE, picked=kind.lowest)
    turns = Turns.fixed(range(k))
    return Search(setting, (v,), (1,) * k, (lowest_together,), turns, lowest=kind.lowest)


def improvement_search(
    agents: Sequence[Cumulative], setting: Setting, pieces: Sequence[int], floors: Sequence[mpq]
) -> Search:
    """The score is the sum of the values, where agent i keeps at least the value ``floors[i]``."""
    n = len(agents)
    keeping = [Condition((_own_value(i),), floors[i]) for i in range(n)]
    conditions = (total_goal(n, shared=False), *keeping)
    kinds = [(agents[i].signature, floors[i], pieces[i]) for i in range(n)]
    return Search(setting, tuple(agents), tuple(pieces), conditions, Turns.any_order(kinds))


def envy_free_search(
    agents: Sequence[Cumulative],
    setting: Setting,
    order: tuple[int, ...] | None,
    goals: Sequence[Condition],
) -> Search:
    """One piece each, with no envy. The `goals` define the score, and treat all agents alike."""
    n = len(agents)
    no_envy = [Condition(((Term(i, i), Term(i, j, -ONE)),)) for i, j in permutations(range(n), 2)]
    turns = Turns.any_order(v.signature for v in agents)
    return Search(setting, tuple(agents), (1,) * n, (*goals, *no_envy), turns, order)


def total_goal(agents: int, shared: bool) -> Condition:
    """The score is the sum of the owners' values; or, if `shared`, of everyone's for each piece."""
    pairs = product(range(agents), repeat=2)
    terms = tuple(Term(i, j) for i, j in pairs if shared or i == j)
    return Condition((terms,), weight=ONE)


def leximin_goals(agents: int, least_sums: Sequence[mpq]) -> list[Condition]:
    """The k least values add up to at least ``least_sums[k - 1]``. The score is the next such sum.

    Compared first difference first, these sums rank allocations just as the sorted values do.
    """
    values = tuple(_own_value(i) for i in range(agents))
    settled = [Condition(values, floor, picked=k) for k, floor in enumerate(least_sums, 1)]
    return [Condition(values, weight=ONE, picked=len(settled) + 1), *settled]
