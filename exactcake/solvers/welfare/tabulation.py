"""The highest total score from one opening, by dynamic programming over sets of agents.

An agent's score(x) is cumulative, so her piece from x to y adds score(y) - score(x) to the total.
The *table* F(S, y) is the best total of the agents in S, when the last of their pieces ends at y.
To add an agent:

1. take the running maximum of F(S, x - s) - score(x);
2. read it at the latest start x from which her piece to y meets her floor;
3. add score(y).

The table of a set is the greatest of these, over the agents who can be its last. All are piecewise
linear, and exact.

For a range of a pie's openings, the first piece may start anywhere in the range, and the last may
end before any opening in it, one lap on. That allows more than is really possible, so the total is
an upper bound. To keep the bound close, a *charge* is added for the start and taken off for the
end. The two cancel where they belong to the same opening, so any charge is sound.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.certificates import Cover, Piecewise
from exactcake.checker.claims.welfare import Taker, Welfare, Windows
from exactcake.checker.lemmas.passes import latest_start
from exactcake.checker.lemmas.turns import Turns
from exactcake.display.notation import brief
from exactcake.model.geometry import Partition, Piece, Span
from exactcake.model.progress import tick
from exactcake.model.rational import ZERO
from exactcake.solvers.welfare.piecewise import (
    added,
    best_difference,
    overlay,
    shifted,
    upper_envelope,
)
from exactcake.solvers.welfare.starts import at_latest_start, held_over

# A set of agents is an integer, in which bit i stands for agent i.
_NOBODY = 0


class _LastPiece(NamedTuple):
    """A set reaches this `total` if the `agent` takes a piece from `start`, after the `others`."""

    total: mpq
    start: mpq
    agent: int
    others: int


class Tabulation:
    """The tables of all sets of agents, for the openings from `low` to `high`.

    A set has no table if its agents' floors cannot be met in time for the rest to meet theirs.
    Only allocations whose sets all end in their `windows` are counted.
    """

    def __init__(
        self, welfare: Welfare, turns: Turns, low: mpq, high: mpq, windows: Windows
    ) -> None:
        self._windows = windows
        self._welfare = welfare
        self._turns = turns
        self._low = low
        self._high = high
        self._s = welfare.setting.separation
        self._length = welfare.setting.cut_open().length
        self._latest_ends = _latest_ends(welfare, turns, high + self._length, windows)
        self._charge = _charge(welfare, turns, low, high)
        # The empty set ends one separation before the first piece starts.
        self._tables = {_NOBODY: shifted(self._charge, -self._s)}
        latest = self._latest_ends.get(_NOBODY)
        if latest is not None and latest >= low - self._s:
            self._latest_ends[_NOBODY] = min(latest, high - self._s)
            self._fill_tables()

    def cover(self, rotation: int) -> Cover:
        """Return the tables as part of a proof, for the rotation of the order that they are for."""
        return Cover(rotation, self._low, self._high, self._tables)

    def total(self) -> mpq | None:
        """Return the best total, less the charge at the end; None if the floors cannot be met."""
        everyone = self._turns.everyone
        table = self._tables.get(everyone)
        if table is None:
            return None
        charge = shifted(self._charge, self._length)
        first_end = max(table.xs[0], charge.xs[0])
        totals = []
        for start, stop, i, j in overlay(table, charge, first_end, self._latest_ends[everyone]):
            slope = table.slopes[i] - charge.slopes[j]
            intercept = table.intercepts[i] - charge.intercepts[j]
            best_end = stop if slope > 0 else start
            totals.append(slope * best_end + intercept)
        return max(totals) / self._welfare.unit

    def pieces(self) -> Partition:
        """Return each agent's piece, by walking back through the tables of a single opening."""
        last_turns: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        for others in self._tables:
            for agent, served in self._turns.next_agents(others):
                last_turns[served].append((agent, others))
        pieces = {}
        served = self._turns.everyone
        end = self._latest_ends[served]
        while served != _NOBODY:
            candidates: list[_LastPiece] = []
            for agent, others in last_turns[served]:
                candidates += self._last_pieces(agent, others, end)
            best = max(candidates)
            pieces[best.agent] = Piece(best.start, end)
            served = best.others
            end = best.start - self._s
        return tuple(pieces[agent] for agent in sorted(pieces))

    def _fill_tables(self) -> None:
        """Make the tables of the sets of one agent, then those of two, and so on."""
        layer = [_NOBODY]
        for _ in self._welfare.agents:
            following: dict[int, Piecewise] = {}
            for served in layer:
                tick(self._status, search=len(layer) > 1)
                self._extend(served, following)
            self._tables.update(following)
            layer = list(following)

    def _extend(self, served: int, following: dict[int, Piecewise]) -> None:
        """Let each agent who may come next follow a set, and improve the `following` tables."""
        by_start = shifted(self._tables[served], self._s)
        last_start = self._latest_ends[served] + self._s
        for agent, larger in self._turns.next_agents(served):
            last_end = self._latest_ends.get(larger)
            if last_end is None:
                continue
            ends = self._windows[larger][0], last_end
            table = _with_piece(by_start, self._welfare.takers[agent], last_start, ends)
            if table is None:
                continue
            if larger in following:
                table = upper_envelope(following[larger], table, last_end)
            following[larger] = table

    def _last_pieces(self, agent: int, others: int, end: mpq) -> Iterator[_LastPiece]:
        """Yield the pieces up to `end` that could be best for an agent who follows the others."""
        taker = self._welfare.takers[agent]
        last_start = latest_start(taker.agent, taker.worth, end)
        if last_start is None:
            return
        last_start, _ = taker.closed_around(last_start)
        last_start = min(last_start, self._latest_ends[others] + self._s)
        by_start = shifted(self._tables[others], self._s)
        if last_start < by_start.xs[0]:
            return
        at_end = taker.score.at(end)
        for start, difference in _peaks(by_start, taker.score, last_start):
            yield _LastPiece(difference + at_end, start, agent, others)

    def _status(self) -> str:
        where = f"openings from {brief(self._low)}, " if self._welfare.setting.is_pie else ""
        return f"the best total: {where}{len(self._tables):,} sets of agents"


def _with_piece(by_start: Piecewise, taker: Taker, last_start: mpq, ends: Span) -> Piecewise | None:
    """Return the table after one more piece; None if no piece meets the taker's floor in time.

    `by_start` is the best total so far, as a function of where that piece starts.
    """
    first_end, last_end = ends
    best = best_difference(by_start, taker.score, last_start)
    if taker.worth:
        best = at_latest_start(best, taker.agent, taker.worth, last_end)
    elif taker.closed:
        best = held_over(best, taker.closed)
    if not best.xs or best.xs[0] > last_end:
        return None
    return added(best, taker.score, max(best.xs[0], first_end), last_end)


def _peaks(f: Piecewise, g: Piecewise, high: mpq) -> Iterator[tuple[mpq, mpq]]:
    """Yield each x up to `high` at which f - g could be greatest, with that difference.

    Those are `high` itself, and wherever the difference ceases to rise after a rise or a jump of f.
    """
    rose = True
    previous_i = -1
    for x, _, i, j in overlay(f, g, f.xs[0], high):
        slope = f.slopes[i] - g.slopes[j]
        if slope <= 0 and (rose or i != previous_i):
            yield x, slope * x + f.intercepts[i] - g.intercepts[j]
        rose = slope > 0
        previous_i = i
    yield high, f.at(high) - g.at(high)


def _latest_ends(welfare: Welfare, turns: Turns, end: mpq, windows: Windows) -> dict[int, mpq]:
    """Return how late each set's pieces may end, if the rest are to meet their floors by `end`.

    A set is left out if no end in its window is early enough.
    """
    s = welfare.setting.separation
    latest: dict[int, mpq] = {}
    for served in sorted(windows, key=int.bit_count, reverse=True):
        starts: list[mpq | None] = [end + s] if served == turns.everyone else []
        for agent, larger in turns.next_agents(served):
            if larger in latest:
                taker = welfare.takers[agent]
                starts.append(latest_start(taker.agent, taker.worth, latest[larger]))
        possible = [start for start in starts if start is not None]
        first, last = windows[served]
        if possible and first <= max(possible) - s:
            latest[served] = min(last, max(possible) - s)
    return latest


def _charge(welfare: Welfare, turns: Turns, low: mpq, high: mpq) -> Piecewise:
    """Return the mean score of the agents who can be beside an opening from `low` to `high`.

    That is about what they would gain by starting earlier, or by ending later.
    """
    total = Piecewise([low], [ZERO], [ZERO])
    if low == high:
        return total
    takers = _beside_the_opening(welfare, turns)
    for taker in takers:
        total = added(total, taker.score, low, high)
    slopes = [slope / len(takers) for slope in total.slopes]
    intercepts = [intercept / len(takers) for intercept in total.intercepts]
    return Piecewise(total.xs, slopes, intercepts)


def _beside_the_opening(welfare: Welfare, turns: Turns) -> Sequence[Taker]:
    """Return those who may take the first or the last piece; just one, if all score alike."""
    if welfare.shared:
        return welfare.takers[:1]
    if welfare.order is None:
        return welfare.takers
    first = turns.after.index(None)
    return [taker for i, taker in enumerate(welfare.takers) if i == first or i not in turns.after]
