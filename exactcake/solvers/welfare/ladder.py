"""The leximin allocation of one cake: raise everyone, hold those who must stay, repeat.

The values that can be reached are not a convex set, so it matters who is held. All the ways are
kept at once, as the paths of a graph. A path gives the agents their turns from left to right, and
says of each whether she is *held* at some value or still *free*. Each round does two things:

1. It finds the highest value t that the free agents of some path can all have.
2. It holds as few of them as possible at t, so that the others can have more, and keeps just the
   paths that hold so few.

So all the paths that remain hold agents at the same values, and those are the least values of the
leximin allocation. A path is tested by the greedy pass of Theorem 3.5, in which each piece ends as
soon as it can.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.lemmas.turns import Turns
from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Partition, Piece, by_agent
from exactcake.model.progress import tick
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting
from exactcake.solvers.chain.parametric import Run, highest_target
from exactcake.solvers.orders.subsets import Need
from exactcake.solvers.welfare.starts import latest_start

# Every path starts at this node.
_SOURCE = 0


class Claimant(NamedTuple):
    """An agent, the worth to her of the whole, and her floor. On a pie `v` runs for two laps."""

    v: Cumulative
    total: mpq
    floor: mpq

    def at_least(self, value: mpq) -> Need:
        """Return her need for this value, or for her floor if that is higher."""
        return Need(self.v, max(value, self.floor) * self.total)

    def more_than(self, value: mpq) -> Need:
        """Return her need for more than this value, or for her floor if that is higher."""
        if self.floor > value:
            return self.at_least(self.floor)
        return Need(self.v, value * self.total, more=True)


class _Turn(NamedTuple):
    """An edge from node `before` to node `after`, on which the agent takes a piece.

    She is `held` at a value, or is free if that is None.
    """

    before: int
    agent: int
    held: mpq | None
    after: int


class _WayToTake(NamedTuple):
    """A way to take a turn in this round: the `turn` that it then is, and what the agent needs.

    `newly_held` is 1 if this round holds her, and otherwise 0.
    """

    turn: _Turn
    need: Need
    newly_held: int


class _Arrival(NamedTuple):
    """The soonest `end` of a path, its last `turn`, and the arrival before that.

    As in `Need.cut`, an end is a point with a flag that means "a little after".
    """

    end: tuple[mpq, bool]
    turn: _Turn | None
    previous: "_Arrival | None"

    def path(self) -> list[_Turn]:
        """Return the turns that lead here, from left to right."""
        turns = []
        arrival: _Arrival | None = self
        while arrival is not None and arrival.turn is not None:
            turns.append(arrival.turn)
            arrival = arrival.previous
        return turns[::-1]


# Both are indexed by node, and then by the number of agents newly held on the way to that node.
_Arrivals: TypeAlias = dict[int, dict[int, _Arrival]]
_Deadlines: TypeAlias = dict[int, dict[int, mpq]]


class Ladder:
    """The graph of the paths that may still be best on one cake.

    ``_layers[k]`` has the turns that take piece k. At first every agent is free, and a node is the
    set of agents who have been served.
    """

    def __init__(self, claimants: Sequence[Claimant], cake: Setting, turns: Turns) -> None:
        self._claimants = claimants
        self._cake = cake
        self._layers: list[list[_Turn]] = []
        nodes = [_SOURCE]
        for _ in claimants:
            layer = []
            for node in nodes:
                layer += [_Turn(node, i, None, larger) for i, larger in turns.next_agents(node)]
            self._layers.append(layer)
            nodes = list(dict.fromkeys(turn.after for turn in layer))

    @property
    def _sink(self) -> int:
        """The node at which every path ends."""
        return self._layers[-1][0].after

    def climb(self, t: mpq) -> Partition:
        """Return each agent's piece in the leximin allocation. All of them can have `t`."""
        free = len(self._claimants)
        while free > 0:
            t = self._highest_value(t)
            arrivals = self._arrivals(t, most_held=free)
            fewest_held = min(arrivals[self._sink])
            self._keep_paths(t, fewest_held, arrivals)
            free -= fewest_held
        path = self._path_above(t)
        assert path is not None
        return self._pieces(path)

    def _highest_value(self, t: mpq) -> mpq:
        """Raise `t` to the most that the free agents of any one path can all have.

        While some path beats t, t rises to the best on that path. So no path comes up twice.
        """
        while (path := self._path_above(t)) is not None:
            runs = [self._run(turn) for turn in path]
            t = highest_target(runs, self._cake.span, t, ONE)
        return t

    def _path_above(self, t: mpq) -> list[_Turn] | None:
        """Return a path on which every free agent can have more than `t`, if there is one."""
        arrivals = self._arrivals(t, most_held=0)
        if self._sink not in arrivals:
            return None
        return arrivals[self._sink][0].path()

    def _ways(self, turn: _Turn, t: mpq) -> list[_WayToTake]:
        """Return the ways to take a turn. A free agent gets more than `t`, or is held there."""
        claimant = self._claimants[turn.agent]
        if turn.held is not None:
            return [_WayToTake(turn, claimant.at_least(turn.held), 0)]
        ways = [_WayToTake(turn, claimant.more_than(t), 0)]
        if claimant.floor <= t:
            holding = _Turn(turn.before, turn.agent, t, turn.after)
            ways.append(_WayToTake(holding, claimant.at_least(t), 1))
        return ways

    def _arrivals(self, t: mpq, most_held: int) -> _Arrivals:
        """Run the greedy pass along all paths at once, holding up to so many more agents at `t`.

        An earlier end can only help the rest of a path, so only the soonest arrivals are kept.
        """
        before_the_cake = self._cake.start - self._cake.separation
        arrivals: _Arrivals = {_SOURCE: {0: _Arrival((before_the_cake, False), None, None)}}
        for layer in self._layers:
            is_wide = len(layer) > 2 * len(self._claimants)
            for turn in layer:
                if turn.before not in arrivals:
                    continue
                tick(_status, search=is_wide)
                for way in self._ways(turn, t):
                    self._advance(way, most_held, arrivals)
        return arrivals

    def _advance(self, way: _WayToTake, most_held: int, arrivals: _Arrivals) -> None:
        """Take a turn after each arrival at its first node, and keep any sooner arrival."""
        turn, need, newly_held = way
        cake_end = self._cake.end, False
        for held_before, previous in arrivals[turn.before].items():
            held = held_before + newly_held
            if held > most_held:
                continue
            y, late = previous.end
            end = need.cut(y + self._cake.separation, late)
            if end is None or end > cake_end:
                continue
            known = arrivals.setdefault(turn.after, {})
            if held not in known or end < known[held].end:
                known[held] = _Arrival(end, turn, previous)

    def _keep_paths(self, t: mpq, held: int, arrivals: _Arrivals) -> None:
        """Rebuild the graph so that every path holds just so many more agents at `t`.

        A new node is an old one together with the number held on the way to it. Its *deadline* is
        the latest that a piece can end there and leave room for the rest of some path. Going
        backward, a turn is kept if the soonest arrival before it can meet the deadline after it.
        """
        deadlines: _Deadlines = {self._sink: {held: self._cake.end}}
        numbers = {(_SOURCE, 0): _SOURCE}

        def new_node(node: int, held_so_far: int) -> int:
            return numbers.setdefault((node, held_so_far), len(numbers))

        for k in reversed(range(len(self._layers))):
            ways = []
            for turn in self._layers[k]:
                if turn.after in deadlines:
                    ways += self._ways(turn, t)
            kept = []
            for way in ways:
                turn = way.turn
                for held_before, deadline in self._in_time(way, arrivals, deadlines):
                    known = deadlines.setdefault(turn.before, {})
                    known[held_before] = max(deadline, known.get(held_before, deadline))
                    before = new_node(turn.before, held_before)
                    after = new_node(turn.after, held_before + way.newly_held)
                    kept.append(_Turn(before, turn.agent, turn.held, after))
            self._layers[k] = kept

    def _in_time(
        self, way: _WayToTake, arrivals: _Arrivals, deadlines: _Deadlines
    ) -> Iterator[tuple[int, mpq]]:
        """Yield each number held before a turn with which it is in time, and the deadline it sets.

        A need for more than t counts as one for t. That loses no path, and the next forward pass
        rejects any that it keeps in vain.
        """
        turn, need, newly_held = way
        soonest = arrivals.get(turn.before, {})
        for held, end in deadlines[turn.after].items():
            held_before = held - newly_held
            if held_before not in soonest:
                continue
            start = latest_start(need.agent, need.worth, end)
            if start is None:
                continue
            deadline = start - self._cake.separation
            if soonest[held_before].end <= (deadline, False):
                yield held_before, deadline

    def _run(self, turn: _Turn) -> Run:
        """Return a turn as part of a chain, in which only a free agent's need grows with t."""
        claimant = self._claimants[turn.agent]
        s = self._cake.separation
        if turn.held is None:
            return Run(claimant.v, claimant.total, s, claimant.at_least(ZERO).worth)
        return Run(claimant.v, ZERO, s, claimant.at_least(turn.held).worth)

    def _pieces(self, path: Sequence[_Turn]) -> Partition:
        """Return each agent's piece on a path that holds everyone. The last takes what is left."""
        start = self._cake.start
        pieces = []
        for turn in path[:-1]:
            assert turn.held is not None
            cut = self._claimants[turn.agent].at_least(turn.held).cut(start, False)
            assert cut is not None
            end, _ = cut
            pieces.append(Piece(start, end))
            start = end + self._cake.separation
        pieces.append(Piece(start, self._cake.end))
        return by_agent([turn.agent for turn in path], pieces)


def _status() -> str:
    return "leximin: raising the least values"
