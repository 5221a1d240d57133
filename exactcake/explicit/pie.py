"""The exact 1-out-of-k share of a pie, in polynomial time. docs/pie-shares.rst has the proof.

Some maximin partition has a separator that starts or ends on a breakpoint, so the share is the
best of 2d cake problems. Greedy laps round the pie rule out nearly all of them unsolved.
"""

import random
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence

from gmpy2 import mpq

from exactcake.explicit.chain import Chain, Link
from exactcake.explicit.guess import Lane, Real, best_level, in_doubles
from exactcake.explicit.maxmin import Optimum, max_min
from exactcake.model.geometry import around_pie, cut_open, equal_lengths
from exactcake.model.valuation import Valuation

# Exact numbers grow with every lap of an orbit, and a fresh start resets them.
_EXACT_LAPS, _FLOAT_LAPS = 2, 1000


def pie_proposals(v: Valuation, parts: int, s: mpq) -> Iterator[Optimum]:
    """Yield a partition chosen in floats, then one chosen exactly. The caller certifies them."""
    pie = _Pie(v, parts, s)
    best = pie.opened_at(pie.guess_start())
    yield best
    yield pie.search_exactly(best)


class _Pie:
    def __init__(self, v: Valuation, parts: int, s: mpq) -> None:
        self.v, self.parts, self.s = v, parts, s
        twice = Valuation(
            [*v.breakpoints, *(p + v.length for p in v.breakpoints[1:])], v.densities * 2
        )
        self.links = [Link(twice, v.total, s)] * parts

    def start(self, candidate: int) -> mpq:
        """Candidates 0 to d - 1 start on a breakpoint, and the next d a separator later."""
        later, j = divmod(candidate, len(self.v.densities))
        first = self.v.breakpoints[0]
        return first + (self.v.breakpoints[j] + later * self.s - first) % self.v.length

    def opened_at(self, start: mpq) -> Optimum:
        """The best partition in which a piece starts at `start`."""
        chain = Chain(self.links, start, start + self.v.length - self.s)
        value, pieces = max_min(chain)
        if value == 0:
            pieces = equal_lengths(cut_open(self.v.span, self.s, "pie"), self.parts, self.s)
            return Optimum(value, around_pie(pieces, self.v.span))
        return Optimum(value, around_pie(chain.filled(pieces), self.v.span))

    def guess_start(self) -> mpq:
        sketch = in_doubles(Chain(self.links, *self.v.span))
        if sketch is None or self.v._sketch is None or sketch.start == sketch.end:
            return self.start(0)
        xs, ys = self.v._sketch
        weight, gap = sketch.lanes[0][2:]
        length, margin = xs[-1] - xs[0], 4 * sketch.resolution
        starts = [*xs[:-1], *(x + gap - length * (x + gap >= xs[-1]) for x in xs[:-1])]
        order = sorted(range(len(starts)), key=starts.__getitem__)

        def improve(z: float, r: float) -> float:
            cake = sketch._replace(start=z, end=min(z + length - gap, sketch.lanes[0][0][-1]))
            return float(best_level(cake, r) + margin)

        lane = xs, ys, weight, gap
        best = _best_start(sorted(starts), lane, self.parts, margin, improve, _FLOAT_LAPS)
        return self.start(0 if best is None else order[best])

    def search_exactly(self, known: Optimum) -> Optimum:
        v = self.v
        starts = sorted(set(map(self.start, range(2 * len(v.densities)))))
        lane = v.breakpoints, v._levels, v.total, self.s
        best = _best_start(
            starts, lane, self.parts, known.value, lambda z, _: self.opened_at(z).value, _EXACT_LAPS
        )
        return known if best is None else self.opened_at(starts[best])


def _best_start(
    starts: Sequence[Real],
    lane: Lane,
    parts: int,
    r: Real,
    improve: Callable[[Real, Real], Real],
    most_laps: int,
) -> int | None:
    """The index of the best of the sorted starts, or None if none beats level `r`."""
    length = lane[0][-1] - lane[0][0]
    alive = bytearray([1]) * len(starts)
    best = None

    def rule_out(low: Real, high: Real) -> bool:
        """Drop the starts in an arc that begins on the pie; say whether any were alive."""
        found = False
        for turn in (0, length) if high >= lane[0][-1] else (0,):
            a, b = bisect_left(starts, low - turn), bisect_right(starts, high - turn)
            if alive.find(1, a, b) >= 0:
                alive[a:b], found = bytes(b - a), True
        return found

    # In random order, only about ln(2d) starts beat all that came before them.
    order = list(range(len(starts)))
    random.Random(0).shuffle(order)
    for index in order:
        if not alive[index]:
            continue
        alive[index] = 0
        lap = _lap(lane, parts, r, (0, starts[index]))
        if lap[-1] < (1, starts[index]):
            r, best = improve(starts[index], r), index
            continue
        for _ in range(most_laps):
            following = _lap(lane, parts, r, lap[-1])
            # A lap from x that overshoots by some distance rules out the starts that far past x.
            arcs = ((x, y + (m - n - 1) * length) for (n, x), (m, y) in zip(lap, following))
            if not sum(rule_out(low, high) for low, high in arcs if low <= high):
                break
            lap = following
    return best


def _lap(lane: Lane, parts: int, r: Real, origin: tuple[int, Real]) -> list[tuple[int, Real]]:
    """The starts of the strict greedy pass, as (whole turns, position), and the one after them."""
    xs, ys, weight, gap = lane
    demand, last = r * weight, len(xs) - 1
    turns, x = origin
    visited = [origin]
    for _ in range(parts):
        j = bisect_right(xs, x, 1, last)
        y = ys[j - 1] + (x - xs[j - 1]) / ((xs[j] - xs[j - 1]) or 1) * (ys[j] - ys[j - 1]) + demand
        while y >= ys[-1]:
            turns, y = turns + 1, y - ys[-1]
        j = bisect_right(ys, y)
        x = xs[j - 1] + (y - ys[j - 1]) / (ys[j] - ys[j - 1]) * (xs[j] - xs[j - 1]) + gap
        if x >= xs[-1]:
            turns, x = turns + 1, xs[0] + (x - xs[-1])
        visited.append((turns, x))
    return visited
