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
from exactcake.checker.lemmas.turns import Turns
from exactcake.model import limits
from exactcake.model.errors import LimitError
from exactcake.model.geometry import Piece, pieces_of
from exactcake.model.progress import tick
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting
from exactcake.solvers.chain.parametric import Run, highest_target
from exactcake.solvers.closed import trimmed_bundles
from exactcake.solvers.grid.serving import Runs, Server
from exactcake.solvers.grid.tidying import placed
from exactcake.solvers.optimum import Solved
from exactcake.solvers.orders.subsets import Need, on_two_laps, serve, soonest_order
from exactcake.solvers.search.branch_and_bound import refute


def better_plan(plan: Plan) -> Solved[Plan | None]:
    """Return a better plan; or None, with the certificates that there is none.

    Raise `LimitError` if no quick way works, and there are too many pieces for a complete search.
    """
    if plan.setting.has_grid:
        return Solved(_better_on_grid(plan))
    for rival in _grown(plan):
        if rival.values != plan.values:
            return Solved(rival)
    certificates: dict[Hashable, Certificate] = {}
    for contest in contests(plan):
        found = _in_the_same_order(plan, contest)
        if found is None:
            _require_few_pieces(contest)
            found = _in_any_order(plan, contest)
        if found is not None:
            return Solved(found)
        if max(contest.pieces) > 1:
            claim = contest.claim()
            better, certificates[claim.problem] = refute(claim)
            if better is not None:
                return Solved(_rival(plan, contest, better.owners, better.pieces))
    return Solved(None, certificates)


def _better_on_grid(plan: Plan) -> Plan | None:
    """Look for a rival with one piece each: in the plan's own order, and then in any."""
    slots = plan.instance.slots
    owners = dict.fromkeys(owned.owner for owned in plan.in_order)
    for contest in contests(plan):
        order = [contest.members.index(owner) for owner in owners]
        runs = None
        if len(order) == len(contest.members):
            runs = _winning_runs(Server(slots, order), contest)
        if runs is None:
            _require_few_pieces(contest)
            runs = _winning_runs(Server(slots, None), contest)
        if runs is not None:
            return _rival(plan, contest, range(len(runs)), placed(slots, runs))
        if max(contest.pieces) > 1:
            raise LimitError("on a grid, a complete search takes one piece for each agent")
    return None


def _winning_runs(server: Server, contest: Contest) -> Runs | None:
    agents = [server.slots.agents[member] for member in contest.members]
    for winner in contest.winners:
        tick(lambda: "better allocations on the grid", search=True)
        demands = [agent.at_least(floor) for agent, floor in zip(agents, contest.floors)]
        demands[winner] = agents[winner].more_than(contest.floors[winner])
        runs = server.serve(demands)
        if runs is not None:
            return runs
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


def _in_the_same_order(plan: Plan, contest: Contest) -> Plan | None:
    """Look for a rival with one piece each, in the plan's own order and from its own opening."""
    owners = dict.fromkeys(owned.owner for owned in plan.in_order)
    if len(owners) < len(contest.members):  # A newcomer has no place in that order.
        return None
    order = [contest.members.index(owner) for owner in owners]
    cake = plan.setting.opened_at(plan.in_order[0].piece.start)
    for winner in contest.winners:
        tick(lambda: "better allocations in the same order", search=True)
        if soonest_order(_lapping(_needs(contest, winner), contest), cake, Turns.fixed(order)):
            return _most_for(winner, plan, contest, order, cake)
    return None


def _require_few_pieces(contest: Contest) -> None:
    most = limits.PARETO_AGENTS if max(contest.pieces) == 1 else limits.BUNDLE_PIECES
    if sum(contest.pieces) > most:
        raise LimitError(f"a complete search takes up to {most} pieces")


def _in_any_order(plan: Plan, contest: Contest) -> Plan | None:
    """Look for a rival with one piece each. That is all there is, unless someone may have more."""
    for winner in contest.winners:
        served = serve(_needs(contest, winner), plan.setting)
        if served is not None:
            cake = plan.setting.opened_at(served.pieces[0].start)
            return _most_for(winner, plan, contest, served.owners, cake)
    return None


def _needs(contest: Contest, winner: int | None) -> list[Need]:
    """Every member needs what she has, and the `winner` needs more."""
    return [
        Need(v, floor * v.total, more=member == winner)
        for member, (v, floor) in enumerate(zip(contest.agents, contest.floors))
    ]


def _lapping(needs: list[Need], contest: Contest) -> list[Need]:
    return on_two_laps(needs) if contest.setting.is_pie else needs


def _most_for(
    winner: int, plan: Plan, contest: Contest, order: Sequence[int], cake: Setting
) -> Plan:
    """Keep an order in which the winner can have more, and give her all that she can have."""
    needs = _lapping(_needs(contest, None), contest)
    total = contest.agents[winner].total
    runs = [
        Run(needs[i].agent, total if i == winner else ZERO, cake.separation, needs[i].worth)
        for i in order
    ]
    best = highest_target(runs, cake.span, contest.floors[winner], ONE)
    needs[winner] = needs[winner]._replace(worth=best * total)
    reached = soonest_order(needs, cake, Turns.fixed(order))
    assert reached is not None
    *pieces, last = reached.pieces
    return _rival(plan, contest, reached.owners, [*pieces, Piece(last.start, cake.end)])


def _rival(plan: Plan, contest: Contest, members: Sequence[int], pieces: Sequence[Piece]) -> Plan:
    """The plan in which piece j belongs to the contest's member number ``members[j]``."""
    return _plan_of(plan, [contest.members[member] for member in members], pieces)


def _plan_of(plan: Plan, owners: Sequence[int], pieces: Sequence[Piece]) -> Plan:
    pieces = list(map(plan.setting.place, pieces))
    owners, pieces = trimmed_bundles(plan.setting, owners, pieces, plan.instance.cumulatives)
    bundles = [pieces_of(agent, owners, pieces) for agent in range(len(plan.names))]
    return Plan(plan.instance, bundles)
