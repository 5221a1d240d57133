"""Rule approx-mms: the maximin share less epsilon, from queries alone (3.7 and 4.11)."""

from exactcake import queries
from exactcake.display.notation import brief
from exactcake.model.instance import Instance
from exactcake.model.rational import ZERO
from exactcake.queries.bounds import as_epsilon
from exactcake.results.allocation import Allocation
from exactcake.rules.counting import QUERIES, counting_oracles, query_notes
from exactcake.rules.guarantees import allowed_or_knife
from exactcake.rules.rule import Detail, DetailType, Guarantee, Option, Options, Outcome, Rule
from exactcake.solvers.line.choice import line_of


class ApproxMms(Rule):
    """Each agent estimates her share by bisection, and then the knife moves."""

    name = "approx-mms"
    summary = "Each agent gets her maximin share less epsilon, by asking her questions."
    options = (Option("epsilon", "E", "the error allowed in a share"),)
    details = (Detail("epsilon", DetailType.NUMBER), QUERIES)
    narrates = True

    def solve(self, instance: Instance, options: Options) -> Outcome:
        epsilon = as_epsilon(options.get("epsilon"))
        oracles = counting_oracles(instance)
        division = queries.allocate_approximately(
            oracles, instance.separation, epsilon, instance.shape
        )
        guarantees = [Guarantee(value) for value in division.promised or ()]
        asked = sum(oracle.count for oracle in oracles.values())
        pieces = allowed_or_knife(line_of(instance), division.pieces, guarantees)
        return Outcome(pieces, guarantees, {"epsilon": epsilon, "queries": asked})

    def notes(self, allocation: Allocation) -> list[str]:
        kind = allocation.setting.guaranteed_share(len(allocation))
        share = f"the agent's {kind} maximin share less {brief(allocation.epsilon or ZERO)}"
        return [f"Each guarantee is at least {share}.", *query_notes(allocation)]
