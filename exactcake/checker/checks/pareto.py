"""Check whether a plan is Pareto optimal: no *rival* is better for someone and worse for nobody.

A rival is separated, and its pieces are allowed. It gives each agent who has pieces at least one,
and no more than she has. It may give one piece to an agent who has none, a *newcomer*. The plan
itself need not be separated, and so may have no rival that is as good.

"No" comes with a rival. "Yes" has to rule out them all. Dropping a newcomer's piece harms nobody
else, so if there is a better rival, there is one of two kinds: it has no newcomer, or it has just
one, and she gains. Each of those is a `Contest`. With one piece each, a contest is a set of demands
for each agent who might gain, and greedy passes decide. With more, it is a search for a higher sum
of values in which everyone keeps what she has. That rules out a gain for anyone, and not only
for the winners.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.checks.plans import Plan
from exactcake.checker.checks.verdicts import not_all_allowed, not_separated
from exactcake.checker.claims.searches import SearchClaim, improvement_search
from exactcake.checker.proofs.trees import prove_search
from exactcake.checker.report import Audit, Rejected
from exactcake.model.cumulative import Cumulative
from exactcake.model.demand import Demand
from exactcake.model.errors import quoted
from exactcake.model.geometry import Partition
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting


class Contest(NamedTuple):
    """The rivals in which just these `members` have pieces, and one of the `winners` gains.

    Member j has the valuation ``agents[j]``, keeps the value ``floors[j]``, and may have up to
    ``pieces[j]`` pieces. The winners are numbered among the members.
    """

    name: str
    setting: Setting
    members: list[int]
    winners: Sequence[int]
    agents: list[Cumulative]
    floors: list[mpq]
    pieces: list[int]

    def demands(self, winner: int | None) -> list[Demand]:
        """Every member demands what she has, and the winner more."""
        floors = enumerate(self.floors)
        return [Demand(self.members[j], floor, strict=j == winner) for j, floor in floors]

    def claim(self) -> SearchClaim:
        """No such rival has a higher sum of values than the plan."""
        search = improvement_search(self.agents, self.setting, self.pieces, self.floors)
        return SearchClaim(search, sum(self.floors, ZERO))


def contests(plan: Plan) -> Iterator[Contest]:
    """The contest of those who have pieces, and one for each newcomer, if their pieces fit."""

    def contest(name: str, members: list[int], winners: Sequence[int]) -> Contest:
        agents = [plan.instance.valuations[i].cumulative for i in members]
        floors = [plan.values[i] for i in members]
        pieces = [max(1, len(plan.bundles[i])) for i in members]
        return Contest(name, plan.setting, members, winners, agents, floors, pieces)

    holders = [i for i, bundle in enumerate(plan.bundles) if bundle]
    newcomers = [i for i, bundle in enumerate(plan.bundles) if not bundle]
    if holders and plan.setting.fits(len(holders)):
        yield contest("Pareto optimality", holders, range(len(holders)))
    if plan.setting.fits(len(holders) + 1):
        for i in newcomers:
            name = f"Pareto optimality with a piece for {quoted(plan.names[i])}"
            yield contest(name, [*holders, i], [len(holders)])


def check_pareto_optimal(audit: Audit, plan: Plan) -> None:
    """No rival is better for someone and worse for nobody."""
    for contest in contests(plan):
        if max(contest.pieces) > 1:  # This takes no account of a grid, and so rules out more.
            prove_search(audit, contest.name, contest.claim())
            continue
        for winner in contest.winners:
            if plan.line.can_meet(contest.demands(winner)):
                who = quoted(plan.names[contest.members[winner]])
                raise Rejected(f"it is not Pareto optimal: {who} can have more, and nobody less")
    audit.checked.append(
        "no allocation with as few pieces is better for someone and worse for nobody"
    )


def check_better(audit: Audit, plan: Plan, rival: Plan) -> None:
    """The rival is better for someone and worse for nobody."""
    if not_separated(rival):
        raise Rejected("the better allocation is not separated")
    if not_all_allowed(rival):
        raise Rejected("the better allocation has a piece that is not allowed")
    for name, before, after in zip(plan.names, plan.bundles, rival.bundles):
        if not _may_replace(before, after):
            raise Rejected(f"the better allocation gives {quoted(name)} no piece, or too many")
    gains = [after - before for before, after in zip(plan.values, rival.values)]
    if min(gains) < 0:
        raise Rejected("the better allocation is worse for someone")
    if max(gains) == 0:
        raise Rejected("the better allocation is better for nobody")
    audit.checked.append("the better allocation is better for someone and worse for nobody")


def _may_replace(before: Partition, after: Partition) -> bool:
    return 1 <= len(after) <= len(before) if before else len(after) <= 1
