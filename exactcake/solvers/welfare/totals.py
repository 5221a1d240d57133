"""The highest total score with one piece each, by dynamic programming over sets of agents.

Let F(S, y) be the best total of the agents in S, when the last of their pieces ends at y. Adding an
agent takes the running maximum of F(S, x - s) - score(x), reads it at the latest start x from which
her piece to y meets her floor, and adds score(y). All these are piecewise linear, and exact.

A pie is searched over ranges of its openings, best bound first. For a range, the start and the end
may differ, and are charged for that at the agents' mean score. One opening alone is exact.
"""

import heapq
from collections.abc import Iterator, Sequence
from itertools import count

from gmpy2 import mpq

from exactcake.checker.certificates import Cover, Lines, Tables
from exactcake.checker.claims.welfare import Taker, Welfare
from exactcake.checker.lemmas.turns import Turns
from exactcake.display.notation import brief
from exactcake.model.geometry import Piece
from exactcake.model.progress import tick
from exactcake.model.rational import ZERO
from exactcake.solvers.optimum import Optimum
from exactcake.solvers.welfare.lines import (
    added,
    at_latest_start,
    best_difference,
    overlay,
    shifted,
    upper_envelope,
)

# A pie's openings are first put in so many ranges.
_RANGES = 8


def best_total(welfare: Welfare) -> tuple[Optimum | None, Tables]:
    """Return the best total with each agent's piece, or None if the floors cannot be met."""
    heap: list[tuple[mpq, int, int, _Program, Sequence[mpq]]] = []
    covers, serial = list[Cover](), count()

    def bound(rotation: int, turns: Turns, starts: Sequence[mpq]) -> None:
        program = _Program(welfare, rotation, turns, starts[0], starts[-1])
        if (total := program.total()) is None:
            covers.append(program.cover)
        else:
            heapq.heappush(heap, (-total, len(starts), next(serial), program, starts))

    for rotation, (turns, starts) in enumerate(welfare.openings()):
        size = -(-len(starts) // _RANGES) if welfare.order is None else len(starts)
        for first in range(0, len(starts), size):
            bound(rotation, turns, starts[first : first + size])
    while heap:
        negated, size, _, program, left = heapq.heappop(heap)
        if size == 1:
            covers += [program.cover, *(other.cover for _, _, _, other, _ in heap)]
            return Optimum(-negated / welfare.unit, program.pieces()), Tables(covers)
        for half in (left[: size // 2], left[size // 2 :]):
            bound(program.cover.rotation, program.turns, half)
    return None, Tables(covers)


class _Program:
    """The tables for the openings from `low` to `high`."""

    def __init__(self, welfare: Welfare, rotation: int, turns: Turns, low: mpq, high: mpq) -> None:
        self.welfare, self.turns, self.s = welfare, turns, welfare.setting.separation
        self.lap = welfare.setting.cut_open().length + self.s
        self.latest = self._latest_ends(high + self.lap - self.s)
        self.tables = {0: shifted(self._charge(low, high), -self.s)}
        self.cover = Cover(rotation, low, high, self.tables)
        if 0 not in self.latest or self.latest[0] < low - self.s:
            return
        self.latest[0], layer = min(self.latest[0], high - self.s), [0]
        for _ in welfare.agents:
            following: dict[int, Lines] = {}
            for served in layer:
                tick(self._status, search=len(layer) > 1)
                self._extend(served, following)
            self.tables.update(following)
            layer = list(following)

    def _status(self) -> str:
        where = f"openings from {brief(self.cover.low)}, " if self.welfare.setting.is_pie else ""
        return f"the best total: {where}{len(self.tables):,} sets of agents"

    def _extend(self, served: int, following: dict[int, Lines]) -> None:
        by_start = shifted(self.tables[served], self.s)
        for i, larger in self.turns.next_agents(served):
            if larger not in self.latest:
                continue
            (v, worth, score), end = self.welfare.takers[i], self.latest[larger]
            best = best_difference(by_start, score, self.latest[served] + self.s)
            best = at_latest_start(best, v, worth, end) if worth else best
            if best.xs and best.xs[0] <= end:
                table = added(best, score, best.xs[0], end)
                known = following.get(larger)
                following[larger] = table if known is None else upper_envelope(known, table, end)

    def total(self) -> mpq | None:
        """The best total, less the charge where the last piece ends."""
        whole, charge = self.tables.get(self.turns.everyone), shifted(self.tables[0], self.lap)
        if whole is None:
            return None
        stretches = overlay(
            whole, charge, max(whole.xs[0], charge.xs[0]), self.latest[self.turns.everyone]
        )
        return max(
            (whole.slopes[i] - charge.slopes[j]) * y + whole.intercepts[i] - charge.intercepts[j]
            for start, stop, i, j in stretches
            for y in (start, stop)
        )

    def pieces(self) -> tuple[Piece, ...]:
        """Walk back through the tables of a single opening."""
        served, pieces = self.turns.everyone, dict[int, Piece]()
        y = self.latest[served]
        earlier: dict[int, list[tuple[int, int]]] = {larger: [] for larger in self.tables}
        for smaller in self.tables:
            for i, larger in self.turns.next_agents(smaller):
                earlier.get(larger, []).append((i, smaller))
        while served:
            _, x, i, served = max(
                (total, x, i, smaller)
                for i, smaller in earlier[served]
                for total, x in self._starts(smaller, self.welfare.takers[i], y)
            )
            pieces[i], y = Piece(x, y), x - self.s
        return tuple(pieces[i] for i in range(len(pieces)))

    def _starts(self, served: int, taker: Taker, y: mpq) -> Iterator[tuple[mpq, mpq]]:
        """The starts at which a last piece to `y` could be best, each with the total it gives."""
        by_start, last = shifted(self.tables[served], self.s), _latest_start(taker, y)
        if last is not None and by_start.xs[0] <= (last := min(last, self.latest[served] + self.s)):
            score, gained = taker.score, taker.score.at(y)
            rose, before = True, None
            for x, _, i, j in overlay(by_start, score, by_start.xs[0], last):
                slope = by_start.slopes[i] - score.slopes[j]
                if slope <= 0 and (rose or i != before):  # a peak, or a jump
                    yield slope * x + by_start.intercepts[i] - score.intercepts[j] + gained, x
                rose, before = slope > 0, i
            yield by_start.at(last) - score.at(last) + gained, last

    def _latest_ends(self, end: mpq) -> dict[int, mpq]:
        """No set's pieces need end later than this, or the rest could not meet their floors."""
        sets, seen = [0], {0}
        for served in sets:
            larger_sets = {larger for _, larger in self.turns.next_agents(served)} - seen
            sets += larger_sets
            seen |= larger_sets
        latest = {self.turns.everyone: end}
        for served in reversed(sets):
            for i, larger in self.turns.next_agents(served):
                x = (
                    _latest_start(self.welfare.takers[i], latest[larger])
                    if larger in latest
                    else None
                )
                if x is not None and (served not in latest or x - self.s > latest[served]):
                    latest[served] = x - self.s
        return latest

    def _charge(self, low: mpq, high: mpq) -> Lines:
        """The agents' mean score, or in a fixed order that of the two beside the opening."""
        total, after = Lines([low], [ZERO], [ZERO]), self.turns.after
        if low == high:
            return total
        takers = self.welfare.takers[:1] if self.welfare.shared else self.welfare.takers
        if self.welfare.order is not None and not self.welfare.shared:
            takers = [t for i, t in enumerate(takers) if after[i] is None or i not in after]
        for taker in takers:
            total = added(total, taker.score, low, high)
        n = len(takers)
        return Lines(total.xs, [a / n for a in total.slopes], [b / n for b in total.intercepts])


def _latest_start(taker: Taker, y: mpq) -> mpq | None:
    v, worth, _ = taker
    if y < v.start or v.level(y) < worth:
        return None
    return v.point(v.level(y) - worth, rightmost=True) if worth else y
