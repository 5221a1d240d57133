"""Pareto optimal: no separated allocation is better for someone and worse for nobody.

The rival gives each agent who has pieces at least one, and no more than she has. Quick ways to
improve are tried first. A "yes" needs a complete search, which the checker then confirms.
"""

from collections.abc import Iterator, Sequence

from exactcake.checker.checks.plans import HOLDS, Subject, Verdict
from exactcake.checker.checks.verdicts import separated
from exactcake.checker.claims.searches import Condition, Search, SearchClaim, Term, total_goal
from exactcake.checker.lemmas.orders import can_meet
from exactcake.checker.lemmas.passes import Demand
from exactcake.checker.lemmas.turns import Turns
from exactcake.checker.proofs.trees import forest_fault
from exactcake.model import limits
from exactcake.model.errors import CertificateError, LimitError, TimeLimitError
from exactcake.model.geometry import Partition, Piece
from exactcake.model.progress import tick
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting
from exactcake.solvers.chain.parametric import Run, highest_target
from exactcake.solvers.orders.subsets import Need, Served, serve, soonest_order
from exactcake.solvers.search.branch_and_bound import maximise


def judge(subject: Subject) -> Verdict:
    try:
        for rival in _Rivals(subject).all():
            gains = [subject.value(i, own) - subject.values[i] for i, own in enumerate(rival)]
            if min(gains) < 0 or not separated(Subject(subject.instance, rival)).holds:
                raise CertificateError("a better allocation failed its check, which is a bug")
            if winners := [name for name, gain in zip(subject.names, gains) if gain > 0]:
                who = ", ".join(winners) if len(winners) < 4 else f"{len(winners)} agents"
                return Verdict(False, f"{who} can have more, and nobody less", rival)
    except (TimeLimitError, LimitError) as error:
        return Verdict(None, str(error))
    return HOLDS


class _Rivals:
    """Allocations that are worse for nobody. Owners are numbered among those who have pieces."""

    def __init__(self, subject: Subject) -> None:
        self.subject, self.setting = subject, subject.setting
        self.holders = [i for i, bundle in enumerate(subject.bundles) if bundle]
        self.agents = [subject.instance.valuations[i].cumulative for i in self.holders]
        self.values = [subject.values[i] for i in self.holders]
        self.counts = tuple(len(subject.bundles[i]) for i in self.holders)

    def all(self) -> Iterator[list[Partition]]:
        if not self.holders or not self.setting.fits(len(self.holders)):
            return
        if separated(self.subject).holds:
            yield from self.grown()
        yield from self.in_the_same_order()
        most = limits.PARETO_AGENTS if max(self.counts) == 1 else limits.BUNDLE_PIECES
        if sum(self.counts) > most:
            raise LimitError(f"a complete search takes up to {most} pieces")
        yield from self.in_any_order()
        if max(self.counts) > 1:
            yield from self.with_several_pieces()

    def grown(self) -> Iterator[list[Partition]]:
        """Let the pieces grow into any spare room: to the right, and then instead to the left."""
        setting, s = self.setting, self.setting.separation
        pieces = [piece for piece, _ in self.subject.in_order]
        owners = [self.holders.index(i) for _, i in self.subject.in_order]
        first = pieces[-1].end + s - setting.length if setting.is_pie else setting.start
        last = pieces[0].start - s + setting.length if setting.is_pie else setting.end
        ends = [*(piece.start - s for piece in pieces[1:]), last]
        starts = [first, *(piece.end + s for piece in pieces[:-1])]
        yield self.bundles(owners, [Piece(piece.start, end) for piece, end in zip(pieces, ends)])
        yield self.bundles(
            owners, [Piece(start, piece.end) for piece, start in zip(pieces, starts)]
        )

    def in_the_same_order(self) -> Iterator[list[Partition]]:
        order = list(dict.fromkeys(self.holders.index(i) for _, i in self.subject.in_order))
        (first, _), *_ = self.subject.in_order
        cake = self.setting.opened_at(first.start)
        for winner in range(len(order)):
            tick(lambda: "better allocations in the same order", search=True)
            served = soonest_order(self.lapping(self.needs(winner)), cake, Turns.fixed(order))
            if served:
                yield self.most_for(winner, served, cake)

    def in_any_order(self) -> Iterator[list[Partition]]:
        for winner in range(len(self.holders)):
            needs = self.needs(winner)
            if served := serve(needs, self.setting):
                yield self.most_for(winner, served, self.setting.opened_at(served.pieces[0].start))
            if can_meet([Demand(*need) for need in needs], self.setting):
                raise CertificateError("the checker finds a better allocation, which is a bug")

    def with_several_pieces(self) -> Iterator[list[Partition]]:
        """Look for the largest sum of values that leaves everyone what she has."""
        floors = [Condition(((Term(i, i),),), value) for i, value in enumerate(self.values)]
        kinds = zip((v.signature for v in self.agents), self.values, self.counts)
        conditions = (total_goal(len(floors), shared=False), *floors)
        search = Search(
            self.setting, tuple(self.agents), self.counts, conditions, Turns.any_order(kinds)
        )
        claim = SearchClaim(search, sum(self.values, ZERO))
        found, forest = maximise(claim)
        if found:
            yield self.bundles(found.owners, found.pieces)
        if fault := forest_fault(claim, forest):
            raise CertificateError(f"a search failed its check, which is a bug: {fault}")

    def needs(self, winner: int) -> list[Need]:
        """Everyone needs what she has, and the `winner` more."""
        return [
            Need(v, value * v.total, more=i == winner)
            for i, (v, value) in enumerate(zip(self.agents, self.values))
        ]

    def lapping(self, needs: list[Need]) -> list[Need]:
        return [n._replace(agent=n.agent.two_laps) for n in needs] if self.setting.is_pie else needs

    def most_for(self, winner: int, served: Served, cake: Setting) -> list[Partition]:
        """Keep an order in which the `winner` can have more, and give her all that she can have."""
        needs = self.lapping([need._replace(more=False) for need in self.needs(winner)])
        total = self.agents[winner].total
        runs = [
            Run(needs[i].agent, total if i == winner else ZERO, cake.separation, needs[i].worth)
            for i in served.owners
        ]
        best = highest_target(runs, cake.span, self.values[winner], ONE)
        needs[winner] = needs[winner]._replace(worth=best * total)
        reached = soonest_order(needs, cake, Turns.fixed(served.owners))
        assert reached is not None
        *pieces, last = reached.pieces
        return self.bundles(reached.owners, [*pieces, Piece(last.start, cake.end)])

    def bundles(self, owners: Sequence[int], pieces: Sequence[Piece]) -> list[Partition]:
        bundles: list[Partition] = [()] * len(self.subject.names)
        for owner, piece in zip(owners, pieces):
            bundles[self.holders[owner]] += (self.setting.place(piece),)
        return bundles
