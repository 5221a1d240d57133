"""Look for an allocation that is better than a plan for someone, and worse for nobody.

`checker.checks.pareto` says which rivals count, and sorts them into contests. Quick ways to improve
are tried first, since they often work and have no limit on the number of agents.
"""

from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise

from exactcake.checker.certificates import Certificate
from exactcake.checker.checks.pareto import Contest, contests
from exactcake.checker.checks.plans import Plan
from exactcake.checker.checks.verdicts import not_all_allowed, not_separated
from exactcake.model import limits
from exactcake.model.closed import trimmed
from exactcake.model.errors import LimitError
from exactcake.model.geometry import Piece, pieces_of
from exactcake.model.progress import tick
from exactcake.model.rational import ONE, ZERO
from exactcake.model.support import Question, works
from exactcake.solvers.line.base import Line
from exactcake.solvers.line.choice import line_of
from exactcake.solvers.optimum import Solved
from exactcake.solvers.orders import serve
from exactcake.solvers.search.branch_and_bound import refute


def better_plan(plan: Plan) -> Solved[Plan | None]:
    """Return a better plan; or None, with the certificates that there is none.

    Raise `LimitError` if no quick way works, and there are too many pieces for a complete search.
    """
    for rival in _grown(plan):
        if rival.values != plan.values and not not_all_allowed(rival):
            return Solved(rival)
    line = line_of(plan.instance)
    owners = dict.fromkeys(owned.owner for owned in plan.in_order)
    certificates: dict[Hashable, Certificate] = {}
    for contest in contests(plan):
        found = None
        if len(owners) == len(contest.members):  # A newcomer has no place in the plan's order.
            order = [contest.members.index(owner) for owner in owners]
            found = _with_one_piece_each(line, plan, contest, order)
        is_single = max(contest.pieces) == 1
        most = limits.PARETO_AGENTS if is_single else limits.BUNDLE_PIECES
        if found is None and sum(contest.pieces) > most:
            raise LimitError(f"a complete search takes up to {most} pieces")
        found = found or _with_one_piece_each(line, plan, contest, None)
        if found is not None:
            return Solved(found)
        if is_single:
            continue
        if not works(plan.setting, Question("feasible", "pieces")):
            raise LimitError("in this setting, a complete search takes one piece for each agent")
        claim = contest.claim()
        better, certificates[claim.problem] = refute(claim)
        if better is not None:
            return Solved(
                _plan_of(plan, [contest.members[j] for j in better.owners], better.pieces)
            )
    return Solved(None, certificates)


def _with_one_piece_each(
    line: Line, plan: Plan, contest: Contest, order: Sequence[int] | None
) -> Plan | None:
    """Look for a rival in any order; or in the plan's own `order`, and from its own opening."""
    opening = None
    if order is not None and plan.setting.is_pie:
        opening = plan.in_order[0].piece.start
    for winner in contest.winners:
        tick(lambda: "better allocations", search=True)
        served = serve(line, contest.demands(winner), order, opening)
        if served is not None:
            # In this order the winner can have more, so she gets all that she can have.
            floors = contest.demands(None)
            weights = [ONE if member == winner else ZERO for member in range(len(floors))]
            best = line.best_in_order(floors, weights, served, contest.floors[winner])
            pieces = line.pieces(floors, line.with_rest(floors, best.served))
            return _plan_of(plan, contest.members, pieces)
    return None


def _grown(plan: Plan) -> Iterator[Plan]:
    """Let separated pieces grow into any spare room: to the right, and then instead to the left."""
    if not plan.in_order or not_separated(plan) or not_all_allowed(plan):
        return
    setting = plan.setting
    s = setting.separation
    pieces = [owned.piece for owned in plan.in_order]
    owners = [owned.owner for owned in plan.in_order]
    # The pieces on a pie are bounded by the last one's previous lap, and the first one's next.
    first_start, last_end = setting.span
    if setting.is_pie:
        first_start = pieces[-1].end + s - setting.length
        last_end = pieces[0].start - s + setting.length
    to_the_right = [Piece(own.start, after.start - s) for own, after in pairwise(pieces)]
    yield _plan_of(plan, owners, [*to_the_right, Piece(pieces[-1].start, last_end)])
    to_the_left = [Piece(before.end + s, own.end) for before, own in pairwise(pieces)]
    yield _plan_of(plan, owners, [Piece(first_start, pieces[0].end), *to_the_left])


def _plan_of(plan: Plan, owners: Sequence[int], pieces: Sequence[Piece]) -> Plan:
    pieces = [trimmed(plan.setting, piece) for piece in pieces]
    bundles = [pieces_of(agent, owners, pieces) for agent in range(len(plan.names))]
    return Plan(plan.instance, bundles)
