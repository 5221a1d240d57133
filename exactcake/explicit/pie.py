"""The exact 1-out-of-k share of a pie, in polynomial time. docs/pie-shares.rst has the proof.

Some maximin partition has a separator that starts or ends on a breakpoint, so the share is the
best of 2d cake problems. Greedy laps round the pie rule out nearly all of them unsolved.
"""

from collections.abc import Iterable, Iterator

from gmpy2 import mpq

from exactcake.explicit.chain import Chain, Link
from exactcake.explicit.maxmin import Optimum, max_min
from exactcake.explicit.meeting import best_level, in_doubles
from exactcake.explicit.starts import Starts
from exactcake.model.geometry import around_pie, cut_open, equal_lengths
from exactcake.model.valuation import Valuation

# Exact numbers grow with every lap of an orbit, and a fresh start resets them.
_EXACT_LAPS, _FLOAT_LAPS = 1, 1000
# After this many starts tie with the best, floats have done what they can.
_TIES = 4


def pie_proposals(v: Valuation, parts: int, s: mpq) -> Iterator[Optimum]:
    """Yield the best of the starts that floats cannot rule out, then the best of all starts.

    The caller certifies them, and seldom needs the second.
    """
    pie = _Pie(v, parts, s)
    first, *rivals = pie.shortlist()
    best = pie.best_of(rivals, pie.opened_at(pie.start(first)))
    yield best
    yield pie.best_of(range(2 * len(v.densities)), best)


class _Pie:
    def __init__(self, v: Valuation, parts: int, s: mpq) -> None:
        self.v, self.parts, self.s = v, parts, s
        self.links = [Link(v._twice(), v.total, s)] * parts

    def start(self, candidate: int) -> mpq:
        """Candidates 0 to d - 1 start on a breakpoint, and the next d a separator later."""
        later, j = divmod(candidate, len(self.v.densities))
        x = self.v.breakpoints[j] + self.s if later else self.v.breakpoints[j]
        return x if x < self.v.breakpoints[-1] else x - self.v.length

    def opened_at(self, start: mpq) -> Optimum:
        """The best partition in which a piece starts at `start`; it may run past the pie's end."""
        chain = Chain(self.links, start, start + self.v.length - self.s)
        value, pieces = max_min(chain)
        if value == 0:
            return Optimum(
                value, equal_lengths(cut_open(self.v.span, self.s, "pie"), self.parts, self.s)
            )
        return Optimum(value, chain.filled(pieces))

    def shortlist(self) -> list[int]:
        """The best candidate in floats, then those that floats cannot tell from it.

        Near-ties are the rule: far from the tightest piece, a cut hardly affects the share.
        """
        sketch = in_doubles(Chain(self.links, *self.v.span))
        if sketch is None or self.v._sketch is None:
            return [0]
        (xs, ys), (two_laps, _, weight, gap) = self.v._sketch, sketch.lanes[0]
        end, length, margin = xs[-1], xs[-1] - xs[0], 4 * sketch.margin
        places = [*xs[:-1], *[x + gap if x + gap < end else x + gap - length for x in xs[:-1]]]
        order = sorted(range(len(places)), key=places.__getitem__)
        starts = Starts([places[i] for i in order], (xs, ys, weight, gap), self.parts, _FLOAT_LAPS)
        r, leaders = 2 * margin, list[int]()
        for index in starts.draws():
            if starts.beats(index, r - margin):
                z = starts.positions[index]
                meeting = best_level(
                    sketch._replace(start=z, end=min(z + length - gap, two_laps[-1])), r
                )
                if meeting and meeting.r > r + margin:
                    r, leaders = meeting.r, []
                leaders.append(index)
                if len(leaders) > _TIES:
                    break
        return [order[index] for index in (*leaders, *starts.alive())] or [0]

    def best_of(self, candidates: Iterable[int], best: Optimum) -> Optimum:
        """The best of these starts and `best`, in rationals."""
        v = self.v
        lane = v.breakpoints, v._levels, v.total, self.s
        starts = Starts(sorted(map(self.start, candidates)), lane, self.parts, _EXACT_LAPS)
        for index in starts.draws():
            if starts.beats(index, best.value):
                best = self.opened_at(starts.positions[index])
        return Optimum(best.value, around_pie(best.pieces, v.span))
