"""Verify that no allocation has a higher total score than is claimed, by induction over tables.

`claims.welfare` shows that some best allocation is exactly separated, and has its first piece at
one of a list of openings. Each of those must lie in the range of a *cover*. Fix a cover, and such
an allocation whose opening o is in it. Let S be the owners of its first few pieces, and y the end
of the last of those. For the empty set, let y = o - s. The cover has a function, the *table* F(S,
y), and the claim of the induction is:

    F(S, y)  >=  F(empty, o - s) + the total score of the pieces of S.

For the empty set that is trivial, whatever its table is. It carries over from S to S with one more
agent if no piece that she accepts takes F(S, .) above the larger set's table. `table_steps`
verifies that, for every set and every agent who may come next.

Two kinds of y are left out, since the allocation cannot have them:

- those before the table begins, or of a set with no table. Each step also verifies that the next
  table is there, and begins early enough.
- those so late that the other agents could no longer meet their floors.

The last piece ends at y = o - s + *stride*, where the stride is the length of a pie, or s more than
the length of a cake. So the total is at most F(everyone, y) - F(empty, y - stride). That must not
be more than the claim, for any opening in the cover. On a cake, or for a single opening, the table
of the empty set might as well be 0. For a range of openings, a solver can choose it so that one set
of tables serves them all.
"""

from bisect import bisect_left, bisect_right
from itertools import pairwise

from gmpy2 import mpq

from exactcake.checker.certificates import Cover, Tables
from exactcake.checker.claims.welfare import Welfare, WelfareClaim
from exactcake.checker.lemmas.passes import Demand, latest_start
from exactcake.checker.lemmas.turns import Turns
from exactcake.checker.proofs.table_steps import points_between, step_holds
from exactcake.checker.report import Audit, Rejected
from exactcake.display.notation import brief
from exactcake.model.progress import tick

_EMPTY = 0


def prove_welfare(audit: Audit, name: str, claim: WelfareClaim) -> None:
    """Fetch and verify the certificate for a claim about the highest total."""
    with audit.proving(name, claim, Tables) as tables:
        verify_tables(claim, tables)


def verify_tables(claim: WelfareClaim, tables: Tables) -> None:
    """Raise `Rejected` unless the tables prove the claim."""
    for rotation, (turns, starts) in enumerate(claim.welfare.openings()):
        uncovered = set(starts)
        for cover in [cover for cover in tables.covers if cover.rotation == rotation]:
            if not starts[0] <= cover.low <= cover.high <= starts[-1]:
                raise Rejected("it has tables for openings that are not there")
            _verify_form(cover, claim.welfare.setting.separation)
            _verify_steps(claim.welfare, turns, cover)
            _verify_total(claim, turns, cover)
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


def _verify_steps(welfare: Welfare, turns: Turns, cover: Cover) -> None:
    """The step of the induction holds from every table, for every agent who may come next."""
    s = welfare.setting.separation
    tables = cover.tables
    latest = _latest_ends(welfare, turns, cover)
    for served, table in tables.items():
        if served not in latest or latest[served] < table.xs[0]:
            continue
        for i, larger in turns.next_agents(served):
            tick(lambda: f"checking {len(tables):,} tables", search=welfare.order is None)
            if larger not in latest:
                continue
            taker = welfare.takers[i]
            if not step_holds(table, latest[served], taker, tables.get(larger), latest[larger], s):
                raise Rejected(f"a piece for agent {i + 1} beats the table for the set {larger:b}")


def _latest_ends(welfare: Welfare, turns: Turns, cover: Cover) -> dict[int, mpq]:
    """For each set, the latest end of its pieces that leaves room for all the others' floors.

    This is a greedy pass from the right. A set that can leave no such room is not listed.
    """
    s = welfare.setting.separation
    floors = [Demand(taker.agent, taker.worth, False) for taker in welfare.takers]
    latest = {turns.everyone: cover.high - s + _stride(welfare)}
    for layer in reversed(turns.layers()):
        for served in layer:
            followers = [(i, larger) for i, larger in turns.next_agents(served) if larger in latest]
            starts = [latest_start(floors[i], latest[larger]) for i, larger in followers]
            ends = [start - s for start in starts if start is not None]
            if ends:
                latest[served] = max(ends)
    if _EMPTY in latest:  # Its y is s before the opening, and the last opening is `cover.high`.
        latest[_EMPTY] = min(latest[_EMPTY], cover.high - s)
    return latest


def _verify_total(claim: WelfareClaim, turns: Turns, cover: Cover) -> None:
    """F(everyone, y) - F(empty, y - stride) is at most the claim, wherever the last piece ends."""
    whole = cover.tables.get(turns.everyone)
    empty = cover.tables[_EMPTY]
    s = claim.welfare.setting.separation
    stride = _stride(claim.welfare)
    last = cover.high - s + stride
    if whole is None or whole.xs[0] > last:  # The steps have shown that no allocation is here.
        return
    first = max(whole.xs[0], cover.low - s + stride)
    ends = points_between(first, last, whole.xs, [x + stride for x in empty.xs])
    # Both tables are linear from each end until the next. The very last end is a stretch by itself.
    for left, right in pairwise([*ends, last]):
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
