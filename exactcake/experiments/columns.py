"""An instance as a small table of whole numbers, which a hunt can change a little at a time."""

import math
import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, groupby, pairwise, product
from typing import NamedTuple, Self

from gmpy2 import mpq

from exactcake.model.instance import Instance
from exactcake.model.setting import Shape
from exactcake.model.valuation import Valuation

MOST_COLUMNS = 24
_WIDTHS = 0  # This is the number of the row of widths.


class Columns(NamedTuple):
    """A table with a column for each segment, and the separation in the unit of the widths.

    The first row has the segments' widths, and each further row what they are worth to an agent.
    """

    rows: tuple[tuple[int, ...], ...]
    separation: int

    @classmethod
    def of(cls, instance: Instance) -> Self:
        """Write an instance in the smallest whole numbers. Only its scale is lost."""
        segments = list(pairwise(column_ends(instance)))
        lengths = [end - start for start, end in segments]
        *widths, separation = _whole([*lengths, instance.separation])
        worths = [_whole(map(v.value, segments)) for v in instance.cumulatives]
        return cls((tuple(widths), *worths), separation)

    @classmethod
    def at_random(cls, rng: random.Random, agents: int, shape: Shape) -> Self:
        """Give each agent worthless gaps of just the separation, in places of her own.

        Her own partition then wastes nothing, while everyone else's cuts cost her dearly.
        """
        separation = rng.randint(2, 6)
        shortest = (separation + 1) * agents
        length = shortest + rng.randint(0, shortest)
        rows = [_gapped(rng, length, separation, agents, shape) for _ in range(agents)]
        columns = []
        for densities, run in groupby(zip(*rows)):  # Equal neighbours become one segment.
            width = len(list(run))
            worths = [width * density for density in densities]
            columns.append([width, *worths])
        return cls(tuple(zip(*columns)), separation)

    @property
    def widths(self) -> tuple[int, ...]:
        """The first row."""
        return self.rows[_WIDTHS]

    @property
    def worths(self) -> tuple[tuple[int, ...], ...]:
        """The agents' rows."""
        return self.rows[1:]

    @property
    def is_valid(self) -> bool:
        """Whether the table is an instance: no number is out of range, and no agent is empty."""
        if not self.widths or min(self.widths) <= 0 or self.separation < 0:
            return False
        return all(min(row) >= 0 and any(row) for row in self.worths)

    @property
    def size(self) -> tuple[int, int]:
        """The key that sorts simpler tables first: fewer segments, or else smaller numbers."""
        return len(self.widths), sum(map(sum, self.rows)) + self.separation

    def instance(self, shape: Shape, names: Sequence[str] | None, grid: str | None) -> Instance:
        """Return the instance that the table stands for, starting at 0."""
        points = [0, *accumulate(self.widths)]
        agents = [Valuation.from_values(row, points) for row in self.worths]
        return Instance(agents, self.separation, shape, names=names, grid=grid)

    def without_gaps(self) -> "Columns":
        """Set the separation to 0. Lengths then mean nothing, so they are made equal."""
        return self._with_row(_WIDTHS, [1] * len(self.widths))._replace(separation=0)

    def changed(self, rng: random.Random) -> "Columns":
        """Make one small random change, to an agent's row i or a column j. It may not be valid."""
        i = rng.randrange(1, len(self.rows))
        j = rng.randrange(len(self.widths))
        move = rng.random()
        if move < 0.35:
            return self._with(i, j, _nudged(rng, self.rows[i][j]))
        if move < 0.50:
            other = rng.randrange(len(self.widths))  # Two worths change places.
            return self._with(i, j, self.rows[i][other])._with(i, other, self.rows[i][j])
        if move < 0.68:
            return self._with(_WIDTHS, j, _nudged(rng, self.widths[j]))
        if move < 0.74:
            return self._replace(separation=_nudged(rng, self.separation))
        if move < 0.80:  # A finer scale changes nothing yet, but allows smaller steps.
            return self._scaled(rng.choice([_WIDTHS, i]), 2, 1)
        if move < 0.90 and len(self.widths) < MOST_COLUMNS:
            column = [1, *(rng.choice([0, 0, max(row)]) for row in self.worths)]
            j += rng.randint(0, 1)  # The new column goes before or after column j.
            rows = [(*row[:j], number, *row[j:]) for row, number in zip(self.rows, column)]
            return self._replace(rows=tuple(rows))
        if rng.random() < 0.5:
            return self._without(j)
        return self._merged(j)

    def simpler(self) -> Iterator["Columns"]:
        """Yield tables that may be smaller, the boldest steps first."""
        places = range(len(self.widths))
        yield from map(self._without, places)
        yield from map(self._merged, places[:-1])
        for i, row in enumerate(self.rows):
            for numerator, denominator in ((1, math.gcd(*row)), (1, 2), (2, 3), (3, 4)):
                yield self._scaled(i, numerator, denominator)
        for i, j in product(range(len(self.rows)), places):
            for number in _below(self.rows[i][j]):
                yield self._with(i, j, number)
        for number in _below(self.separation):
            yield self._replace(separation=number)

    def _with_row(self, i: int, row: Iterable[int]) -> "Columns":
        rows = list(self.rows)
        rows[i] = tuple(row)
        return self._replace(rows=tuple(rows))

    def _with(self, i: int, j: int, number: int) -> "Columns":
        row = list(self.rows[i])
        row[j] = number
        return self._with_row(i, row)

    def _scaled(self, i: int, numerator: int, denominator: int) -> "Columns":
        """Scale one row, rounding up. The separation goes with the widths."""

        def scale(number: int) -> int:
            return (number * numerator + denominator - 1) // denominator

        scaled = self._with_row(i, map(scale, self.rows[i]))
        if i == _WIDTHS:
            return scaled._replace(separation=scale(self.separation))
        return scaled

    def _without(self, j: int) -> "Columns":
        rows = [(*row[:j], *row[j + 1 :]) for row in self.rows]
        return self._replace(rows=tuple(rows))

    def _merged(self, j: int) -> "Columns":
        """Join column j with the next one."""
        rows = [(*row[:j], sum(row[j : j + 2]), *row[j + 2 :]) for row in self.rows]
        return self._replace(rows=tuple(rows))


def column_ends(instance: Instance) -> list[mpq]:
    """List the positions between which an instance's columns lie. On a grid, each row is one."""
    if instance.setting.has_grid:
        return sorted(instance.row_ends)
    return sorted({x for v in instance.cumulatives for x in v.kinks})


def _below(number: int) -> list[int]:
    """List 0, 1, and ever smaller steps down, so that a long number needs few of them."""
    steps = [number >> shift for shift in range(1, number.bit_length())]
    lower = {number - step for step in steps}
    return sorted(lower | {0, 1})


def _nudged(rng: random.Random, number: int) -> int:
    sign = rng.choice([-1, 1])
    return number + sign * rng.randint(1, 1 + number // 3)


def _whole(numbers: Iterable[mpq]) -> tuple[int, ...]:
    """Return the smallest whole numbers in the same proportion."""
    fractions = list(numbers)
    scale = math.lcm(*(int(x.denominator) for x in fractions))
    whole = [int(x * scale) for x in fractions]
    divisor = math.gcd(*whole)
    return tuple(x // divisor for x in whole)


def _gapped(rng: random.Random, length: int, gap: int, agents: int, shape: Shape) -> list[int]:
    """Draw one agent's worths for unit segments: blocks with gaps between.

    The blocks are dealt in turn into n bundles, of one or two blocks each and of equal worth.
    """
    # A cake needs no gap after its last block, so that gap may hang over the end.
    span = length + gap if shape == "cake" else length
    blocks = rng.randint(agents, min(2 * agents, span // (gap + 1)))
    room = span - blocks * gap
    edges = sorted(rng.sample(range(1, room), blocks - 1))
    widths = [end - start for start, end in pairwise([0, *edges, room])]
    bundles = [j % agents for j in range(blocks)]
    bundle_worth = 2 * math.lcm(*widths)
    row = []
    for bundle, width in zip(bundles, widths):
        density = bundle_worth // bundles.count(bundle) // width
        row += [density] * width + [0] * gap
    opening = rng.randrange(length) if shape == "pie" else 0
    divisor = math.gcd(*row)
    return [worth // divisor for worth in row[opening:length] + row[:opening]]
