"""The properties that depend only on what the pieces are worth. These are their definitions.

A property is a list of *clauses*, and a clause holds if one of its *margins* is not negative. A
definition adds and scales its numbers, but never compares them. So it serves as well for the
unknown numbers of `prove` and `exists` as for the rationals of `assess`.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import permutations
from typing import Any, NamedTuple, Self, TypeAlias

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model.errors import UsageError, quoted
from exactcake.model.progress import ticking
from exactcake.model.rational import ONE, ZERO, count, rational

FAMILIES = ("1-out-of-K", "F-mms-fair", "envy-at-most-E", "ef1", "efx", "FILE.py:FUNCTION")
"""These properties are judged only if they are required."""

OF_ITEMS = ("ef1", "efx")


class Worths(NamedTuple):
    """All that such a property may ask of an allocation.

    ``value(i, j)`` is agent i's value for the piece of agent j, and ``items(i, j)`` lists her value
    for each item in it. ``share(i, k)`` is her 1-out-of-k share. Her usual one has so many `parts`.
    """

    names: Sequence[str]
    parts: int
    value: Callable[[int, int], mpq]
    share: Callable[[int, int], mpq]
    items: Callable[[int, int], Sequence[mpq]]


class Clause(NamedTuple):
    """If all the `margins` are negative, the sentence `fault` says so, with these `facts` in it.

    It may also mention the `deficit`, which is what the best margin lacks.
    """

    margins: Sequence[mpq]
    fault: str
    facts: Sequence[str | mpq] = ()


Definition: TypeAlias = Callable[[Worths], Iterator[Clause]]


def _share_fair(fraction: mpq, parts: int | None, worths: Worths) -> Iterator[Clause]:
    """Everyone has this fraction of her 1-out-of-`parts` share, or by default of her usual one."""
    whose = "her share" if parts is None else f"her 1-out-of-{parts} share"
    portion = "" if fraction == 1 else f"{fraction} of "
    fault = "{} has {}, which is {deficit} short of " + portion + whose + " {}"
    for i, name in enumerate(worths.names):
        value = worths.value(i, i)
        share = worths.share(i, parts or worths.parts)
        yield Clause([value - fraction * share], fault, (name, value, share))


def _proportional(worths: Worths) -> Iterator[Clause]:
    """Each of n agents has at least 1/n of the whole."""
    n = len(worths.names)
    for i, name in enumerate(worths.names):
        value = worths.value(i, i)
        yield Clause([value - ONE / n], "{} has {}, less than 1/{}", (name, value, str(n)))


def _equitable(worths: Worths) -> Iterator[Clause]:
    """All agents have the same value, each by her own valuation."""
    for (i, poorer), (j, richer) in permutations(enumerate(worths.names), 2):
        margin = worths.value(i, i) - worths.value(j, j)
        yield Clause([margin], "{} has {deficit} more than {}", (richer, poorer))


def _envies(worths: Worths) -> Iterator[tuple[int, int, mpq, tuple[str, str, mpq]]]:
    """Each agent i, each other j, how much more i would have with j's piece, and those as facts."""
    for (i, envier), (j, envied) in permutations(enumerate(worths.names), 2):
        envy = worths.value(i, j) - worths.value(i, i)
        yield i, j, envy, (envier, envied, envy)


def _envy_at_most(bound: mpq, worths: Worths) -> Iterator[Clause]:
    """Nobody prefers another's piece by more than the bound. With 0, this is envy-freeness."""
    for _, _, envy, facts in _envies(worths):
        yield Clause([bound - envy], "{} envies {} by {}", facts)


def _ef1(worths: Worths) -> Iterator[Clause]:
    """Any envy ends once some one item is taken from the envied piece."""
    for i, j, envy, facts in _envies(worths):
        margins = [item - envy for item in worths.items(i, j) or [ZERO]]
        yield Clause(margins, "{} envies {} by {}, more than any one item is worth", facts)


def _efx(worths: Worths) -> Iterator[Clause]:
    """Any envy ends once any item that the envier values above 0 is taken from the envied piece."""
    fault = "{} envies {} by {}, more than an item worth {}"
    for i, j, envy, facts in _envies(worths):
        for item in worths.items(i, j):
            yield Clause([item - envy, -item], fault, (*facts, item))


class OwnProperty(str):
    """The name of a user's property, with its `function` of each agent's value for each piece."""

    __slots__ = ("function",)
    function: Callable[[list[list[mpq]]], Any]

    def judged_by(self, function: Callable[[list[list[mpq]]], Any]) -> Self:
        """Set the function."""
        self.function = function
        return self

    def holds(self, values: list[list[mpq]]) -> bool:
        """Call the function, and insist on a truth value."""
        answer = self.function(values)
        if answer is not True and answer is not False:
            raise UsageError(f"{self} must return True or False, not {quoted(answer)}")
        return answer

    def clauses(self, worths: Worths) -> Iterator[Clause]:
        """A clause with no margin fails. Unlike the others, this definition compares numbers."""
        if not self.holds(value_matrix(worths)):
            yield Clause([], "the function returns False")


def value_matrix(worths: Worths) -> list[list[mpq]]:
    """Row i has agent i's value for each agent's piece."""
    agents = range(len(worths.names))
    return [[worths.value(i, j) for j in agents] for i in agents]


def is_own(name: str) -> bool:
    """Whether a property is a user's function."""
    return ".py:" in name


def ordinal_parts(name: str) -> int | None:
    """Return the K of a property named 1-out-of-K, or None for any other name.

    >>> ordinal_parts("1-out-of-3"), ordinal_parts("1-out-of-0"), ordinal_parts("mms-fair")
    (3, None, None)
    """
    match = re.fullmatch(r"1-out-of-([1-9][0-9]{0,8})", name)
    return count(int(match[1]), "the K of 1-out-of-K") if match else None


def is_monotone(name: str) -> bool:
    """Whether a property survives when any piece grows."""
    return name == "proportional" or bool(re.fullmatch(r"([\d./e-]+-)?mms-fair|1-out-of-\d+", name))


_NAMED: dict[str, Definition] = {
    "mms-fair": partial(_share_fair, ONE, None),
    "proportional": _proportional,
    "envy-free": partial(_envy_at_most, ZERO),
    "equitable": _equitable,
    "ef1": _ef1,
    "efx": _efx,
}


def definition_of(name: str) -> Definition | None:
    """Return the definition of the property with this name, if it is one of worths."""
    if isinstance(name, OwnProperty):
        return name.clauses
    if parts := ordinal_parts(name):
        return partial(_share_fair, ONE, parts)
    if match := re.fullmatch(r"(\d[\d./e-]*|\.\d+)-mms-fair", name):
        return partial(_share_fair, rational(match[1], "the F of F-mms-fair"), None)
    if match := re.fullmatch(r"envy-at-most-(\d[\d./e-]*|\.\d+)", name):
        return partial(_envy_at_most, rational(match[1], "the E of envy-at-most-E"))
    return _NAMED.get(name)


def holds(definition: Definition, worths: Worths) -> bool:
    """Whether every clause has a margin that is not negative."""
    return all(any(margin >= 0 for margin in clause.margins) for clause in definition(worths))


def witness_against(definition: Definition, worths: Worths) -> str | None:
    """Word the clause that fails by the most, if any fails."""
    clauses = ticking(definition(worths), "judging a property")
    deficits = ((-max(clause.margins, default=-ONE), clause) for clause in clauses)
    deficit, worst = max(deficits, key=lambda pair: pair[0], default=(ZERO, Clause([], "")))
    if deficit <= 0:
        return None
    facts = [fact if isinstance(fact, str) else brief(fact) for fact in worst.facts]
    return worst.fault.format(*facts, deficit=brief(deficit))
