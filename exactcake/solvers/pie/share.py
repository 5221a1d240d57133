"""The exact 1-out-of-k share of a pie, in polynomial time. docs/pie-shares.rst has the proof.

Some maximin partition has a separator that starts or ends on a breakpoint, so the share is the
best of 2d cake problems. Greedy laps round the pie rule out nearly all of them unsolved. Where
too many nearly tie for that, the solver moves from start to better start until none is left.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator

from gmpy2 import mpq

from exactcake.checker.lemmas.laps import beating_start
from exactcake.model.cumulative import Cumulative
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting
from exactcake.solvers.chain.greedy import Chain, Link
from exactcake.solvers.chain.max_min import max_min
from exactcake.solvers.chain.newton import best_target
from exactcake.solvers.chain.rounded import RoundedLink, in_doubles
from exactcake.solvers.optimum import Optimum
from exactcake.solvers.pie.laps import Starts

# Exact numbers grow with every further lap, and a fresh start resets them.
_EXACT_LAPS, _FLOAT_LAPS = 1, 1000
# After this many starts tie with the best, floats have done what they can.
_TIES, _FEW = 4, 40
# Laps in floats may take about this many steps for each start, and a few more on a small pie.
_STEPS_PER_START, _FREE_STEPS = 8, 20_000


def pie_proposals(v: Cumulative, setting: Setting, parts: int) -> Iterator[Optimum]:
    """Yield ever surer answers. The caller certifies them, and seldom needs a second."""
    pie = _Pie(v, setting, parts)
    (first, *rivals), short = pie.shortlist()
    best = pie.opened_at(pie.start(first))
    if short or len(rivals) <= _FEW:
        best = pie.best_of(rivals, best)
        yield best
    while (x := beating_start(v, parts, setting.separation, best.value, sweep=False)) is not None:
        better = pie.opened_at(pie.candidate_near(x, best.value))
        if better.value <= best.value:
            break
        best = better
    yield best._replace(pieces=setting.arrange(best.pieces))
    yield pie.best_of(range(2 * v.segments), best)


class _Pie:
    def __init__(self, v: Cumulative, setting: Setting, parts: int) -> None:
        self.v, self.setting, self.parts = v, setting, parts
        self.links = [Link(v.two_laps, v.total, setting.separation)] * parts

    def start(self, candidate: int) -> mpq:
        """Candidates 0 to d - 1 start on a breakpoint, and the next d a separator later."""
        v = self.v
        if candidate < v.segments:
            return v.points[candidate]
        x = v.points[candidate - v.segments] + self.setting.separation
        return x if x < v.end else x - v.length

    def opened_at(self, start: mpq) -> Optimum:
        """The best partition in which a piece starts at `start`; it may run past the pie's end."""
        chain = Chain(self.links, *self.setting.opened_at(start).span)
        value, pieces = max_min(chain)
        if value == 0:
            return Optimum(value, self.setting.equal_lengths(self.parts))
        return Optimum(value, chain.filled(pieces))

    def candidate_near(self, x: mpq, r: mpq) -> mpq:
        """Of the starts that a lap from `x` passes, the candidate that one comes nearest to."""
        v, s, lapping = self.v, self.setting.separation, self.v.two_laps
        near = []
        for _ in range(self.parts + 1):
            for back in (ZERO, s):
                point = self.setting.turned(x - back)
                j = bisect_left(v.points, point, 1)
                near += [(abs(p - point), p + back) for p in v.points[j - 1 : j + 1]]
            x = self.setting.turned(x)
            x = (lapping.point(lapping.level(x) + r * v.total, rightmost=True) or ZERO) + s
        _, start = min(near)
        return self.setting.turned(start)

    def shortlist(self) -> tuple[list[int], bool]:
        """The best candidate in floats, then those that floats cannot tell from it; and whether
        those are few enough to go through in rationals.

        Near-ties are the rule: far from the bottleneck, a cut hardly affects the share.
        """
        chain = in_doubles(Chain(self.links, *self.setting.span))
        if chain is None or self.v.rounded is None:
            return [0], True
        (xs, ys), (two_laps, _, weight, gap) = map(tuple, self.v.rounded), chain.links[0]
        end, length, margin = xs[-1], xs[-1] - xs[0], 4 * chain.noise
        places = [*xs[:-1], *[x + gap if x + gap < end else x + gap - length for x in xs[:-1]]]
        order = sorted(range(len(places)), key=places.__getitem__)
        link = RoundedLink(xs, ys, weight, gap)
        starts = Starts([places[i] for i in order], link, self.parts, _FLOAT_LAPS)
        patience = _FREE_STEPS + _STEPS_PER_START * len(places)
        r, leaders = 2 * margin, list[int]()
        for index in starts.draws():
            if starts.beats(index, r - margin):
                z = starts.positions[index]
                opened = chain._replace(start=z, end=min(z + length - gap, two_laps[-1]))
                found = best_target(opened, r)
                if found and found.r > r + margin:
                    r, leaders = found.r, []
                leaders.append(index)
            if len(leaders) > _TIES or starts.laps * self.parts > patience:
                break
        alive = starts.alive()
        # On a rough density few are left, and each exact lap rules out many of those.
        is_cheap = len(alive) * self.parts <= _FREE_STEPS
        short = len(alive) < len(places) / (4 if is_cheap else 40)
        return [order[index] for index in (*leaders, *alive)] or [0], short

    def best_of(self, candidates: Iterable[int], best: Optimum) -> Optimum:
        """The best of these starts and `best`, in rationals."""
        link = RoundedLink(self.v.points, self.v.levels, self.v.total, self.setting.separation)
        starts = Starts(sorted(map(self.start, candidates)), link, self.parts, _EXACT_LAPS)
        for index in starts.draws():
            if starts.beats(index, best.value):
                best = self.opened_at(starts.positions[index])
        return Optimum(best.value, self.setting.arrange(best.pieces))
