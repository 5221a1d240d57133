"""Rule ordinal: a smaller share, given exactly by queries alone (Theorems B.1 and B.2)."""

from exactcake import queries
from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation
from exactcake.rules.counting import QUERIES, counting_oracles, query_notes
from exactcake.rules.guarantees import allowed_or_knife, maximin_guarantees, maximin_notes
from exactcake.rules.rule import Options, Outcome, Rule
from exactcake.solvers.line.choice import line_of


class Ordinal(Rule):
    """The protocol never learns the shares. They are computed afterwards, as its guarantees."""

    name = "ordinal"
    summary = "Each of n agents gets the share that 2n - 1 could have, by asking her questions."
    details = (QUERIES,)
    narrates = True

    def solve(self, instance: Instance, options: Options) -> Outcome:
        n = len(instance.names)
        oracles = counting_oracles(instance)
        division = queries.allocate_ordinally(oracles, instance.separation, instance.shape)
        kinds = [instance.setting.guaranteed_share(2 * n - 1)] * n
        asked = sum(oracle.count for oracle in oracles.values())
        guarantees = maximin_guarantees(line_of(instance), kinds)
        pieces = allowed_or_knife(line_of(instance), division.pieces, guarantees)
        return Outcome(pieces, guarantees, {"queries": asked})

    def notes(self, allocation: Allocation) -> list[str]:
        return [*maximin_notes(allocation, 2 * len(allocation) - 1), *query_notes(allocation)]
