"""The formula that says: for these valuations of a row of items, no allocation has the properties.

``Fi_j`` is what the first j items are worth to agent i, whose total is 1. A share is only said to
be reached by some partition. That is enough: the true share is one such number, and any other is
lower, which makes more allocations fair.

The allocations are listed here in whole numbers, apart from the checker's own enumeration.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations_with_replacement, permutations
from math import comb
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.checks.existence import EXACTLY_SEPARATED, most_allocations, only_rises
from exactcake.checker.checks.fairness import OwnProperty, Worths, definition_of
from exactcake.experiments.proving.linear import (
    NEGATIVE,
    NIL,
    NOT_NEGATIVE,
    POSITIVE,
    Linear,
    SignCondition,
    Values,
)
from exactcake.experiments.proving.own_properties import entry_name, regions
from exactcake.experiments.proving.paths import ProtocolPath
from exactcake.experiments.proving.smtlib import all_of, any_of, formula
from exactcake.experiments.proving.solver import PathSolver
from exactcake.experiments.proving.unknowns import form_of, number
from exactcake.model.progress import tick, ticking
from exactcake.model.rational import ZERO
from exactcake.results.assessment import PARETO_OPTIMAL

_Pieces: TypeAlias = Sequence[tuple[int, int]]


class Items(NamedTuple):
    """So many `agents` divide a row of items with this `length`, and leave `gap` items between."""

    agents: int
    length: int
    gap: int
    is_cycle: bool

    def spare(self, parts: int) -> int:
        """The items that the gaps between so many pieces leave."""
        return self.length - self.gap * (parts if self.is_cycle else parts - 1)

    def partitions(self, parts: int, is_exact: bool = True) -> Iterator[_Pieces]:
        """List separated pieces from left to right. On a cycle, the first may start anywhere."""
        spare = self.spare(parts)
        if spare < 0:
            return
        # Exact gaps leave one cut between two pieces. Otherwise both ends of each piece are free,
        # but for a cycle's first start, which is the opening.
        free_ends = parts - 1 if is_exact else 2 * parts - self.is_cycle
        for opening in range(self.length) if self.is_cycle else [0]:
            for cuts in combinations_with_replacement(range(spare + 1), free_ends):
                if is_exact:
                    ends = [0, *(x for cut in cuts for x in (cut, cut)), spare]
                else:
                    ends = [0, *cuts] if self.is_cycle else list(cuts)
                shifts = [opening + k * self.gap for k in range(parts)]
                yield [(a + d, b + d) for a, b, d in zip(ends[::2], ends[1::2], shifts)]

    def allocations(self, is_exact: bool) -> Iterator[_Pieces]:
        """List each agent's piece. On a cycle, the first agent's is the first of its partition."""
        orders = [p for p in permutations(range(self.agents)) if not (self.is_cycle and p[0])]
        for pieces in self.partitions(self.agents, is_exact):
            yield from ([pieces[place] for place in order] for order in orders)

    def partition_count(self, parts: int) -> int:
        """Count the exactly separated partitions that `partitions` lists."""
        openings = self.length if self.is_cycle else 1
        return openings * comb(max(self.spare(parts), 0) + parts - 1, parts - 1)

    def size(self, required: Sequence[str]) -> int:
        """Count the allocations in the formula, each with its rivals for Pareto optimality."""
        n = self.agents
        shape = n, self.spare(n), self.length if self.is_cycle else None
        exact = most_allocations(*shape, n - 1)
        listed = (
            exact if _exact_will_do(required) else most_allocations(*shape, 2 * n - self.is_cycle)
        )
        return listed * exact if PARETO_OPTIMAL in required else listed


def _exact_will_do(required: Sequence[str]) -> bool:
    return EXACTLY_SEPARATED in required or only_rises(required)


class Joined(NamedTuple):
    """The `parts`, joined by "and" or by "or"."""

    connective: str
    parts: Sequence["Formula"]


Formula: TypeAlias = SignCondition | Joined


def _all(parts: Iterable[Formula]) -> Joined:
    return Joined("and", list(parts))


def _any(parts: Iterable[Formula]) -> Joined:
    return Joined("or", list(parts))


def written(statement: Formula) -> str:
    """Write a formula in SMT-LIB."""
    if isinstance(statement, SignCondition):
        return formula(statement)
    parts = list(map(written, statement.parts))
    if statement.connective == "and":
        return all_of(parts or ["true"])
    return any_of(parts or ["false"])


def reasons(statement: Formula, values: Values) -> list[SignCondition] | None:
    """Return conditions that the values meet, and that imply the formula; None if it is false."""
    if isinstance(statement, SignCondition):
        return [statement] if statement.holds_at(values) else None
    each = (reasons(part, values) for part in statement.parts)
    if statement.connective == "or":
        return next((found for found in each if found is not None), None)
    needed = []
    for found in each:
        if found is None:
            return None
        needed += found
    return needed


def level(items: Items, agent: int, x: int) -> Linear:
    """What the items before point x are worth to the agent. On a cycle, x may be on a later lap."""
    laps, place = divmod(x, items.length)
    return Linear(laps, ((f"F{agent + 1}_{place}", 1),) if place else ())


def none_has(items: Items, required: Sequence[str], solver: PathSolver) -> list[Formula]:
    """Return the parts of the formula. The `solver` lists the paths of any own property."""
    n = items.agents
    agents = range(n)
    path = ProtocolPath()  # The definitions compare nothing, so nothing is ever noted on it.

    @cache
    def worth(agent: int, start: int, end: int) -> Linear:
        return level(items, agent, end).minus(level(items, agent, start))

    # No item is worth less than nothing. Each share and each allocation adds a statement.
    statements: list[Formula] = [
        SignCondition(worth(i, x, x + 1), NOT_NEGATIVE) for i in agents for x in range(items.length)
    ]

    @cache
    def share(agent: int, parts: int) -> mpq:
        """Return a variable for the share, and state that some partition reaches it."""
        if parts > items.length:  # Some part has no item.
            return ZERO
        value = path.variable("share")
        # Turning a cycle changes no property, so one share's partition may as well start at 0.
        starts_at_0 = value == Linear.variable("share1")
        ways: list[Formula] = [SignCondition(value, NIL)]
        for pieces in ticking(items.partitions(parts), "writing the shares"):
            if starts_at_0 and pieces[0][0] > 0:
                break
            margins = [worth(agent, *piece).minus(value) for piece in pieces]
            ways.append(_all(SignCondition(margin, NOT_NEGATIVE) for margin in margins))
        statements.append(_any(ways))
        return number(path, value, ZERO)

    def unknown(agent: int, start: int, end: int) -> mpq:
        form = worth(agent, start, end)
        return number(path, form, form.at({}))

    def worths_of(pieces: _Pieces) -> Worths:
        return Worths(
            [""] * n,
            n,
            lambda i, j: unknown(i, *pieces[j]),
            share,
            lambda i, j: [unknown(i, x, x + 1) for x in range(*pieces[j])],
        )

    def dominates(rival: _Pieces, pieces: _Pieces) -> Formula:
        gains = [worth(i, *rival[i]).minus(worth(i, *pieces[i])) for i in agents]
        someone_gains = _any(SignCondition(gain, POSITIVE) for gain in gains)
        return _all([someone_gains, *(SignCondition(gain, NOT_NEGATIVE) for gain in gains)])

    own = [name for name in required if isinstance(name, OwnProperty)]
    own_regions = [list(regions(name, n, solver)) for name in own]
    definitions = [definition_of(name) for name in required if name not in own]
    # A better allocation stays better as its pieces grow, so the exactly separated rivals will do.
    rivals = list(items.allocations(is_exact=True)) if PARETO_OPTIMAL in required else []
    for pieces in items.allocations(_exact_will_do(required)):
        tick(lambda: "writing the formula", search=True)
        worths = worths_of(pieces)
        # The allocation has some fault: a rival dominates it, or it fails a defining clause.
        faults: list[Formula] = [dominates(rival, pieces) for rival in rivals]
        for definition in filter(None, definitions):
            for clause in definition(worths):
                faults.append(_all(SignCondition(form_of(x), NEGATIVE) for x in clause.margins))
        # Or its values lie outside every region in which an own property holds.
        for found in own_regions:
            forms = {entry_name(n, i, j): worth(i, *pieces[j]) for i in agents for j in agents}
            outside = [_any(substituted(c.negated(), forms) for c in region) for region in found]
            faults.append(_all(outside))
        statements.append(_any(faults))
    return statements


def substituted(condition: SignCondition, forms: dict[str, Linear]) -> SignCondition:
    """Put each of these forms in the place of the variable with its name."""
    total = Linear(condition.form.constant)
    for name, multiple in condition.form.terms:
        total = total.plus(forms.get(name, Linear.variable(name)).times(multiple))
    return SignCondition(total, condition.signs)
