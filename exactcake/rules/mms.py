"""Rule mms: the moving knife gives each agent her maximin share (Theorems 3.1, 4.1 and D.1)."""

from gmpy2 import mpq

from exactcake.model.errors import CertificateError, how_to
from exactcake.model.geometry import Partition
from exactcake.model.instance import Instance
from exactcake.model.names import per_agent
from exactcake.model.rational import count
from exactcake.model.support import (
    Question,
    require_support,
)
from exactcake.queries.knife import moving_knife
from exactcake.queries.narration import is_narrating
from exactcake.queries.oracle import Agent
from exactcake.results.allocation import Allocation
from exactcake.rules.guarantees import (
    knife_pieces,
    maximin_guarantees,
    maximin_notes,
)
from exactcake.rules.rule import Option, Options, Outcome, Rule
from exactcake.solvers.line.choice import line_of


class Mms(Rule):
    """The knife stops at the guarantees, so it does not share out any surplus."""

    name = "mms"
    summary = "Each agent gets her maximin share, by a moving knife."
    options = (Option("lowest", "L,L", "one l for all agents, or one each", is_list=True),)
    narrates = True

    def solve(self, instance: Instance, options: Options) -> Outcome:
        kinds = [
            instance.setting.guaranteed_share(len(instance.names), count(lowest, "lowest"))
            for lowest in per_agent(instance.names, options.get("lowest", 1), "lowest", default=1)
        ]
        if any(kind.lowest > 1 for kind in kinds):
            require_support(instance.setting, Question("allocate", "lowest"))
        line = line_of(instance)
        guarantees = maximin_guarantees(line, kinds)
        pieces = knife_pieces(line, guarantees)
        if is_narrating():
            _retell(instance, [guarantee.value for guarantee in guarantees], pieces)
        return Outcome(pieces, guarantees)

    def notes(self, allocation: Allocation) -> list[str]:
        rules = how_to("--rule leximin", "the rule leximin")
        surplus = f"To share out the surplus, use {rules} or balanced."
        return [*maximin_notes(allocation), surplus]


def _retell(instance: Instance, shares: list[mpq], pieces: Partition) -> None:
    """Narrate the protocol that leads to the pieces, with every agent marking in every round.

    The solver skips the marks that cannot win, so it has no such story to tell.
    """
    agents = list(map(Agent, instance.valuations, instance.names))
    if tuple(moving_knife(agents, shares, instance.setting)) != pieces:
        raise CertificateError("the narration and the solver give other pieces, which is a bug")
