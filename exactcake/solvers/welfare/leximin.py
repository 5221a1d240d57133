"""The leximin allocation with one piece each: raise everyone, hold those who must stay, repeat.

The values that can be reached are not a convex set, so it matters who is held. All the ways are
kept at once, as the paths of a graph. Each round finds the highest value t that the agents not yet
held can all have, and keeps the paths on which as few as possible stay at t.
"""

import random
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.lemmas.openings import openings
from exactcake.checker.lemmas.turns import Turns
from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Partition, Piece, by_agent
from exactcake.model.progress import tick
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting
from exactcake.solvers.chain.parametric import Run, highest_target
from exactcake.solvers.orders.subsets import Need, soonest_order


class _Turn(NamedTuple):
    """From node `before` the agent takes a piece, held to the value `held` or still free."""

    before: int
    agent: int
    held: mpq | None
    after: int


class _Arrival(NamedTuple):
    """The soonest end of a path, its last turn, and the arrival before that."""

    end: tuple[mpq, bool]
    turn: _Turn | None
    previous: "_Arrival | None"


_Arrivals: TypeAlias = dict[int, dict[int, _Arrival]]
"""By node, and by the number of agents newly held on the way."""


def leximin(
    agents: Sequence[Cumulative],
    floors: Sequence[mpq],
    setting: Setting,
    order: Sequence[int] | None,
) -> Partition | None:
    """Return each agent's piece, or None if the floors cannot be met."""
    kinds = [(v.signature, floor) for v, floor in zip(agents, floors)]
    choices = openings([[v] for v in agents], setting, order, kinds)
    cakes = [(turns, setting.opened_at(x)) for turns, starts in choices for x in starts]
    random.Random(0).shuffle(cakes)  # then few of them beat all before
    lapping = [v.two_laps if setting.is_pie else v for v in agents]
    best, best_values = None, [ZERO]
    for turns, cake in cakes:
        needs = [
            Need(u, max(f, best_values[0]) * v.total) for u, v, f in zip(lapping, agents, floors)
        ]
        if soonest_order(needs, cake, turns) is not None:
            pieces = _Ladder(lapping, [v.total for v in agents], floors, cake, turns).climb(
                best_values[0]
            )
            values = sorted(v.value(piece) for v, piece in zip(agents, pieces))
            if best is None or values > best_values:
                best, best_values = pieces, values
    return best


class _Ladder:
    def __init__(
        self,
        agents: Sequence[Cumulative],
        totals: Sequence[mpq],
        floors: Sequence[mpq],
        cake: Setting,
        turns: Turns,
    ) -> None:
        self.agents, self.totals, self.floors, self.cake = agents, totals, floors, cake
        self.layers: list[list[_Turn]] = []
        sets = [0]
        for _ in agents:
            layer = [_Turn(s, i, None, larger) for s in sets for i, larger in turns.next_agents(s)]
            self.layers.append(layer)
            sets = list(dict.fromkeys(turn.after for turn in layer))

    def climb(self, t: mpq) -> Partition:
        """Return each agent's piece. All of them can have `t`."""
        free = len(self.agents)
        while free > 0:
            while finish := self._finish(self._arrivals(t, 0), 0):
                t = highest_target(self._runs(_path(finish)), self.cake.span, t, ONE)
            arrivals = self._arrivals(t, free)
            held = next(count for count in range(1, free + 1) if self._finish(arrivals, count))
            self._keep(t, held, arrivals)
            free -= held
        finish = self._finish(self._arrivals(t, 0), 0)
        assert finish is not None
        return self._pieces(_path(finish))

    def _need(self, agent: int, value: mpq, more: bool = False) -> Need:
        floor = self.floors[agent]
        return Need(
            self.agents[agent], max(value, floor) * self.totals[agent], more and floor <= value
        )

    def _options(self, turn: _Turn, t: mpq) -> list[tuple[_Turn, Need, int]]:
        """The ways to take this turn, each with the number of agents that it newly holds."""
        if turn.held is not None:
            return [(turn, self._need(turn.agent, turn.held), 0)]
        options = [(turn, self._need(turn.agent, t, more=True), 0)]
        if self.floors[turn.agent] <= t:
            options.append((turn._replace(held=t), self._need(turn.agent, t), 1))
        return options

    def _arrivals(self, t: mpq, most_held: int) -> _Arrivals:
        """The greedy pass along all paths, where free agents need more than `t`."""
        s, limit = self.cake.separation, (self.cake.end, False)
        arrivals: _Arrivals = {0: {0: _Arrival((self.cake.start - s, False), None, None)}}
        for layer in self.layers:
            for turn in (turn for turn in layer if turn.before in arrivals):
                tick(
                    lambda: "leximin: raising the least values",
                    search=len(layer) > 2 * len(self.agents),
                )
                for taken, need, newly in self._options(turn, t):
                    for count, previous in arrivals[turn.before].items():
                        y, late = previous.end
                        end = need.cut(y + s, late) if count + newly <= most_held else None
                        if end is not None and end <= limit:
                            known = arrivals.setdefault(turn.after, {})
                            if count + newly not in known or end < known[count + newly].end:
                                known[count + newly] = _Arrival(end, taken, previous)
        return arrivals

    def _finish(self, arrivals: _Arrivals, held: int) -> _Arrival | None:
        return arrivals.get(self.layers[-1][0].after, {}).get(held)

    def _keep(self, t: mpq, held: int, arrivals: _Arrivals) -> None:
        """Rebuild the graph backward, from the turns on some path that holds just so many."""
        s, last = self.cake.separation, self.layers[-1][0].after
        latest, numbers = {last: {held: self.cake.end}}, {(0, 0): 0}
        for k in reversed(range(len(self.layers))):
            kept = []
            for turn in (turn for turn in self.layers[k] if turn.after in latest):
                for taken, (v, worth, _), newly in self._options(turn, t):
                    for count, y in latest[turn.after].items():
                        arrival, level = (
                            arrivals.get(turn.before, {}).get(count - newly),
                            v.level(y) - worth,
                        )
                        x = (v.point(level, rightmost=True) if worth else y) if level >= 0 else None
                        if arrival is not None and x is not None and arrival.end <= (x - s, False):
                            ends = latest.setdefault(turn.before, {})
                            ends[count - newly] = max(x - s, ends.get(count - newly, x - s))
                            before = numbers.setdefault((turn.before, count - newly), len(numbers))
                            after = numbers.setdefault((turn.after, count), len(numbers))
                            kept.append(taken._replace(before=before, after=after))
            self.layers[k] = kept

    def _runs(self, path: list[_Turn]) -> list[Run]:
        runs = []
        for _, i, held, _ in path:
            weight, floor = (
                self.totals[i] if held is None else ZERO,
                self._need(i, held or ZERO).worth,
            )
            runs.append(Run(self.agents[i], weight, self.cake.separation, floor))
        return runs

    def _pieces(self, path: list[_Turn]) -> Partition:
        x, pieces = self.cake.start, []
        for _, i, held, _ in path:
            end = self._need(i, held or ZERO).cut(x, False)
            assert end is not None
            y, _ = end
            pieces.append(Piece(x, y))
            x = y + self.cake.separation
        pieces[-1] = Piece(pieces[-1].start, self.cake.end)
        return by_agent((turn.agent for turn in path), pieces)


def _path(arrival: _Arrival | None) -> list[_Turn]:
    path = []
    while arrival is not None and arrival.turn is not None:
        path.append(arrival.turn)
        arrival = arrival.previous
    return path[::-1]
