"""Allowed pieces by brute force, straight from their definition and with no code of the product's.

A `Board` is a small instance whose rows have the width 1, with the constraints that it is given.
"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, combinations
from math import ceil, prod

from hypothesis import strategies as st

from exactcake import Instance


@dataclass
class Board:
    rows: list
    separation: Fraction
    shape: str
    grid: Fraction
    closed: list = field(default_factory=list)
    unbroken: bool = False
    shortest: Fraction | list = Fraction(0)
    longest: list | None = None
    pin: dict = field(default_factory=dict)

    def instance(self):
        options = {key: item for key, item in vars(self).items() if key in Board.__annotations__}
        return Instance(options.pop("rows"), **options)

    @property
    def length(self):
        return len(self.rows[0])

    def _is_closed(self, x):
        """`x` must not be the end of a closed stretch."""
        return any(start < x % self.length < end for start, end in self.closed)

    @cached_property
    def points(self):
        tiny = Fraction(1, 1000)
        steps = {j * self.grid for j in range(int(self.length / self.grid) + 1)}
        points = steps | {0, self.length} | {x for span in self.closed for x in span}
        is_pie = self.shape == "pie"

        def is_inside(x):
            is_an_end = not is_pie and x in (0, self.length)
            return not is_an_end and self._is_closed(x - tiny) and self._is_closed(x + tiny)

        points = {int(x) if x == int(x) else x for x in points if not is_inside(x)}
        return sorted(points | {x + self.length for x in points if is_pie})

    @cached_property
    def _open_twelfths(self):
        """For each twelfth of a row, over two laps, whether it is open."""
        return [not self._is_closed(Fraction(2 * j + 1, 24)) for j in range(24 * self.length)]

    @cached_property
    def _levels(self):
        twelfths = list(enumerate(self._open_twelfths))
        worths = [[row[j // 12 % self.length] * x for j, x in twelfths] for row in self.rows]
        return [list(accumulate(own, initial=0)) for own in worths]

    def value(self, agent, start, end):
        levels = self._levels[agent]
        return Fraction(levels[int(12 * end)] - levels[int(12 * start)], levels[12 * self.length])

    def open_length(self, start, end):
        return Fraction(sum(self._open_twelfths[int(12 * start) : int(12 * end)]), 12)

    def is_trimmed(self, start, end):
        """Whether a piece begins and ends with open time."""
        is_open = self._open_twelfths
        return start < end and is_open[int(12 * start)] and is_open[int(12 * end) - 1]

    def is_allowed(self, agent, start, end):
        length = self.open_length(start, end)
        is_short_enough = self.longest is None or length <= self.longest[agent]
        is_whole = not self.unbroken or length == end - start
        on_grid = start in self.points and end in self.points
        least = self.shortest[agent] if isinstance(self.shortest, list) else self.shortest
        is_clear = all(
            self.contains((start, end), pin) if i == agent else self.are_apart((start, end), pin)
            for i, pin in self.pin.items()
        )
        return on_grid and length >= least and is_short_enough and is_whole and is_clear

    def contains(self, piece, part):
        laps = (0, self.length) if self.shape == "pie" else (0,)
        return any(piece[0] <= part[0] + lap and part[1] + lap <= piece[1] for lap in laps)

    @cached_property
    def pieces(self):
        """For each agent, her allowed pieces and her value for each."""
        room = self.length - self.separation if self.shape == "pie" else self.length
        starts = [x for x in self.points if x < self.length or self.shape == "cake"]
        pairs = [(a, b) for a in starts for b in self.points if a <= b <= a + room]
        return [
            {pair: self.value(i, *pair) for pair in pairs if self.is_allowed(i, *pair)}
            for i in range(len(self.rows))
        ]

    def are_apart(self, first, second):
        (a, b), (c, d) = sorted([first, second])
        round_the_back = self.shape == "cake" or d + self.separation <= a + self.length
        return b + self.separation <= c and round_the_back

    def allocations(self, agents=None, chosen=()):
        """Every way to give these agents separated pieces. One agent may be listed many times."""
        agents = range(len(self.rows)) if agents is None else agents
        k = len(chosen)
        if k == len(agents):
            yield chosen
            return
        for piece in self.pieces[agents[k]]:
            is_a_repeat = k > 0 and agents[k] == agents[k - 1] and piece < chosen[-1]
            if not is_a_repeat and all(self.are_apart(piece, other) for other in chosen):
                yield from self.allocations(agents, (*chosen, piece))

    def share(self, agent, parts):
        values = self.pieces[agent]
        partitions = self.allocations([agent] * parts)
        return max((min(values[piece] for piece in pieces) for pieces in partitions), default=0)

    def guarantees(self, weights=None):
        """A pin's value, or the share for the unpinned agents, or for a small entitlement."""
        n = len(self.rows)
        weights = weights or [1] * n
        free = [i for i in range(n) if i not in self.pin]
        whole = sum(weights[i] for i in free)
        extra = self.shape == "pie" and not self.pin
        return [
            self.share(i, max(len(free), ceil(whole / Fraction(weights[i]))) + extra)
            if i in free
            else self.value(i, *self.pin[i])
            for i in range(n)
        ]

    def values(self, pieces):
        return [own[piece] for own, piece in zip(self.pieces, pieces)]

    def waste(self, pieces):
        n = len(self.rows)
        return n - sum(self.value(i, *piece) for i in range(n) for piece in pieces)


def nash_rank(values):
    positive = [value for value in values if value]
    return len(positive), prod(positive)


@st.composite
def boards(draw, closing=False):
    """Boards of up to three agents and six slots, in which every agent values something open.

    With `closing`, something is closed and the separation is not 0.
    """
    length = draw(st.integers(2, 6))
    shape = draw(st.sampled_from(["cake", "pie"]))
    n = draw(st.integers(1, 3 if shape == "cake" or length < 6 else 2))
    halves = st.integers(0, 2 * length).map(lambda j: Fraction(j, 2))
    ends = sorted(draw(st.sets(halves, min_size=2 * closing, max_size=4)))
    closed = list(zip(ends[::2], ends[1::2]))
    middles = [Fraction(2 * j + 1, 4) for j in range(2 * length)]
    open_rows = [int(x) for x in middles if not any(a < x < b for a, b in closed)]
    if not open_rows:
        closed, open_rows = [(1, 2)], [0]
    one_row = st.lists(st.sampled_from([1, 0, 2, 5, 0]), min_size=length, max_size=length)
    rows = (
        [draw(one_row)] * n if draw(st.integers(0, 4)) == 4 else [draw(one_row) for _ in range(n)]
    )
    for row in rows:
        row[open_rows[0]] += not any(row[j] for j in open_rows)
    steps = [Fraction(1), Fraction(3, 2), Fraction(2)]
    grid = draw(st.sampled_from([x for x in steps if shape == "cake" or length % x == 0]))
    shortest = draw(st.sampled_from([0, 0, Fraction(1, 2), 1]))
    caps = st.lists(
        st.sampled_from([3, 2, Fraction(3, 2), 1, max(shortest, Fraction(1, 2))]),
        min_size=n,
        max_size=n,
    )
    gaps = [s for s in (0, 1, Fraction(1, 2), Fraction(3, 2)) if n * s <= length][closing:]
    return Board(
        rows,
        draw(st.sampled_from(gaps)),
        shape,
        grid,
        closed,
        unbroken=bool(closed) and draw(st.booleans()),
        shortest=shortest,
        longest=draw(st.none() | caps),
    )


@st.composite
def pinned_boards(draw):
    """Boards in which the agents have their own least lengths, and some have pins."""
    board = draw(boards())
    n = len(board.rows)
    caps = board.longest or [2] * n
    least = [min(cap, draw(st.sampled_from([0, 0, 1, 2]))) for cap in caps]
    board = replace(board, shortest=least)
    for agent in draw(st.lists(st.integers(0, n - 1), min_size=1, max_size=n, unique=True)):
        choices = [p for p in board.pieces[agent] if board.is_trimmed(*p)]
        if choices:
            board = replace(board, pin=board.pin | {agent: draw(st.sampled_from(choices))})
    return board


def in_order(board, pieces, order):
    """Whether the pieces lie in this order; on a pie, from any of them on."""
    listed = [pieces[i] for i in order]
    turns = range(len(listed)) if board.shape == "pie" else [0]
    rotated = [listed[j:] + listed[:j] for j in turns]
    return any(all(a <= b for a, b in combinations(turn, 2)) for turn in rotated)
