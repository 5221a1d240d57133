"""A line on which a piece may start and end anywhere outside the closed stretches.

A strict demand has no shortest piece: that must pass a certain point, but by as little as we like
(Theorem 3.8). So a point here is a position, with a flag that says "a little beyond".

Closed stretches are worthless. A piece with some worth ends outside them by itself, and can drop
closed time at its start. So they change the step only for a demand of nothing, which is met by the
first open point, and the tuned algorithms of `chain` and `pie` serve wherever all get something.
With pins they do not: the step then goes through the agent's rooms until the piece fits in one.
"""

from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache
from itertools import islice
from typing import TypeAlias

from gmpy2 import mpq

from exactcake.checker.lemmas.laps import beating_start
from exactcake.checker.lemmas.openings import line_openings
from exactcake.checker.lemmas.passes import latest_start, on_laps
from exactcake.checker.lemmas.turns import Turns
from exactcake.model import limits
from exactcake.model.closed import closed_at, closed_between, trimmed
from exactcake.model.cumulative import Cumulative
from exactcake.model.demand import Demand, raised
from exactcake.model.errors import CertificateError
from exactcake.model.geometry import Partition, Piece, Span, by_agent
from exactcake.model.rational import ONE, ZERO
from exactcake.model.rooms import Room, rooms
from exactcake.model.setting import Setting
from exactcake.solvers.chain.greedy import Chain, Link
from exactcake.solvers.chain.max_min import best_target, cake_share, cake_share_value
from exactcake.solvers.chain.parametric import Run, highest_target
from exactcake.solvers.line.base import Line, MaxMin, Served, Step
from exactcake.solvers.max_min import max_min_share
from exactcake.solvers.optimum import Optimum
from exactcake.solvers.orders import in_order

_Point: TypeAlias = tuple[mpq, bool]

# From so many agents on, it pays to load NumPy and let floats guess an order first.
_MANY_AGENTS = 11
# A coarse rounding of the knife's place rules out most agents, and a fine one the near-ties.
_ROUNDING_BITS = (30, 240)


class ContinuousLine(Line):
    """The line of a setting that has no grid."""

    def __init__(self, agents: Sequence[Cumulative], setting: Setting) -> None:
        self.agents = agents
        self.setting = setting
        self.has_pins = bool(setting.constraints.pin)
        self.usual_opening = None if setting.is_pie and self.has_pins else setting.start
        self._rooms = cache(lambda agent: rooms(setting, agent) if self.has_pins else [])
        self.most_agents = (
            limits.OPTIMUM_AGENTS_PIE if setting.is_pie else limits.OPTIMUM_AGENTS_CAKE
        )

    def step(self, demand: Demand) -> Step:
        anywhere = self._step_anywhere(demand)
        if not self.has_pins:
            return anywhere
        own_rooms = self._rooms(demand.agent)
        last_starts = [(room.last_start, False) for room in own_rooms]

        def earliest_end(start: _Point) -> _Point | None:
            for room in islice(own_rooms, bisect_left(last_starts, start), None):
                end: _Point | None = anywhere(max(start, (room.first_start, False)))
                if end is None or end <= (room.last_end, False):
                    return end and max(end, (room.first_end, False))
            return None

        return earliest_end

    def _step_anywhere(self, demand: Demand) -> Step:
        """The step that the demand would have if there were no pins."""
        if not demand.is_positive:
            return self._first_open
        v, worth = self._worth(demand)
        strict = demand.strict

        def earliest_end(start: _Point) -> _Point | None:
            x, beyond = start
            if x > v.end:
                return None
            # She has to make up for a late start only if what she misses is worth something.
            beyond = strict or (beyond and v.densities[v.segment(x)] != 0)
            y = v.point(v.level(x) + worth, rightmost=beyond)
            return None if y is None else (y, beyond)

        return earliest_end

    def _first_open(self, start: _Point) -> _Point:
        closes, opens = closed_at(self.setting, start[0])
        return max(start, (opens, False)) if start > (closes, False) else start

    def _worth(self, demand: Demand) -> tuple[Cumulative, mpq]:
        """The agent's function along the whole line, and the worth on it that she demands."""
        v = self.agents[demand.agent]
        return on_laps(v, self.setting), demand.value * v.total

    def latest_start(self, demand: Demand, end: _Point) -> _Point | None:
        x = latest_start(*self._worth(demand), end[0])
        return None if x is None else (x, False)

    def point(self, x: mpq) -> _Point:
        return x, False

    def position(self, point: _Point) -> mpq:
        return point[0]

    def after(self, end: _Point) -> _Point:
        y, beyond = end
        return y + self.setting.separation, beyond

    def before(self, start: _Point) -> _Point:
        x, beyond = start
        return x - self.setting.separation, beyond

    def last_end(self, opening: _Point) -> _Point:
        return self.setting.opened_at(opening[0]).end, False

    def openings(
        self, demands: Sequence[Demand], kinds: Sequence[Hashable], order: Sequence[int] | None
    ) -> Iterator[tuple[Turns, Sequence[_Point]]]:
        agents = [demand.agent for demand in demands]
        for turns, starts in line_openings(self.agents, agents, self.setting, order, kinds):
            yield turns, list(map(self.point, starts))

    def signature(self, agent: int) -> Hashable:
        return self.agents[agent].signature

    def pieces(self, demands: Sequence[Demand], served: Served) -> Partition:
        pieces = []
        free = served.opening
        for i, end in zip(served.order, served.ends):
            start = free[0]
            if self.has_pins:
                start = max(start, self._room_at(demands[i].agent, end[0]).first_start)
            pieces.append(trimmed(self.setting, Piece(start, end[0])))
            free = self.after(end)
        return by_agent(served.order, pieces)

    def _room_at(self, agent: int, end: mpq) -> Room:
        """The first of the agent's rooms in which a piece can have this end."""
        return next(room for room in self._rooms(agent) if end <= room.last_end)

    def with_rest(self, demands: Sequence[Demand], served: Served) -> Served:
        end = self.last_end(served.opening)
        if self.has_pins:
            room = self._room_at(demands[served.order[-1]].agent, served.ends[-1][0])
            end = min(end, (room.last_end, False))
        return served._replace(ends=[*served.ends[:-1], end])

    def best_in_order(
        self, floors: Sequence[Demand], weights: Sequence[mpq], served: Served, low: mpq
    ) -> MaxMin:
        opening, order, _ = served
        cake = self.setting.opened_at(opening[0])
        closed = closed_between(self.setting, *cake.span)
        runs = []
        for i in order:
            v, least_worth = self._worth(floors[i])
            weight = weights[i] * self.agents[floors[i].agent].total
            runs.append(
                Run(
                    v, weight, cake.separation, least_worth, 1, closed, self._rooms(floors[i].agent)
                )
            )
        pieces = None
        is_chain = all(run.weight and run.least_worth <= low * run.weight for run in runs)
        if is_chain and not self.has_pins:
            links = [Link(run.agent, run.weight, run.gap) for run in runs]
            ratio, pieces = best_target(Chain(links, cake.start, cake.end))
        else:
            ratio = highest_target(runs, cake.span, low, ONE / max(weights))
        if ratio == 0:  # With no floor and no constraint, any pieces will do.
            is_free = not (self.setting.is_constrained or any(floor.value for floor in floors))
            pieces = cake.equal_lengths(len(order)) if is_free else None
        if pieces is not None:
            return MaxMin(ratio, served._replace(ends=[(end, False) for _, end in pieces]))
        reached = in_order(self, self.steps(raised(floors, weights, ratio)), order, opening)
        assert reached is not None
        return MaxMin(ratio, reached)

    def share(self, agent: int, parts: int) -> Optimum:
        v = self.agents[agent]
        for guess in self.share_guesses(agent, parts):
            if self.has_pins or not (self.setting.is_pie and guess.pieces):
                return guess
            if beating_start(v, parts, self.setting.separation, guess.value) is None:
                return guess
        raise CertificateError("every guess at a pie's share can be beaten, which is a bug")

    def share_guesses(self, agent: int, parts: int) -> Iterator[Optimum]:
        setting = self.setting
        v = self.agents[agent]
        if self.has_pins or not setting.fits(parts):
            yield max_min_share(self, agent, parts) if self.has_pins else Optimum(ZERO, ())
            return
        if setting.is_pie:
            from exactcake.solvers.pie.share import pie_guesses

            guesses = pie_guesses(v, setting, parts)
        else:
            guesses = iter([cake_share(v, setting, parts)])
        for value, pieces in guesses:
            if not setting.is_constrained:
                yield Optimum(value, pieces)
            elif value > 0:
                yield Optimum(value, setting.arrange(trimmed(setting, piece) for piece in pieces))
            else:
                yield max_min_share(self, agent, parts)

    def guarantee(self, agent: int, parts: int) -> Optimum:
        if self.has_pins:
            return super().guarantee(agent, parts)
        if self.setting.is_pie or not self.setting.fits(parts):
            return self.share(agent, parts)
        return Optimum(cake_share_value(self.agents[agent], self.setting, parts), ())

    def likely_order(self, demands: Sequence[Demand], opening: _Point) -> Sequence[int] | None:
        if self.has_pins or not _MANY_AGENTS <= len(demands) <= limits.BALANCED_AGENTS:
            return None
        from exactcake.solvers.line.likely_order import likely_order

        return likely_order(list(map(self._worth, demands)), self.setting.opened_at(opening[0]))

    def contenders(self, demands: Sequence[Demand]) -> Callable[[list[int], _Point], list[int]]:
        """The knife's place soon becomes a very long fraction, so it pays to bound the marks first.

        Rounding the start and the demand down and up gives bounds on a mark. An agent whose lower
        bound is past somebody's upper bound cannot win.
        """
        origin = self.setting.start
        lower_steps = {}
        upper_steps = {}
        for bits in _ROUNDING_BITS:
            bounds = [(demand, _rounded(demand.value, ONE / 2**bits)) for demand in demands]
            lower_steps[bits] = [self.step(d._replace(value=low)) for d, (low, _) in bounds]
            upper_steps[bits] = [self.step(d._replace(value=high)) for d, (_, high) in bounds]
        never = self.point(self.setting.end + 2 * self.setting.length)

        def narrowed(waiting: list[int], start: _Point) -> list[int]:
            for bits in _ROUNDING_BITS:
                if len(waiting) <= 2:
                    break
                offsets = _rounded(start[0] - origin, self.setting.length / 2**bits)
                below, above = (self.point(origin + offset) for offset in offsets)
                lows = [lower_steps[bits][i](below) or never for i in waiting]
                favourite = waiting[lows.index(min(lows))]
                cutoff = upper_steps[bits][favourite](above) or never
                waiting = [i for i, low in zip(waiting, lows) if low <= cutoff]
            return waiting

        return narrowed


def _rounded(number: mpq, grain: mpq) -> Span:
    """Return the multiples of `grain` on either side of a number, or twice the number itself."""
    below = grain * (number // grain)
    return below, below if below == number else below + grain
