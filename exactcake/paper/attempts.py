"""Honest attempts at any adversary's task: sample the valuation, interpolate, solve exactly.

Each is right whenever its samples take in every breakpoint.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import permutations, product
from typing import Any

from gmpy2 import mpq

from exactcake.model.rational import ONE, ZERO
from exactcake.paper.duels import task_of
from exactcake.queries.adversaries import Adversary
from exactcake.queries.adversaries.base import through

_SAMPLES = 7


class _Samples:
    def __init__(self, adversary: Adversary) -> None:
        self._adversary, self._levels = adversary, {ZERO: ZERO, ONE: ONE}
        self._left = 10 * _SAMPLES if adversary.budget is None else adversary.budget

    def at_point(self, x: mpq) -> None:
        if self._affordable():
            self._levels[x] = self._adversary.eval(0, x)

    def at_level(self, level: mpq) -> None:
        if self._affordable() and (x := self._adversary.cut(0, level)) is not None:
            self._levels[x] = level

    def _affordable(self) -> bool:
        self._left -= 1
        return self._left >= 0

    def answer(self) -> Any:
        return task_of(self._adversary).solve(through(self._levels))


def even_grid(adversary: Adversary) -> Any:
    """Sample at evenly spaced points and levels."""
    samples = _Samples(adversary)
    for j in range(1, _SAMPLES + 1):
        samples.at_point(mpq(j, _SAMPLES + 1))
        samples.at_level(mpq(j, _SAMPLES + 1))
    return samples.answer()


def at_random(adversary: Adversary) -> Any:
    """Sample at seeded random points and levels."""
    samples, rng = _Samples(adversary), random.Random(0)
    for _ in range(_SAMPLES):
        rng.choice([samples.at_point, samples.at_level])(mpq(rng.randint(1, 119), 120))
    return samples.answer()


def refining(adversary: Adversary) -> Any:
    """Answer, sample at the numbers in that answer and a separation away, and answer again."""
    samples, s = _Samples(adversary), getattr(adversary, "separation", ZERO)
    for _ in range(2):
        for x in _numbers(samples.answer()):
            samples.at_level(x % 1)
            for point in (x, x + s, x - s):
                samples.at_point(point % 1)
    return samples.answer()


def _numbers(answer: object) -> Iterator[mpq]:
    if isinstance(answer, tuple):
        for part in answer:
            yield from _numbers(part)
    else:
        yield answer if isinstance(answer, mpq) else ONE / 2


ATTEMPTS: tuple[Callable[[Adversary], Any], ...] = (even_grid, at_random, refining)


def short_games(answers: Sequence[object]) -> Iterator[Callable[[Adversary], Any]]:
    """Every way to ask two Evals or two Cuts at eighths, or fewer, and give one of the answers."""
    grid = [mpq(j, 8) for j in range(1, 8)]

    def game(query: str, numbers: Sequence[mpq], answer: object, adversary: Adversary) -> object:
        for number in numbers:
            getattr(adversary, query)(0, number)
        return answer

    asked = [numbers for length in range(3) for numbers in permutations(grid, length)]
    for query, numbers, answer in product(("eval", "cut"), asked, answers):
        yield partial(game, query, numbers, answer)
