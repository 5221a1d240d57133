"""Honest attempts at any adversary's task: sample the valuation, interpolate, solve exactly.

Each is right whenever its samples take in every breakpoint.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, permutations, product
from typing import Any, TypeAlias

from gmpy2 import mpq

from exactcake.model.rational import ONE, ZERO
from exactcake.paper.refutations import task_of
from exactcake.queries.adversaries import Adversary
from exactcake.queries.adversaries.base import through

Attempt: TypeAlias = Callable[[Adversary], Any]

EIGHTHS = [mpq(j, 8) for j in range(1, 8)]
_SAMPLES = 7


class _Samples:
    """The points of an adversary's cumulative function that an attempt has asked for."""

    def __init__(self, adversary: Adversary) -> None:
        self._adversary = adversary
        self._levels = {ZERO: ZERO, ONE: ONE}
        self._left = 10 * _SAMPLES if adversary.budget is None else adversary.budget

    def at_point(self, x: mpq) -> None:
        if self._spend():
            self._levels[x] = self._adversary.eval(0, x)

    def at_level(self, level: mpq) -> None:
        if not self._spend():
            return
        x = self._adversary.cut(0, level)
        if x is not None:
            self._levels[x] = level

    def _spend(self) -> bool:
        """Count one query, and say whether the budget allows it."""
        self._left -= 1
        return self._left >= 0

    def answer(self) -> Any:
        """Solve the adversary's task on the valuation that joins the samples by straight lines."""
        return task_of(self._adversary).solve(through(self._levels))


def evenly_spaced(adversary: Adversary) -> Any:
    """Sample at evenly spaced points and levels."""
    samples = _Samples(adversary)
    for j in range(1, _SAMPLES + 1):
        samples.at_point(mpq(j, _SAMPLES + 1))
        samples.at_level(mpq(j, _SAMPLES + 1))
    return samples.answer()


def at_random(adversary: Adversary) -> Any:
    """Sample at seeded random points and levels."""
    samples = _Samples(adversary)
    rng = random.Random(0)
    for _ in range(_SAMPLES):
        sample = rng.choice([samples.at_point, samples.at_level])
        sample(mpq(rng.randint(1, 119), 120))
    return samples.answer()


def refining(adversary: Adversary) -> Any:
    """Answer, sample at the numbers in that answer and a separation away, and answer again."""
    samples = _Samples(adversary)
    s = getattr(adversary, "separation", ZERO)
    for _ in range(2):
        for x in _numbers(samples.answer()):
            samples.at_level(x % 1)
            for point in (x, x + s, x - s):
                samples.at_point(point % 1)
    return samples.answer()


def _numbers(answer: object) -> Iterator[mpq]:
    """Yield the numbers in an answer. A truth value has none, so the middle stands in."""
    if isinstance(answer, tuple):
        for part in answer:
            yield from _numbers(part)
    elif isinstance(answer, mpq):
        yield answer
    else:
        yield ONE / 2


ATTEMPTS: tuple[Attempt, ...] = (evenly_spaced, at_random, refining)


def short_games(answers: Sequence[object]) -> Iterator[Attempt]:
    """Yield every way to ask up to two Evals, or two Cuts, at eighths and then give an answer."""

    def game(query: str, numbers: Sequence[mpq], answer: object, adversary: Adversary) -> object:
        for number in numbers:
            getattr(adversary, query)(0, number)
        return answer

    asked = chain.from_iterable(permutations(EIGHTHS, length) for length in range(3))
    for query, numbers, answer in product(("eval", "cut"), asked, answers):
        yield partial(game, query, numbers, answer)
