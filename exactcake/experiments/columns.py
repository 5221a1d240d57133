"""An instance as a small table of whole numbers, which a hunt can change a little at a time."""

import math
import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple, Self

from gmpy2 import mpq

from exactcake.model.instance import Instance
from exactcake.model.setting import Shape
from exactcake.model.valuation import Valuation

MOST_COLUMNS = 24


class Columns(NamedTuple):
    """``rows[0]`` has the segments' widths, and each further row an agent's values for them."""

    rows: tuple[tuple[int, ...], ...]
    separation: int

    @classmethod
    def of(cls, instance: Instance) -> Self:
        points = sorted({x for v in instance.cumulatives for x in v.kinks})
        *widths, separation = _whole([*(b - a for a, b in pairwise(points)), instance.separation])
        values = (_whole(map(v.value, pairwise(points))) for v in instance.cumulatives)
        return cls((tuple(widths), *values), separation)

    @classmethod
    def at_random(cls, rng: random.Random, agents: int, shape: Shape) -> Self:
        """Give each agent worthless gaps of just the separation, in places of her own.

        Her own partition then wastes nothing, while everyone else's cuts cost her dearly.
        """
        separation = rng.randint(2, 6)
        length = (separation + 1) * agents + rng.randint(0, (separation + 1) * agents)
        rows = [_gapped(rng, length, separation, agents, shape) for _ in range(agents)]
        runs = [(len(list(run)), column) for column, run in groupby(zip(*rows))]
        columns = ((width, *(width * x for x in column)) for width, column in runs)
        return cls(tuple(zip(*columns)), separation)

    @property
    def is_valid(self) -> bool:
        widths, *values = self.rows
        positive = bool(widths) and min(widths) > 0 and self.separation >= 0
        return positive and all(min(row) >= 0 and any(row) for row in values)

    @property
    def size(self) -> tuple[int, int]:
        return len(self.rows[0]), sum(map(sum, self.rows)) + self.separation

    def instance(self, shape: Shape, names: Sequence[str] | None) -> Instance:
        widths, *values = self.rows
        points = [0, *accumulate(widths)]
        agents = [Valuation.from_values(row, points) for row in values]
        return Instance(agents, self.separation, shape, names=names)

    def changed(self, rng: random.Random) -> "Columns":
        """One random small change, which may not be valid."""
        i, j = rng.randrange(1, len(self.rows)), rng.randrange(len(self.rows[0]))
        move = rng.random()
        if move < 0.35:
            return self._with(i, j, _nudged(rng, self.rows[i][j]))
        if move < 0.50:  # value moves between two segments
            k = rng.randrange(len(self.rows[0]))
            return self._with(i, j, self.rows[i][k])._with(i, k, self.rows[i][j])
        if move < 0.68:
            return self._with(0, j, _nudged(rng, self.rows[0][j]))
        if move < 0.74:
            return self._replace(separation=_nudged(rng, self.separation))
        if move < 0.80:  # a finer scale changes nothing yet, but allows smaller steps
            return self._scaled(rng.choice([0, i]), 2, 1)
        if move < 0.90 and len(self.rows[0]) < MOST_COLUMNS:
            new = [1, *(rng.choice([0, 0, max(row)]) for row in self.rows[1:])]
            j += rng.randint(0, 1)
            return self._replace(rows=tuple((*r[:j], x, *r[j:]) for r, x in zip(self.rows, new)))
        return self._without(j) if rng.random() < 0.5 else self._merged(j)

    def simpler(self) -> Iterator["Columns"]:
        """Smaller tables, the boldest steps first."""
        places = range(len(self.rows[0]))
        yield from map(self._without, places)
        yield from map(self._merged, places[:-1])
        for i, row in enumerate(self.rows):
            for top, bottom in ((1, math.gcd(*row)), (1, 2), (2, 3), (3, 4)):
                yield self._scaled(i, top, bottom)
        for i, row in enumerate(self.rows):
            for j in places:
                for number in _below(row[j]):
                    yield self._with(i, j, number)
        yield from (self._replace(separation=number) for number in _below(self.separation))

    def _with(self, i: int, j: int, number: int) -> "Columns":
        row = (*self.rows[i][:j], number, *self.rows[i][j + 1 :])
        return self._replace(rows=(*self.rows[:i], row, *self.rows[i + 1 :]))

    def _scaled(self, i: int, top: int, bottom: int) -> "Columns":
        """Scale one row, rounding up. The separation goes with the widths."""
        *row, separation = (-(-x * top // bottom) for x in (*self.rows[i], self.separation))
        rows = (*self.rows[:i], tuple(row), *self.rows[i + 1 :])
        return Columns(rows, separation if i == 0 else self.separation)

    def _without(self, j: int) -> "Columns":
        return self._replace(rows=tuple((*row[:j], *row[j + 1 :]) for row in self.rows))

    def _merged(self, j: int) -> "Columns":
        return self._replace(
            rows=tuple((*r[:j], sum(r[j : j + 2]), *r[j + 2 :]) for r in self.rows)
        )


def _below(number: int) -> list[int]:
    """0, 1, and ever smaller steps down, so that a long number needs few of them."""
    return sorted({0, 1, *(number - (number >> k) for k in range(1, number.bit_length()))})


def _nudged(rng: random.Random, number: int) -> int:
    return number + rng.choice([-1, 1]) * rng.randint(1, 1 + number // 3)


def _whole(numbers: Iterable[mpq]) -> tuple[int, ...]:
    """The smallest whole numbers in the same proportion."""
    fractions = list(numbers)
    scale = math.lcm(*(int(x.denominator) for x in fractions))
    whole = [int(x * scale) for x in fractions]
    return tuple(x // math.gcd(*whole) for x in whole)


def _gapped(rng: random.Random, length: int, gap: int, agents: int, shape: Shape) -> list[int]:
    """Values for unit segments: blocks that make up equal bundles, with gaps between."""
    spare = gap if shape == "cake" else 0  # a cake needs no gap after its last block
    blocks = rng.randint(agents, min(2 * agents, (length + spare) // (gap + 1)))
    room = length + spare - blocks * gap
    widths = [
        b - a for a, b in pairwise([0, *sorted(rng.sample(range(1, room), blocks - 1)), room])
    ]
    owners = [j % agents for j in range(blocks)]
    row = []
    for owner, width in zip(owners, widths):
        rate = math.lcm(*widths) * 2 // owners.count(owner) // width
        row += [rate] * width + [0] * gap
    turn = rng.randrange(length) if shape == "pie" else 0
    return [x // math.gcd(*row) for x in row[turn:length] + row[:turn]]
