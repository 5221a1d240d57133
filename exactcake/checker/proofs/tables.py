"""Verify that no allocation has a higher total score than is claimed, by induction over tables.

`claims.welfare` shows that some best allocation is exactly separated, and has its first piece at
one of a list of openings. Each of those must lie in the range of a *cover*. Fix a cover, and such
an allocation whose opening o is in it, and suppose that it beats the claim. Let S be the owners of
its first few pieces, and y the end of the last of those. For the empty set, let y = o - s. The
cover has a function, the *table* F(S, y), and the claim of the induction is:

    F(S, y)  >=  F(empty, o - s) + the total score of the pieces of S.

For the empty set that is trivial, whatever its table is. It carries over from S to S with one more
agent if no piece that she accepts takes F(S, .) above the larger set's table. `table_steps`
verifies that, for every set and every agent who may come next.

Three kinds of y are left out, since the allocation cannot have them:

- those before the table begins, or of a set with no table. Each step also verifies that the next
  table is there, and begins early enough.
- those so late that the other agents could no longer meet their floors.
- those outside the set's *window*. There `lemmas.windows` shows, in rounded numbers, that the total
  would fall short of the claim.

The last piece ends at y = o - s + *stride*, where the stride is the length of a pie, or s more than
the length of a cake. So the total is at most F(everyone, y) - F(empty, y - stride). That must not
be more than the claim, for any opening in the cover. On a cake, or for a single opening, the table
of the empty set might as well be 0. For a range of openings, a solver can choose it so that one set
of tables serves them all.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from gmpy2 import mpq

from exactcake.checker.certificates import Cover, Tables
from exactcake.checker.claims.welfare import Welfare, WelfareClaim, Windows
from exactcake.checker.lemmas.passes import latest_start
from exactcake.checker.lemmas.turns import Turns
from exactcake.checker.proofs.table_steps import points_between, step_holds
from exactcake.checker.report import Audit, Rejected
from exactcake.display.notation import brief
from exactcake.model.geometry import Span
from exactcake.model.progress import tick

_EMPTY = 0


def prove_welfare(audit: Audit, name: str, claim: WelfareClaim) -> None:
    """Fetch and verify the certificate for a claim about the highest total."""
    with audit.proving(name, claim, Tables) as tables:
        verify_tables(claim, tables)


def verify_tables(claim: WelfareClaim, tables: Tables) -> None:
    """Raise `Rejected` unless the tables prove the claim."""
    for rotation, (turns, starts) in enumerate(claim.welfare.openings()):
        covers = [cover for cover in tables.covers if cover.rotation == rotation]
        for cover in covers:
            if not starts[0] <= cover.low <= cover.high <= starts[-1]:
                raise Rejected("it has tables for openings that are not there")
            _verify_form(cover, claim.welfare.setting.separation)
        uncovered = set(starts)
        for cover, windows in _with_windows(claim, turns, starts, covers):
            ends = _possible_ends(claim.welfare, turns, cover, windows)
            _verify_steps(claim.welfare, turns, cover, ends)
            if turns.everyone in ends:
                _verify_total(claim, cover, turns.everyone, ends[turns.everyone])
            covered = starts[bisect_left(starts, cover.low) : bisect_right(starts, cover.high)]
            uncovered.difference_update(covered)
        if uncovered:
            raise Rejected(f"it skips the start at {brief(min(uncovered))}")


def _verify_form(cover: Cover, s: mpq) -> None:
    """Each table is a function, and that of the empty set is defined for every opening."""
    for table in cover.tables.values():
        if not table.xs or any(a >= b for a, b in pairwise(table.xs)):
            raise Rejected("a table is not in order")
        if table.xs[0] < cover.low - s:
            raise Rejected("a table begins before the opening")
    if _EMPTY not in cover.tables or cover.tables[_EMPTY].xs[0] > cover.low - s:
        raise Rejected("the first table does not begin at the opening")


def _with_windows(
    claim: WelfareClaim, turns: Turns, starts: list[mpq], covers: list[Cover]
) -> Iterator[tuple[Cover, Windows]]:
    """Each cover with its windows, which lie within those of any range that holds the cover.

    So neighbouring covers are first bounded together, and that leaves little for each to search.
    """
    welfare = claim.welfare
    groups = defaultdict(list)
    for cover in covers:
        groups[bisect_left(starts, cover.low) // welfare.range_size(starts)].append(cover)
    for group in groups.values():
        low = min(cover.low for cover in group)
        high = max(cover.high for cover in group)
        joint = welfare.windows(turns, low, high, claim.value) if len(group) > 1 else None
        for cover in group:
            yield cover, welfare.windows(turns, cover.low, cover.high, claim.value, joint)


def _verify_steps(welfare: Welfare, turns: Turns, cover: Cover, ends: dict[int, Span]) -> None:
    """The step of the induction holds from every table, for every agent who may come next."""
    s = welfare.setting.separation
    tables = cover.tables
    for served, table in tables.items():
        if served not in ends or ends[served][1] < table.xs[0]:
            continue
        for i, larger in turns.next_agents(served):
            tick(lambda: f"checking {len(tables):,} tables", search=welfare.order is None)
            if larger not in ends:
                continue
            taker = welfare.takers[i]
            if not step_holds(table, ends[served][1], taker, tables.get(larger), ends[larger], s):
                raise Rejected(f"a piece for agent {i + 1} beats the table for the set {larger:b}")


def _possible_ends(
    welfare: Welfare, turns: Turns, cover: Cover, windows: Windows
) -> dict[int, Span]:
    """For each set, the part of its window that leaves room for all the others' floors.

    This is a greedy pass from the right. A set that can leave no such room is not listed.
    """
    s = welfare.setting.separation
    floors = [(taker.agent, taker.worth) for taker in welfare.takers]
    ends: dict[int, Span] = {}
    for served in sorted(windows, key=int.bit_count, reverse=True):
        followers = [(i, larger) for i, larger in turns.next_agents(served) if larger in ends]
        starts = [latest_start(*floors[i], ends[larger][1]) for i, larger in followers]
        latest = max((start - s for start in starts if start is not None), default=None)
        if served == turns.everyone:
            latest = cover.high - s + _stride(welfare)
        if served == _EMPTY and latest is not None:  # Its y is s before the opening.
            latest = min(latest, cover.high - s)
        first, last = windows[served]
        if latest is not None and first <= latest:
            ends[served] = first, min(last, latest)
    return ends


def _verify_total(claim: WelfareClaim, cover: Cover, everyone: int, ends: Span) -> None:
    """F(everyone, y) - F(empty, y - stride) is at most the claim, wherever the last piece ends."""
    whole = cover.tables.get(everyone)
    empty = cover.tables[_EMPTY]
    s = claim.welfare.setting.separation
    stride = _stride(claim.welfare)
    _, last = ends
    if whole is None or whole.xs[0] > last:  # The steps have shown that no allocation is here.
        return
    first = max(whole.xs[0], cover.low - s + stride)
    corners = points_between(first, last, whole.xs, [x + stride for x in empty.xs])
    # Both tables are linear from each corner until the next. The very last is a stretch by itself.
    for left, right in pairwise([*corners, last]):
        whole_slope, whole_intercept = whole.line(left)
        empty_slope, empty_intercept = empty.line(left - stride)
        for y in (left, right):
            total = whole_slope * y + whole_intercept
            total -= empty_slope * (y - stride) + empty_intercept
            if total > claim.value * claim.welfare.unit:
                raise Rejected("its last table allows a higher total")


def _stride(welfare: Welfare) -> mpq:
    """The distance from s before the first piece's start to the last piece's end."""
    return welfare.setting.cut_open().length + welfare.setting.separation
